/** Time, as a state machine sees it. All figures are milliseconds, with fractions. */
export interface Clock {
  /** Monotonic, from an arbitrary start. */
  now(): number;
  /** Since the epoch. It can jump, so it is for time stamps and lifetimes only. */
  date(): number;
  /** A timer that is not yet set. Make it once and set it often: setting allocates nothing. */
  timer(onExpiry: () => void): Timer;
  /** How long the thread has worked, or waited for a core, from an arbitrary start. */
  busyTime(): number;
  /** When the timers last ran again after a notable stall. */
  readonly resumedAt: number;
}

export interface Timer {
  readonly isSet: boolean;
  /** Infinity while it is not set, which `setAt` takes too. */
  readonly deadline: number;
  /** Expires once, when `now()` has reached the deadline. Replaces any earlier setting. */
  setAt(deadline: number): void;
  setAfter(delay: number): void;
  cancel(): void;
}

/** From 0 up to, and not including, 1. */
export type RandomSource = () => number;
