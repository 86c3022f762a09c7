import { timerDelay } from '../../yang/timer-delay.js';

/** The clock may be set forward, so it is looked at this often, and less for a time that is far off. */
const LOOK_AT_CLOCK_MS = 1000;

/** One timer that can be set again. It does not keep the process alive. */
export class Alarm {
  private timer: NodeJS.Timeout | undefined;

  get isSet(): boolean {
    return this.timer !== undefined;
  }

  /** Rings after an interval, whatever is done to the clock meanwhile. */
  after(milliseconds: number, ring: () => void): void {
    this.clear();
    const delay = timerDelay(milliseconds);
    this.timer = setTimeout(() => {
      this.timer = undefined;
      if (milliseconds > delay) this.after(milliseconds - delay, ring);
      else ring();
    }, delay).unref();
  }

  /** Rings once the clock shows `time`, in milliseconds since 1970. */
  at(time: number, ring: () => void): void {
    const left = time - Date.now();
    this.after(Math.min(left, Math.max(LOOK_AT_CLOCK_MS, left / 2000)), () => {
      if (Date.now() < time) this.at(time, ring);
      else ring();
    });
  }

  clear(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }
}
