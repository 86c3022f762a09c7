import type { Entries } from '../data/tree.js';
import type { EntryKey } from '../data/entry-key.js';

/**
 * The entries that must move to turn the order of `before` into that of `after`. Only those whose
 * rank differs are looked at, so one move in a long list is found at once.
 */
export function movedKeys(before: Entries, after: Entries): Set<EntryKey> {
  const changes = [...before.rankDifferences(after)];
  const survivors = changes.filter(([, was, is]) => was !== undefined && is !== undefined);
  const moved = new Set(survivors.map(([key]) => key));
  if (moved.size === 0) return moved;

  // An entry can stay if it has the same number of untouched entries ahead of it on both sides.
  const [gapBefore, gapAfter] = [before, after].map((entries) => {
    const indexes = changes
      .map(([key]) => ({ key, index: entries.indexOf(key) }))
      .filter(({ index }) => index >= 0)
      .sort((a, b) => a.index - b.index);
    return new Map(indexes.map(({ key, index }, touched) => [key, index - touched]));
  }) as [Map<EntryKey, number>, Map<EntryKey, number>];
  const mayStay = [...gapAfter].filter(([key, gap]) => gapBefore.get(key) === gap);
  const staying = longestRisingRun(mayStay, ([key]) => before.indexOf(key));
  for (const [key] of staying) moved.delete(key);
  return moved;
}

/** A longest subsequence whose measure rises, by patience sorting. Its order is not kept. */
function longestRisingRun<T>(items: readonly T[], measure: (item: T) => number): T[] {
  interface Link {
    readonly item: T;
    readonly value: number;
    readonly previous: Link | undefined;
  }
  const tails: Link[] = [];
  for (const item of items) {
    const value = measure(item);
    let [low, high] = [0, tails.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((tails[middle] as Link).value < value) low = middle + 1;
      else high = middle;
    }
    tails[low] = { item, value, previous: tails[low - 1] };
  }
  const run: T[] = [];
  for (let link = tails.at(-1); link; link = link.previous) run.push(link.item);
  return run;
}
