import { changedTargets } from '../../yang/data/annotations.js';
import type { EntryKey } from '../../yang/data/entry-key.js';
import {
  type Branch,
  type Difference,
  Entries,
  type Entry,
  parseTarget,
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
    if (isUntouched(node, before, after)) continue;
    const key = prefixOf(datastore) + memberName(node);
    const record = topLevelRecord(after, node);
    if (record !== topLevelRecord(before, node)) yield [key, record];
    yield* listsAt(key, node, before, after);
  }
}

function topLevelRecord(root: Branch, node: DataSchema): string | undefined {
  const child = root.get(node);
  if (child === undefined || child instanceof Entries) return undefined;
  return formatRecord(node, child, undefined, root.annotationsOf(node));
}

/** The parent holds the annotations of a child that is no branch. */
const isUntouched = (node: DataSchema, before?: Branch, after?: Branch) =>
  before?.get(node) === after?.get(node) &&
  (before?.annotations === after?.annotations || 'dataChildren' in node);

/** The entries of every list that `node` is or holds, given the two versions of its parent. */
function* listsAt(key: string, node: DataSchema, before?: Branch, after?: Branch): Writes {
  if (node.kind === 'container') {
    yield* listsBelow(key, before?.get(node), after?.get(node));
  } else if (node.kind === 'list' || node.kind === 'leaf-list') {
    yield* changedEntries(key, node, before, after);
  }
}

function* listsBelow(key: string, before?: Branch, after?: Branch): Writes {
  for (const node of (after ?? before)?.schema.dataChildren ?? []) {
    if (!holdsEntries(node) || isUntouched(node, before, after)) continue;
    yield* listsAt(`${key}/${memberName(node)}`, node, before, after);
  }
}

export const holdsEntries = (node: DataSchema): boolean =>
  node.config &&
  (node.kind === 'container'
    ? node.dataChildren.some(holdsEntries)
    : node.kind === 'list' || node.kind === 'leaf-list');

const entriesOf = (node: RepeatedSchema, parent?: Branch) => parent?.get(node) ?? new Entries(node);

function* changedEntries(
  listKey: string,
  schema: RepeatedSchema,
  oldParent?: Branch,
  parent?: Branch,
): Writes {
  const [before, after] = [entriesOf(schema, oldParent), entriesOf(schema, parent)];
  const annotated = schema.kind === 'leaf-list' ? reannotatedKeys(schema, oldParent, parent) : [];
  const nests = schema.kind === 'list' && schema.dataChildren.some(holdsEntries);
  for (const [key, was, is] of touchedEntries(before, after, annotated)) {
    const recordKey = entryRecordKey(listKey, (is === undefined ? was : is) as Entry);
    const record =
      is === undefined
        ? undefined
        : formatRecord(schema, is, after.rankOf(key), parent?.annotationsOf(schema, key));
    const stays =
      was !== undefined &&
      record ===
        formatRecord(schema, was, before.rankOf(key), oldParent?.annotationsOf(schema, key));
    if (!stays) yield [recordKey, record];
    if (nests) yield* listsBelow(recordKey, was as Branch | undefined, is as Branch | undefined);
  }
}

function reannotatedKeys(node: RepeatedSchema, before?: Branch, after?: Branch): EntryKey[] {
  return changedTargets(before?.annotations, after?.annotations)
    .map(parseTarget)
    .flatMap(({ slot, key }) => (slot === node.slot && key !== undefined ? [key] : []));
}

function* touchedEntries(
  before: Entries,
  after: Entries,
  annotated: readonly EntryKey[],
): Generator<Difference, void> {
  yield* before.differences(after);
  for (const [key] of before.rankDifferences(after)) {
    const entry = after.get(key);
    if (entry === before.get(key)) yield [key, entry, entry];
  }
  for (const key of annotated) {
    const entry = after.get(key);
    if (entry === before.get(key) && before.rankOf(key) === after.rankOf(key))
      yield [key, entry, entry];
  }
}
