import { BackgroundClock } from '../../runtime/engine/background-clock.js';

/**
 * Its `now` counts from the epoch, so that times can be stored, and yet does not follow the date when
 * that is set: a wrong clock would end every lease at once.
 */
export class SteadyClock extends BackgroundClock {
  override now(): number {
    return performance.timeOrigin + performance.now();
  }
}
