import {
  type Branch,
  type Difference,
  Entries,
  type Entry,
  type RepeatedSchema,
} from '../../yang/data/tree.js';
import { memberName } from '../../yang/json/objects.js';
import type { DataSchema } from '../../yang/schema/schema.js';
import type { RecordWrite } from '../store/store.js';
import { entryRecordKey, prefixOf, type StoredDatastore } from './record-key.js';
import { formatRecord } from './record-value.js';

type Writes = Generator<RecordWrite, void>;

/** The writes that turn the records of `before` into those of `after`, and no others. */
export function* changedRecords(datastore: StoredDatastore, before: Branch, after: Branch): Writes {
  for (const node of after.schema.dataChildren) {
    if (before.get(node) === after.get(node)) continue;
    const key = prefixOf(datastore) + memberName(node);
    const record = topLevelRecord(after, node);
    if (record !== topLevelRecord(before, node)) yield [key, record];
    yield* listsAt(key, node, before, after);
  }
}

function topLevelRecord(root: Branch, node: DataSchema): string | undefined {
  const child = root.get(node);
  return child === undefined || child instanceof Entries ? undefined : formatRecord(node, child);
}

/** The entries of every list that `node` is or holds, given the two versions of its parent. */
function* listsAt(key: string, node: DataSchema, before?: Branch, after?: Branch): Writes {
  if (node.kind === 'container') {
    yield* listsBelow(key, before?.get(node), after?.get(node));
  } else if (node.kind === 'list' || node.kind === 'leaf-list') {
    yield* changedEntries(key, entriesOf(node, before), entriesOf(node, after));
  }
}

function* listsBelow(key: string, before?: Branch, after?: Branch): Writes {
  for (const node of (after ?? before)?.schema.dataChildren ?? []) {
    if (!holdsEntries(node) || before?.get(node) === after?.get(node)) continue;
    yield* listsAt(`${key}/${memberName(node)}`, node, before, after);
  }
}

export const holdsEntries = (node: DataSchema): boolean =>
  node.config &&
  (node.kind === 'container'
    ? node.dataChildren.some(holdsEntries)
    : node.kind === 'list' || node.kind === 'leaf-list');

const entriesOf = (node: RepeatedSchema, parent?: Branch) => parent?.get(node) ?? new Entries(node);

function* changedEntries(listKey: string, before: Entries, after: Entries): Writes {
  const { schema } = after;
  const nests = schema.kind === 'list' && schema.dataChildren.some(holdsEntries);
  for (const [key, was, is] of touchedEntries(before, after)) {
    const recordKey = entryRecordKey(listKey, (is === undefined ? was : is) as Entry);
    const record = is === undefined ? undefined : formatRecord(schema, is, after.rankOf(key));
    const stays = was !== undefined && record === formatRecord(schema, was, before.rankOf(key));
    if (!stays) yield [recordKey, record];
    if (nests) yield* listsBelow(recordKey, was as Branch | undefined, is as Branch | undefined);
  }
}

function* touchedEntries(before: Entries, after: Entries): Generator<Difference, void> {
  yield* before.differences(after);
  for (const [key] of before.rankDifferences(after)) {
    const entry = after.get(key);
    if (entry === before.get(key)) yield [key, entry, entry];
  }
}
