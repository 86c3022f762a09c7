import { parentPort, workerData } from 'node:worker_threads';
import { messageOf } from '../../yang/error.js';
import { Checker, type Settings } from './checker.js';

const checker = new Checker(workerData as Settings);

parentPort?.on('message', ([method, ...parameters]: [keyof Checker, ...never[]]) => {
  try {
    parentPort?.postMessage({
      result: (checker[method] as (...all: never[]) => unknown)(...parameters),
    });
  } catch (error) {
    parentPort?.postMessage({ error: messageOf(error) });
  }
});
