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
import { Draft, type Stored } from '../data/draft.js';
import { isSame, targetOf } from '../data/paths.js';

export interface Row {
  readonly path: DataPath;
  readonly entry: Entry;
  readonly status?: 'new' | 'changed' | 'deleted';
}

/** A new entry is on every page, since only the agent knows which one it will fall on. */
export function rowsOf(
  list: DataPath,
  page: readonly Entry[],
  draft: Draft,
  isSorted = false,
): Row[] {
  const node = targetOf(list) as RepeatedSchema;
  const pathTo = (entry: Entry, index = 0) => list.with(-1, stepToEntry(node, index + 1, entry));
  if (draft.edits.length === 0)
    return page.map((entry, at) => ({ path: pathTo(entry, at), entry }));

  const stored = page.map((content): Stored => ({ path: pathTo(content), content }));
  const keyOf = ({ path }: Pick<Row, 'path'>) => path.slice(-1).map(entryKeyOf)[0];
  const onPage = new Map(stored.map((each, at) => [keyOf(each), at]));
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
  if (node.orderedByUser && !isSorted) return rows;
  const rank = (row: Row) => (row.status === 'new' ? -1 : (onPage.get(keyOf(row)) ?? 0));
  return rows.sort((a, b) => rank(a) - rank(b));
}

/** A leaf of an entry, or of a container in it. */
export type Column = readonly [...DataSchema[], LeafSchema];

export const MOST_CANDIDATES = 40;
const MOST_COLUMNS = 7;

/** Such as `oper-status` or `local-state`. */
export const isStatus = (leaf: LeafSchema) =>
  !leaf.config && /(^|-)(state|status)$/.test(leaf.name);

/** The leaves of an entry and of its containers: keys, then statuses, then the nearest. */
export function leavesOf(list: ListSchema, isShown: (node: DataSchema) => boolean): Column[] {
  const below = (nodes: readonly DataSchema[]): Column[] =>
    nodes.filter(isShown).flatMap((node): Column[] => {
      if (node.kind === 'leaf') return [[node]];
      return node.kind === 'container' ? below(node.dataChildren).map((at) => [node, ...at]) : [];
    });
  const rank = (column: Column) => {
    const leaf = column.at(-1) as LeafSchema;
    return leaf.isKey ? -1 : isStatus(leaf) && column.length <= 2 ? 0 : column.length;
  };
  return below(list.dataChildren).sort((a, b) => rank(a) - rank(b));
}

/** The agent fills in defaults. For what is staged, this does where no condition has a say. */
export function cellOf({ entry, status }: Row, column: Column): Value | undefined {
  const value = column.reduce<unknown>(
    (at, node) => (at instanceof Branch ? at.get(node) : undefined),
    entry,
  ) as Value | undefined;
  const isCertain = (node: DataSchema) =>
    node.whens.length + node.cases.length === 0 && !(node.kind === 'container' && node.presence);
  if (value !== undefined || !status || !column.every(isCertain)) return value;
  return (column.at(-1) as LeafSchema).default;
}

/**
 * Those that are asked for, and the first with a value in some row, where one that is set goes
 * before a default. Without keys an entry has no page, so all that have one.
 */
export function columnsFor(
  list: ListSchema,
  candidates: readonly Column[],
  rows: readonly Row[],
  isAskedFor: (column: Column) => boolean,
): Column[] {
  const rankOf = (column: Column) => {
    const leaf = column.at(-1) as LeafSchema;
    const values = rows.map((row) => cellOf(row, column)).filter((value) => value !== undefined);
    return values.length === 0 ? 2 : Number(values.every((value) => value === leaf.default));
  };
  const best = [0, 1]
    .flatMap((rank) => candidates.filter((column) => rankOf(column) === rank))
    .slice(0, list.keys.length === 0 ? undefined : Math.max(MOST_COLUMNS, list.keys.length));
  return candidates.filter((column) => best.includes(column) || isAskedFor(column));
}
