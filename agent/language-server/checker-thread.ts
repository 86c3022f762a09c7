import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { packagePath } from '../../yang/files/package-root.js';
import type { Checker, Settings } from './checker.js';

/** Starts with its first call, and again after one that has ended it. Calls take turns. */
export class CheckerThread {
  private worker: Worker | undefined;
  private last: Promise<unknown> = Promise.resolve();

  constructor(private readonly settings: Settings) {}

  call<Method extends keyof Checker>(
    method: Method,
    ...parameters: Parameters<Checker[Method]>
  ): Promise<ReturnType<Checker[Method]>> {
    const turn = this.last.then(async () => {
      const worker = (this.worker ??= this.start());
      worker.postMessage([method, ...parameters]);
      const [{ result, error }] = (await once(worker, 'message')) as [
        { result: ReturnType<Checker[Method]>; error?: string },
      ];
      if (error !== undefined) throw new Error(error);
      return result;
    });
    this.last = turn.catch(() => undefined);
    return turn;
  }

  private start(): Worker {
    const program = packagePath('dist/agent/language-server/checker-main.js');
    return new Worker(program, { workerData: this.settings }).on(
      'error',
      () => (this.worker = undefined),
    );
  }
}
