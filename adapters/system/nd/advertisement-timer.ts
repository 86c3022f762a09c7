import type { Clock, RandomSource, Timer } from '../../runtime/engine/clock.js';
import type { Saved } from '../../runtime/engine/engine.js';

// RFC 4861 10, with times in milliseconds.
const MAX_INITIAL_RTR_ADVERT_INTERVAL = 16_000;
const MAX_INITIAL_RTR_ADVERTISEMENTS = 3;
const MIN_DELAY_BETWEEN_RAS = 3000;
const MAX_RA_DELAY_TIME = 500;

/** When a router sends its Router Advertisements: RFC 4861 6.2.4 and 6.2.6. */
export class AdvertisementTimer {
  readonly #timer: Timer;
  #longest = 0;
  #initialLeft = 0;
  #lastSent = -Infinity;
  #due = Infinity;

  /** `willRepeat`: it is one of the first few after `start`, and another of those follows. */
  constructor(
    private readonly clock: Clock,
    private readonly random: RandomSource,
    private readonly send: (willRepeat: boolean) => void,
  ) {
    this.#timer = clock.timer(() => this.#advertise());
  }

  /** Also after a change, which goes out as soon as it may. MaxRtrAdvInterval is in seconds. */
  start(maxInterval: number): void {
    this.#longest = maxInterval * 1000;
    this.#initialLeft = MAX_INITIAL_RTR_ADVERTISEMENTS;
    this.#hasten(0);
  }

  /** Has no effect while it is stopped. */
  solicited(): void {
    if (this.#timer.isSet) this.#hasten(this.random() * MAX_RA_DELAY_TIME);
  }

  stop(): void {
    this.#due = Infinity;
    this.#timer.cancel();
  }

  save() {
    const [longest, initialLeft] = [this.#longest, this.#initialLeft];
    return { longest, initialLeft, lastSent: this.#lastSent, due: this.#due };
  }

  restore({ longest, initialLeft, lastSent, due }: Saved<AdvertisementTimer>): void {
    [this.#longest, this.#initialLeft, this.#lastSent] = [longest, initialLeft, lastSent];
    this.#timer.setAt((this.#due = due));
  }

  #hasten(delay: number): void {
    const earliest = Math.max(this.clock.now(), this.#lastSent + MIN_DELAY_BETWEEN_RAS);
    this.#due = Math.min(this.#due, earliest + delay);
    this.#timer.setAt(this.#due);
  }

  #advertise(): void {
    const willRepeat = --this.#initialLeft > 0;
    const shortest = Math.max(this.#longest / 3, MIN_DELAY_BETWEEN_RAS);
    const interval = shortest + this.random() * (this.#longest - shortest);
    this.#lastSent = this.clock.now();
    this.#due =
      this.#lastSent + Math.min(interval, willRepeat ? MAX_INITIAL_RTR_ADVERT_INTERVAL : Infinity);
    this.#timer.setAt(this.#due);
    this.send(willRepeat);
  }
}
