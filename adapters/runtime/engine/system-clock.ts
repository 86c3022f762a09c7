import { Alarm } from '../../system/linux/alarm.js';
import { TimerQueue } from './timer-queue.js';

/**
 * A wait of up to this long is slept through without watching the sockets. Under load
 * that gathers packets into batches in place of a wake-up each.
 */
const LONGEST_NAP_MS = 4.5;
/** A socket yields a bounded number of packets a turn: about what this long a stall piles up. */
const STALL_MS_PER_TURN = 10;
const MOST_TURNS = 16;
const NOTABLE_STALL_MS = 50;

/**
 * Times are the machine's, so that they mean the same to the kernel and to a process that takes over
 * from this one. A delay between the two readings makes the difference smaller, so the largest is best.
 */
const ORIGIN = Math.max(
  ...Array.from({ length: 8 }, () => Number(process.hrtime.bigint()) / 1e6 - performance.now()),
);

const neverNotified = new Int32Array(new SharedArrayBuffer(4));

/**
 * The real clock. Packets that arrived before a deadline are delivered before its timer runs, so a
 * stall of this process is not mistaken for the silence of a peer.
 */
export class SystemClock extends TimerQueue {
  readonly #alarm = new Alarm(() => this.#onAlarm());
  /** The deadline that a wake-up is arranged for; -Infinity while one is under way. */
  #wakingFor = Infinity;
  /** As long as was meant. To wake late is to have waited for a core. */
  #napped = 0;

  /** `onStall` hears when timers run late enough to endanger a fast protocol. */
  constructor(private readonly onStall?: (milliseconds: number) => void) {
    super();
  }

  now(): number {
    return ORIGIN + performance.now();
  }

  date(): number {
    return Date.now();
  }

  override busyTime(): number {
    return performance.eventLoopUtilization().active - this.#napped;
  }

  protected onEarlierDeadline(deadline: number): void {
    if (deadline >= this.#wakingFor) return;
    this.#wakingFor = -Infinity;
    setImmediate(this.#wait);
  }

  readonly #wait = (): void => {
    const deadline = this.nextDeadline();
    const delay = deadline - this.now();
    if (delay > LONGEST_NAP_MS) {
      this.#wakingFor = deadline;
      return this.#alarm.setAfter(delay);
    }
    this.#wakingFor = -Infinity;
    if (delay > 0) Atomics.wait(neverNotified, 0, 0, delay);
    this.#napped += Math.max(delay, 0);
    const time = this.now();
    if (time - deadline > NOTABLE_STALL_MS) {
      this.resumedAt = time;
      this.onStall?.(time - deadline);
    }
    const turns = Math.min((time - deadline) / STALL_MS_PER_TURN, MOST_TURNS);
    setImmediate(this.#expire, time, turns);
  };

  #onAlarm(): void {
    const deadline = this.#wakingFor;
    if (deadline === -Infinity) return;
    const late = this.now() - deadline;
    if (late < 0 || late >= STALL_MS_PER_TURN) return this.#wait();
    this.#wakingFor = -Infinity;
    setImmediate(this.#expire, deadline, 0);
  }

  /** Node reads the sockets before each round of immediates. */
  readonly #expire = (time: number, turnsToWait: number): void => {
    if (turnsToWait >= 1) {
      setImmediate(this.#expire, time, turnsToWait - 1);
      return;
    }
    this.expireUntil(time);
    if (this.nextDeadline() - this.now() > LONGEST_NAP_MS + 1) return this.#wait();
    // What the timers have put off until the end of the turn comes before the next nap.
    setImmediate(this.#wait);
  };
}
