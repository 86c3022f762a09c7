import { timerDelay } from '../../yang/timer-delay.js';

/** One timer that can be set again, to any time. It does not keep the process alive. */
export class Alarm {
  private timer: NodeJS.Timeout | undefined;

  get isSet(): boolean {
    return this.timer !== undefined;
  }

  /** `time` is in milliseconds since 1970. It never rings early. */
  set(time: number, ring: () => void): void {
    this.clear();
    const delay = timerDelay(time - Date.now());
    this.timer = setTimeout(() => {
      this.timer = undefined;
      if (Date.now() < time) this.set(time, ring);
      else ring();
    }, delay).unref();
  }

  clear(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }
}
