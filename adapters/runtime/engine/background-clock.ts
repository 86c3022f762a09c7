import { timerDelay } from '../../../yang/timer-delay.js';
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
    this.#timeout = setTimeout(this.#wake, timerDelay(deadline - this.now())).unref();
  }

  readonly #wake = (): void => {
    this.#wakingFor = Infinity;
    this.expireUntil(this.now());
    this.onEarlierDeadline(this.nextDeadline());
  };
}
