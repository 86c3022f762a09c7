import type { Bounds } from './restrictions.js';

export type Intervals = Bounds['intervals'];

export function contains(intervals: Intervals, value: bigint): boolean {
  return intervals.some(({ min, max }) => min <= value && value <= max);
}

/** Like `contains`, with no BigInt on the way. Exact for values of up to 15 digits. */
export function numberTest(intervals: Intervals): (value: number) => boolean {
  const ends = intervals.map(({ min, max }) => ({ min: Number(min), max: Number(max) }));
  return (value) => {
    for (const { min, max } of ends) if (value <= max) return value >= min;
    return false;
  };
}

/** As a `range` statement would have it, with `min` and `max` resolved. */
export function describeIntervals(
  intervals: Intervals,
  write: (bound: bigint) => string = String,
): string {
  return intervals
    .map(({ min, max }) => (min === max ? write(min) : `${write(min)}..${write(max)}`))
    .join(' | ');
}

export function describeLength({ intervals }: Bounds): string {
  const write = (bound: bigint) => (bound > Number.MAX_SAFE_INTEGER ? 'max' : String(bound));
  return `a length of ${describeIntervals(intervals, write)}`;
}
