// What the console gets from `/console/health` and `/console/table`.

export type StateCounts = readonly (readonly [state: string, count: number])[];

/** One table of the views. */
export interface TableHealth {
  readonly title: string;
  readonly counts: StateCounts;
  /** The worst rows. `path` is as in a URL. */
  readonly troubles: readonly Record<'name' | 'state' | 'reason' | 'path', string>[];
  readonly troubleCount: number;
  /** Why it could not be read. */
  readonly error?: string;
}

export interface TableRow {
  /** As in a URL. */
  readonly path: string;
  readonly cells: readonly string[];
}

export interface TablePage {
  readonly total: number;
  readonly counts: StateCounts;
  /** How many rows pass the search and the filter. */
  readonly matches: number;
  /** Less than was asked for, if the table ends before that. */
  readonly offset: number;
  readonly rows: readonly TableRow[];
}

export const PAGE_SIZE = 50;

export const lastPageOf = (count: number, size = PAGE_SIZE) =>
  Math.max(0, Math.ceil(count / size) - 1) * size;
