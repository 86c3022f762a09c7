import type { Branch } from '../../yang/data/tree.js';
import type { Work } from '../../yang/work.js';
import type { BoundTable } from './bound-table.js';
import type { Row } from './rows.js';
import { toneOf } from './tones.js';

/** Of a row that is configured, and that nothing reports on. */
export const NO_STATE = 'without state';

export const isTrouble = (state: string) =>
  state === NO_STATE || ['bad', 'warn'].includes(toneOf(state));

/** The worse, the lower. */
export const rankOf = (state: string) => (toneOf(state) === 'bad' ? 0 : isTrouble(state) ? 1 : 2);

export interface Trouble {
  readonly row: Row;
  readonly name: string;
  readonly state: string;
  readonly reason: string;
}

export interface Tally {
  readonly title: string;
  /** By state, the worst first. */
  readonly counts: ReadonlyMap<string, number>;
  /** The worst rows, and how many are in trouble. */
  readonly troubles: readonly Trouble[];
  readonly troubleCount: number;
}

export function* tallyOf(bound: BoundTable, root: Branch, mostTroubles: number): Work<Tally> {
  const { title, name, reason } = bound.table;
  const counts = new Map<string, number>();
  const troubles: Trouble[] = [];
  let troubleCount = 0;
  for (const row of bound.rowsIn(root)) {
    const state = bound.stateOf(row) || NO_STATE;
    const count = (counts.get(state) ?? 0) + 1;
    counts.set(state, count);
    if (isTrouble(state)) troubleCount++;
    if (isTrouble(state) && count <= mostTroubles) {
      const names = name.map((column) => bound.cell(row, column));
      troubles.push({ row, name: names.join(' '), state, reason: bound.cell(row, reason) });
    }
    yield;
  }
  return {
    title,
    counts: new Map([...counts].sort(([a], [b]) => rankOf(a) - rankOf(b))),
    troubles: troubles.sort((a, b) => rankOf(a.state) - rankOf(b.state)).slice(0, mostTroubles),
    troubleCount,
  };
}
