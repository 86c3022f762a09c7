import { timerDelay } from '../yang/timer-delay.js';
import { NetconfError } from './errors.js';

/** `failure` starts the sentence for the case that the time passes. */
export function within<T>(
  work: Promise<T>,
  failure: string,
  timeoutMs: number,
  signal?: AbortSignal,
): Promise<T> {
  return new Promise((resolve, reject) => {
    const cleanUp = () => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
    };
    const giveUp = (error: Error) => {
      cleanUp();
      reject(error);
    };
    const abort = () => giveUp(signal?.reason as Error);
    const expire = () =>
      giveUp(new NetconfError('timeout', `${failure} in ${timeoutMs / 1000} s.`));
    // Timers run before input: if this process was busy, the answer may be waiting to be read.
    const timer = setTimeout(() => setImmediate(expire), timerDelay(timeoutMs));
    signal?.addEventListener('abort', abort);
    work.finally(cleanUp).then(resolve, reject);
  });
}
