import { TimerQueue } from '../../adapters/runtime/engine/timer-queue.js';

/** The production timer queue, with time that moves only when told to. */
export class FakeClock extends TimerQueue {
  #now = 0;

  constructor(private readonly startDate = Date.parse('2030-01-01T00:00:00Z')) {
    super();
  }

  now(): number {
    return this.#now;
  }

  date(): number {
    return this.startDate + this.#now;
  }

  /** Runs each timer that falls due, at exactly its deadline. */
  advance(milliseconds: number): void {
    const end = this.#now + milliseconds;
    for (let next = this.nextDeadline(); next <= end; next = this.nextDeadline()) {
      this.#now = Math.max(this.#now, next);
      this.expireUntil(this.#now);
    }
    this.#now = end;
  }

  protected onEarlierDeadline(): void {
    // Nothing sleeps, so nothing needs waking.
  }
}
