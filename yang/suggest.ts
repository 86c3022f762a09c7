const MOST_EDITS = 3;

/** Insertions, deletions, substitutions and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  let twoAbove: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(
        (above[j] ?? Infinity) + 1,
        (row[j - 1] ?? Infinity) + 1,
        (above[j - 1] ?? Infinity) + (a[i - 1] === b[j - 1] ? 0 : 1),
        swapped ? (twoAbove[j - 2] ?? Infinity) + 1 : Infinity,
      );
    }
    [twoAbove, above] = [above, row];
  }
  return above[b.length] ?? Infinity;
}

/**
 * The candidate that `name` is most likely a slip for: one a few edits away, whatever the case, or
 * else the shortest that it abbreviates.
 */
export function closestName(name: string, candidates: Iterable<string>): string | undefined {
  const wanted = name.toLowerCase();
  let fewest = Math.min(MOST_EDITS, Math.floor((name.length + 1) / 3)) + 1;
  let closest: string | undefined;
  let completion: string | undefined;
  for (const candidate of candidates) {
    if (candidate === name) continue;
    const offered = candidate.toLowerCase();
    if (Math.abs(offered.length - wanted.length) < fewest) {
      // Of two that are as near, it is the one with the same first letter.
      const edits = editDistance(wanted, offered) + (wanted[0] === offered[0] ? 0 : 0.5);
      if (edits < fewest) [closest, fewest] = [candidate, edits];
    }
    const completes = wanted.length >= 4 && offered.startsWith(wanted);
    if (completes && candidate.length < (completion?.length ?? Infinity)) completion = candidate;
  }
  return closest ?? completion;
}

/** A sentence to add to a message, with its leading space, or nothing. */
export function didYouMean(suggestion: string | undefined): string {
  return suggestion === undefined ? '' : ` Did you mean "${suggestion}"?`;
}
