import { setImmediate } from 'node:timers/promises';
import type { Work } from '../../yang/work.js';

/** How long one request may keep the others waiting. */
export const SLICE_MILLISECONDS = 4;

/** Tells a long loop when to let the event loop turn. */
export class Pace {
  private since = performance.now();

  get isDue(): boolean {
    return performance.now() - this.since > SLICE_MILLISECONDS;
  }

  async pause(): Promise<void> {
    await setImmediate();
    this.since = performance.now();
  }
}

export async function inSlices<T>(work: Work<T>, pace = new Pace()): Promise<T> {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
    if (pace.isDue) await pace.pause();
  }
}
