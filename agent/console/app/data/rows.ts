// One page of a list or leaf-list, with the staged edits laid over it.
import {
  Branch,
  type Entries,
  type Entry,
  type RepeatedSchema,
} from '../../../../yang/data/tree.js';
import { type DataPath, entryKeyOf, stepToEntry } from '../../../../yang/data/path.js';
import type { DataSchema, LeafSchema, ListSchema } from '../../../../yang/schema/schema.js';
import type { Value } from '../../../../yang/types/value.js';
import { Draft, type Stored } from './draft.js';
import { isSame, targetOf } from './paths.js';

export interface Row {
  readonly path: DataPath;
  readonly entry: Entry;
  readonly status?: 'new' | 'changed' | 'deleted';
}

/** A new entry is on every page, since only the agent knows which one it will fall on. */
export function rowsOf(list: DataPath, page: readonly Entry[], draft: Draft): Row[] {
  const node = targetOf(list) as RepeatedSchema;
  const pathTo = (entry: Entry, index = 0) => list.with(-1, stepToEntry(node, index + 1, entry));
  if (draft.edits.length === 0)
    return page.map((entry, at) => ({ path: pathTo(entry, at), entry }));

  const stored = page.map((content): Stored => ({ path: pathTo(content), content }));
  const onPage = new Set(stored.flatMap(({ path }) => path.slice(-1).map(entryKeyOf)));
  const added = draft.added(list) as Entries | undefined;
  // A deleted entry keeps its row until the commit, unless it is made anew.
  const removals = draft.edits.filter(
    ({ operation, path }) =>
      operation === 'remove' &&
      isSame(path.with(-1, { node: targetOf(path) }), list) &&
      !draft.find('create', path),
  );
  const kept = new Draft(draft.edits.filter((edit) => !removals.includes(edit)));
  const staged = kept.view(list, stored) as Entries | undefined;

  const rows = [...(staged?.entries() ?? [])].flatMap(([key, entry]): Row[] => {
    const path = pathTo(entry);
    if (added?.has(key)) return [{ path, entry, status: 'new' }];
    if (!onPage.has(key)) return [];
    if (draft.find('remove', path)) return [{ path, entry, status: 'deleted' }];
    return [{ path, entry, status: draft.touches(path) ? 'changed' : undefined }];
  });
  const rank = ({ status }: Row) => Number(!node.orderedByUser && status !== 'new');
  return rows.sort((a, b) => rank(a) - rank(b));
}

/** A leaf of an entry, or of a container in it. */
export type Column = readonly [...DataSchema[], LeafSchema];

const MOST_CANDIDATES = 40;
const MOST_COLUMNS = 7;

/** The leaves that are worth reading for a table, keys first. */
export function candidateColumns(list: ListSchema, isShown: (node: DataSchema) => boolean) {
  const leavesOf = (nodes: readonly DataSchema[]) =>
    nodes.filter(isShown).filter((node) => node.kind === 'leaf');
  const nested = list.dataChildren.flatMap((node) =>
    node.kind === 'container' ? leavesOf(node.dataChildren).map((l): Column => [node, l]) : [],
  );
  const own = leavesOf(list.dataChildren).map((leaf): Column => [leaf]);
  return [...own, ...nested].slice(0, MOST_CANDIDATES);
}

export const cellOf = (entry: Entry, column: Column) =>
  column.reduce<unknown>((at, node) => (at instanceof Branch ? at.get(node) : undefined), entry) as
    Value | undefined;

/** The first that have a value in some row. Without keys an entry has no page, so all of those. */
export function columnsFor(list: ListSchema, candidates: Column[], rows: readonly Row[]) {
  return candidates
    .filter((column) => rows.some(({ entry }) => cellOf(entry, column) !== undefined))
    .slice(0, list.keys.length === 0 ? undefined : Math.max(MOST_COLUMNS, list.keys.length));
}
