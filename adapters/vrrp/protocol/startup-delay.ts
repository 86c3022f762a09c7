import type { Clock, Timer } from '../../runtime/engine/clock.js';
import type { Saved } from '../../runtime/engine/engine.js';

/** Counts from when a group could first have run, so that a change of the delay applies at once. */
export class StartupDelay {
  readonly #timer: Timer;
  #since?: number;

  constructor(
    private readonly clock: Clock,
    onOver: () => void,
  ) {
    this.#timer = clock.timer(onOver);
  }

  /** Starts the count if need be. If it is false, `onOver` follows. */
  isOver(delay: number): boolean {
    const now = this.clock.now();
    const end = (this.#since ??= now) + delay;
    if (now < end) this.#timer.setAt(end);
    else this.#timer.cancel();
    return now >= end;
  }

  reset(): void {
    this.#since = undefined;
    this.#timer.cancel();
  }

  save() {
    return { since: this.#since, end: this.#timer.deadline };
  }

  restore({ since, end }: Saved<StartupDelay>): void {
    this.#since = since;
    this.#timer.setAt(end);
  }
}
