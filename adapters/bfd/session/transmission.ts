import type { Clock, RandomSource, Timer } from '../../runtime/engine/clock.js';
import type { Saved } from '../../runtime/engine/engine.js';
import type { ControlPacket } from '../packet.js';
import type { Pace, Repetition } from './transport.js';

/** The least interval while a session is not Up, and beside the Echo function (RFC 5880 6.8.3). */
export const SEDATE_INTERVAL = 1_000_000;

/** When Control packets are sent (RFC 5880 6.8.7). The first goes once the caller has returned. */
export class Transmission {
  /** In microseconds. While it is 0 there are no periodic packets. */
  interval = 0;
  #sentAt = -Infinity;
  #delegate?: Repetition;
  readonly #timer: Timer;

  /** `packet` is the one that `send` sends. */
  constructor(
    private readonly clock: Clock,
    private readonly random: RandomSource,
    private readonly packet: Pick<ControlPacket, 'detectMult'>,
    private readonly send: (now: number) => void,
  ) {
    this.#timer = clock.timer(() => this.sendNow());
  }

  /** A new interval counts from the last packet, so a shorter one is honoured at once (6.8.3). */
  pace(interval: number): void {
    if (interval === this.interval) return;
    this.interval = interval;
    this.#schedule(this.clock.now());
  }

  sendNow(): void {
    const now = (this.#sentAt = this.clock.now());
    this.#schedule(now);
    this.send(now);
  }

  /** For a caller that keeps the timers waiting. */
  sendIfDue(): void {
    if (this.#timer.deadline <= this.clock.now()) this.sendNow();
  }

  /** Leaves the periodic packets to another, if it can `start`. Nothing else is called until `recall`. */
  delegate(to: Repetition, start: (pace: Pace) => boolean): void {
    const [{ interval }, sentAt, due] = [this, this.#sentAt, this.#timer.deadline];
    // The first packet keeps to no pace.
    if (interval === 0 || sentAt === -Infinity) return;
    if (!start({ interval, multiplier: this.packet.detectMult, sentAt, due })) return;
    this.#delegate = to;
    this.#timer.cancel();
  }

  /** Returns whether a packet has been sent meanwhile. */
  recall(): boolean {
    if (!this.#delegate) return false;
    const { sentAt, due } = this.#delegate.stop();
    this.#delegate = undefined;
    this.#sentAt = Math.max(this.#sentAt, sentAt);
    this.#timer.setAt(due);
    return sentAt !== -Infinity;
  }

  close(): void {
    this.#timer.cancel();
  }

  save() {
    return { interval: this.interval, sentAt: this.#sentAt, due: this.#timer.deadline };
  }

  restore({ interval, sentAt, due }: Saved<Transmission>): void {
    [this.interval, this.#sentAt] = [interval, sentAt];
    this.#timer.setAt(due);
  }

  #schedule(now: number): void {
    if (this.interval === 0) return this.#timer.cancel();
    if (this.#sentAt === -Infinity) return this.#timer.setAt(now);
    const due = nextTransmission(this.#sentAt, this.interval, this.packet.detectMult, this.random);
    this.#timer.setAt(Math.max(due, now));
  }
}

/** Shares of the interval (RFC 5880 6.8.7). */
const EARLIEST = 0.75;
const latestFor = (multiplier: number) => (multiplier === 1 ? 0.9 : 1);

export function isWithinJitter(time: number, pace: Omit<Pace, 'due'>): boolean {
  const share = (1000 * (time - pace.sentAt)) / pace.interval;
  return EARLIEST <= share && share <= latestFor(pace.multiplier);
}

/**
 * When the packet after one sent at `last` is due: after 75 to 100% of the interval, or 75 to 90%
 * with a multiplier of 1 (RFC 5880 6.8.7). The interval is in microseconds. The time falls on a
 * grid of up to an eighth of the interval, so that many sessions share each wake-up.
 */
export function nextTransmission(
  last: number,
  interval: number,
  multiplier: number,
  random: RandomSource,
): number {
  const whole = interval / 1000;
  const grid = 2 ** Math.floor(Math.log2(whole / 8));
  const first = Math.ceil((last + EARLIEST * whole) / grid);
  const final = Math.floor((last + latestFor(multiplier) * whole) / grid);
  return (first + Math.floor(random() * (final - first + 1))) * grid;
}
