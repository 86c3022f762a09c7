// Finds the entries of one page, keeping no more of the others than it must.
import type { EntryKey } from '../../yang/data/entry-key.js';
import { sortedInSlices } from '../../yang/data/sorted-in-slices.js';
import type { Entries, Entry } from '../../yang/data/tree.js';
import type { Work } from '../../yang/work.js';
import type { Order, SortKey } from './order.js';

export interface Row {
  readonly key: EntryKey;
  readonly entry: Entry;
  /** Its place in the list's own order, from 0. */
  readonly index: number;
}

export interface Choice {
  readonly entries: Entries;
  readonly passes?: (row: Row) => boolean;
  readonly order?: { keyOf(row: Row): SortKey } & Pick<Order, 'compare' | 'compareKeys'>;
  readonly isBackwards: boolean;
  /** The index of the cursor's entry. It does not go with an offset. */
  readonly from?: number;
  readonly offset: number;
  readonly limit: number;
}

export interface Page {
  readonly rows: readonly Row[];
  readonly previous?: Row;
  readonly next?: Row;
  readonly remaining: number | 'unknown';
  /** Whether the offset is greater than the number of entries that pass. */
  readonly overshoots: boolean;
}

/** Beyond a page, so many entries are tested only to count them. */
const MOST_COUNTED = 100_000;
const LONGEST_STRIDE = 8192;

export function choose(choice: Choice): Work<Page> {
  if (choice.order) return sortedPage(choice, choice.order);
  return choice.passes ? filteredPage(choice, choice.passes) : plainPage(choice);
}

/** From the entry at `index` to one end. */
function* rowsFrom(entries: Entries, index: number, isBackwards: boolean): Generator<Row, void> {
  if (index < 0 || index >= entries.size) return;
  if (!isBackwards) {
    for (const [key, entry] of entries.entries(index)) yield { key, entry, index: index++ };
    return;
  }
  // Lists walk only forwards, so this takes ever longer strides back.
  for (let stride = 2; index >= 0; stride = Math.min(2 * stride, LONGEST_STRIDE)) {
    const start = Math.max(0, index + 1 - stride);
    const rows: Row[] = [];
    for (const row of rowsFrom(entries, start, false)) if (start + rows.push(row) > index) break;
    yield* rows.reverse();
    index = start - 1;
  }
}

function* plainPage({ entries, isBackwards, from, offset, limit }: Choice): Work<Page> {
  const turned = (place: number) => (isBackwards ? entries.size - 1 - place : place);
  const skipped = from === undefined ? offset : turned(from);
  const [previous] = rowsFrom(entries, turned(skipped - 1), false);
  const rows: Row[] = [];
  for (const row of rowsFrom(entries, turned(skipped), isBackwards)) {
    const remaining = entries.size - skipped - limit;
    if (rows.length === limit) return { rows, previous, next: row, remaining, overshoots: false };
    rows.push(row);
    yield;
  }
  return { rows, previous, remaining: 0, overshoots: skipped > entries.size };
}

function* filteredPage(choice: Choice, passes: (row: Row) => boolean): Work<Page> {
  const { entries, isBackwards, offset, limit } = choice;
  const { from = isBackwards ? entries.size - 1 : 0 } = choice;
  let previous: Row | undefined;
  for (const row of rowsFrom(entries, from + (isBackwards ? 1 : -1), !isBackwards)) {
    if (passes(row)) previous = row;
    if (previous) break;
    yield;
  }
  const rows: Row[] = [];
  let next: Row | undefined;
  let [skipped, remaining, counted] = [0, 0, 0];
  for (const row of rowsFrom(entries, from, isBackwards)) {
    yield;
    if (next && ++counted > MOST_COUNTED) {
      return { rows, previous, next, remaining: 'unknown', overshoots: false };
    }
    if (!passes(row)) continue;
    if (skipped < offset) [previous, skipped] = [row, skipped + 1];
    else if (rows.length < limit) rows.push(row);
    else [next, remaining] = [next ?? row, remaining + 1];
  }
  return { rows, previous, next, remaining, overshoots: skipped < offset };
}

interface Ranked {
  readonly row: Row;
  readonly by: SortKey;
}

/** One pass. It sorts only the entries that can still be on the page or before it. */
function* sortedPage(choice: Choice, order: NonNullable<Choice['order']>): Work<Page> {
  const { entries, passes, isBackwards, from = -1, offset, limit } = choice;
  const rank = (row: Row): Ranked => ({ row, by: order.keyOf(row) });
  const compare = (a: Ranked, b: Ranked) =>
    (order.compare(a.by, b.by) ||
      order.compareKeys(a.row.key, b.row.key) ||
      a.row.index - b.row.index) * (isBackwards ? -1 : 1);
  const [start] = rowsFrom(entries, from, false);
  const first = start && rank(start);
  const end = offset + limit;

  let best: Ranked[] = [];
  let [previous, worst]: (Ranked | undefined)[] = [];
  let count = 0;
  for (const row of rowsFrom(entries, 0, false)) {
    yield;
    if (passes && !passes(row)) continue;
    const ranked = rank(row);
    if (first && compare(ranked, first) < 0) {
      if (!previous || compare(ranked, previous) > 0) previous = ranked;
      continue;
    }
    count++;
    if (worst && compare(ranked, worst) > 0) continue;
    if (best.push(ranked) < 2 * (end + 1)) continue;
    best = (yield* sortedInSlices(best, compare)).slice(0, end + 1);
    worst = best.at(-1);
  }
  best = yield* sortedInSlices(best, compare);
  return {
    rows: best.slice(offset, end).map(({ row }) => row),
    previous: (previous ?? best[offset - 1])?.row,
    next: best[end]?.row,
    remaining: Math.max(0, count - end),
    overshoots: offset > count,
  };
}
