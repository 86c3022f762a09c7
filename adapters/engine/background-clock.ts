import { LONGEST_TIMEOUT_MS } from './system-clock.js';
import { TimerQueue } from './timer-queue.js';

/** A clock for the agent's own thread: it never blocks, and does not keep the process alive. */
export class BackgroundClock extends TimerQueue {
  #timeout?: NodeJS.Timeout;
  #wakingFor = Infinity;

  now(): number {
    return performance.now();
  }

  date(): number {
    return Date.now();
  }

  protected onEarlierDeadline(deadline: number): void {
    if (deadline >= this.#wakingFor) return;
    clearTimeout(this.#timeout);
    this.#wakingFor = deadline;
    const delay = Math.min(Math.max(1, deadline - this.now()), LONGEST_TIMEOUT_MS);
    this.#timeout = setTimeout(this.#wake, delay).unref();
  }

  readonly #wake = (): void => {
    this.#wakingFor = Infinity;
    this.expireUntil(this.now());
    this.onEarlierDeadline(this.nextDeadline());
  };
}
