import type { Work } from '../work.js';

/** So many are sorted, or merged, in one step. */
const RUN = 4096;

/** A stable `toSorted`. */
export function* sortedInSlices<T>(
  items: readonly T[],
  compare: (a: T, b: T) => number,
): Work<T[]> {
  if (items.length <= RUN) return items.toSorted(compare);
  const half = items.length >> 1;
  const left = yield* sortedInSlices(items.slice(0, half), compare);
  yield;
  const right = yield* sortedInSlices(items.slice(half), compare);
  if (compare(left.at(-1) as T, right[0] as T) <= 0) return left.concat(right);
  const merged: T[] = [];
  let [l, r] = [0, 0];
  while (l < left.length && r < right.length) {
    const isLeft = compare(left[l] as T, right[r] as T) <= 0;
    if (merged.push((isLeft ? left[l++] : right[r++]) as T) % RUN === 0) yield;
  }
  return merged.concat(left.slice(l), right.slice(r));
}
