import type { RandomSource } from '../../engine/clock.js';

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
  const first = Math.ceil((last + 0.75 * whole) / grid);
  const final = Math.floor((last + (multiplier === 1 ? 0.9 : 1) * whole) / grid);
  return (first + Math.floor(random() * (final - first + 1))) * grid;
}
