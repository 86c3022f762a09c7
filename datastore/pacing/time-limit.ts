import { timerDelay } from '../../yang/timer-delay.js';

/** Gives up on work that takes too long, and tells it so through the signal. */
export async function withTimeLimit<T>(
  seconds: number,
  work: (signal: AbortSignal) => T | Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const expiry = new Promise<never>((_, reject) => {
    timer = setTimeout(
      () => {
        const error = new Error(`it did not answer within ${seconds} s`);
        reject(error);
        controller.abort(error);
      },
      timerDelay(seconds * 1000),
    );
  });
  try {
    return await Promise.race([work(controller.signal), expiry]);
  } finally {
    clearTimeout(timer);
  }
}
