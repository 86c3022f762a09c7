const FIRST_DELAY_MS = 250;
const LONGEST_DELAY_MS = 4000;
/** An attempt that has waited this long is refused unheard, so no flood can grow the queue. */
const LONGEST_WAIT_MS = 20_000;
const FORGET_AFTER_MS = 60_000;

interface Queue {
  last: Promise<unknown>;
  waiting: number;
  failures: number;
  forget?: NodeJS.Timeout;
}

/**
 * Runs the attempts that share a key one at a time. A failure holds up the whole queue, so
 * guessing gains nothing from more connections, or from not waiting for the answer.
 */
export class LoginThrottle {
  private readonly queues = new Map<string, Queue>();

  constructor(private readonly delayAfter: (failures: number) => number) {}

  async attempt(key: string, check: () => Promise<boolean>): Promise<boolean> {
    const queue = this.queues.get(key) ?? { last: Promise.resolve(), waiting: 0, failures: 0 };
    this.queues.set(key, queue);
    clearTimeout(queue.forget);
    queue.waiting++;
    const deadline = performance.now() + LONGEST_WAIT_MS;
    const result = queue.last.then(() => performance.now() < deadline && this.judge(queue, check));
    queue.last = result.catch(() => undefined);
    try {
      return await result;
    } finally {
      if (--queue.waiting === 0) this.release(key, queue);
    }
  }

  private async judge(queue: Queue, check: () => Promise<boolean>): Promise<boolean> {
    const passed = await check();
    queue.failures = passed ? 0 : queue.failures + 1;
    if (!passed)
      await new Promise((resolve) => setTimeout(resolve, this.delayAfter(queue.failures)));
    return passed;
  }

  private release(key: string, queue: Queue): void {
    if (queue.failures === 0) this.queues.delete(key);
    else queue.forget = setTimeout(() => this.queues.delete(key), FORGET_AFTER_MS).unref();
  }
}

export const doublingDelay = (failures: number): number =>
  Math.min(FIRST_DELAY_MS * 2 ** (failures - 1), LONGEST_DELAY_MS);
