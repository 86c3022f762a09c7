// The views' tables. One may gather its rows from many lists, which no RESTCONF page can do.
import { fixedPlan } from '../../datastore/filters/filter.js';
import { pathSelectors } from '../../datastore/filters/path.js';
import { inSlices } from '../../datastore/pacing/slices.js';
import type { PathStep } from '../../yang/data/path.js';
import { sortedInSlices } from '../../yang/data/sorted-in-slices.js';
import type { Branch } from '../../yang/data/tree.js';
import { formatApiPath } from '../../yang/document/api-path.js';
import { YangError } from '../../yang/error.js';
import type { Meter } from '../../yang/meter.js';
import type { DataSchema } from '../../yang/schema/schema.js';
import type { Value } from '../../yang/types/value.js';
import type { Work } from '../../yang/work.js';
import { notFound } from '../restconf/errors.js';
import type { Exchange } from '../restconf/exchange.js';
import { Query } from '../restconf/query.js';
import { BoundTable } from '../views/bound-table.js';
import type { Row } from '../views/rows.js';
import { NO_STATE, rankOf, tallyOf } from '../views/tally.js';
import type { Column } from '../views/view.js';
import { ADAPTERS, VIEWS } from '../views/views.js';
import { lastPageOf, PAGE_SIZE, type TableHealth, type TablePage } from './replies.js';

const TABLES = [ADAPTERS, ...VIEWS.flatMap(({ tables }) => tables)];
const MOST_TROUBLES = 5;
const BYTES_PER_ROW = 400;

export async function health(exchange: Exchange): Promise<TableHealth[]> {
  const all: TableHealth[] = [];
  for (const table of TABLES) {
    const bound = BoundTable.of(exchange.services.schema, table);
    if (bound?.hasState) all.push(await healthOf(exchange, bound));
  }
  return all.filter(({ counts, error }) => counts.length > 0 || error);
}

/** An adapter that fails must not hide the trouble of the others. */
async function healthOf(exchange: Exchange, bound: BoundTable): Promise<TableHealth> {
  const { title, name, reason } = bound.table;
  try {
    const root = await read(exchange, bound, [...name, reason]);
    const tally = await inSlices(tallyOf(bound, root, MOST_TROUBLES));
    const troubles = tally.troubles.map(({ row, ...rest }) => ({ ...rest, path: pathOf(row) }));
    return { ...tally, counts: [...tally.counts], troubles };
  } catch (error) {
    if (!(error instanceof YangError)) throw error;
    return { title, counts: [], troubles: [], troubleCount: 0, error: error.message };
  }
}

export async function tablePage(exchange: Exchange): Promise<TablePage> {
  const names = ['title', 'search', 'state', 'sort-by', 'direction', 'offset'] as const;
  const query = new Query(exchange.request, names);
  const table = TABLES.find(({ title }) => title === query.text('title'));
  const bound = table && BoundTable.of(exchange.services.schema, table);
  if (!bound) throw notFound('There is no table with this title.');
  const { columns } = bound;
  const titles = columns.map(({ title }) => title);
  const sortBy = query.choice('sort-by', titles);
  const wish: Wish = {
    words: (query.text('search') ?? '').toLowerCase().split(/\s+/).filter(Boolean),
    state: query.text('state'),
    sortBy: columns.find(({ title }) => title === sortBy),
    isBackwards: query.choice('direction', ['forwards', 'backwards']) === 'backwards',
    offset: query.integer('offset', 0, 2 ** 32 - 1) ?? 0,
  };
  return inSlices(pageOf(bound, await read(exchange, bound, columns), wish, exchange.admission));
}

interface Wish {
  /** A row has each of them in some cell. */
  readonly words: readonly string[];
  readonly state?: string;
  /** Without it, trouble comes first. */
  readonly sortBy?: Column;
  readonly isBackwards: boolean;
  readonly offset: number;
}

const { compare } = new Intl.Collator('en', { numeric: true });

/** The forms in which amounts and times sort by their value. */
const UNFORMATTED = {
  bytes: 'sum',
  microseconds: 'sum',
  sum: 'sum',
  time: undefined,
  name: 'name',
  prefix: 'prefix',
} as const;

function* pageOf(bound: BoundTable, root: Branch, wish: Wish, meter: Meter): Work<TablePage> {
  const { columns, table, hasState } = bound;
  const { words, state, sortBy, isBackwards } = wish;
  const stateOf = (row: Row) => bound.stateOf(row) || (hasState ? NO_STATE : '');
  const cell = (row: Row, column: Column) =>
    column === table.state ? stateOf(row) : bound.cell(row, column);
  const cellsOf = (row: Row) => columns.map((column) => cell(row, column));
  const key = sortBy?.as ? { ...sortBy, as: UNFORMATTED[sortBy.as] } : sortBy;

  const found: { row: Row; by: string; name: string }[] = [];
  let total = 0;
  for (const row of bound.rowsIn(root)) {
    yield;
    total++;
    if (state && stateOf(row) !== state) continue;
    const text = words.length > 0 ? cellsOf(row).join('\n').toLowerCase() : '';
    if (!words.every((word) => text.includes(word))) continue;
    meter.charge(BYTES_PER_ROW);
    const by = key && sortBy !== table.state ? cell(row, key) : String(rankOf(stateOf(row)));
    found.push({
      row,
      by: sortBy && sortBy === table.state ? by + stateOf(row) : by,
      name: table.name.map((column) => cell(row, column)).join('\t'),
    });
  }
  const sign = isBackwards ? -1 : 1;
  const sorted = yield* sortedInSlices(
    found,
    (a, b) =>
      Number(!a.by) - Number(!b.by) ||
      sign * ((a.by === b.by ? 0 : compare(a.by, b.by)) || compare(a.name, b.name)),
  );
  const matches = sorted.length;
  const offset = wish.offset < matches ? wish.offset : lastPageOf(matches);
  const rows = sorted
    .slice(offset, offset + PAGE_SIZE)
    .map(({ row }) => ({ path: pathOf(row), cells: cellsOf(row) }));
  const counts = hasState ? [...(yield* tallyOf(bound, root, 0)).counts] : [];
  return { total, counts, matches, offset, rows };
}

function read(exchange: Exchange, bound: BoundTable, columns: readonly (Column | undefined)[]) {
  const { services, session, admission } = exchange;
  const selectors = bound
    .pathsFor(columns)
    .flatMap((nodes) => pathSelectors(nodes.map((node) => ({ node }))));
  const filter = { planFor: () => fixedPlan(selectors) };
  return services.reader.read(session, {
    datastore: 'running-and-state',
    filter,
    meter: admission,
  });
}

/** An entry without keys has no address, so it gets that of its list. */
function pathOf([, ...branches]: Row): string {
  const path: PathStep[] = [];
  for (const branch of branches) {
    const node = branch.schema as DataSchema;
    const keys = node.kind === 'list' ? node.keys.map((key) => branch.get(key) as Value) : [];
    path.push(keys.length > 0 ? { node, keys } : { node });
    if (node.kind === 'list' && keys.length === 0) break;
  }
  return formatApiPath(path);
}
