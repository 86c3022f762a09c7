// Stored configuration, read and rewound without the modules that it was stored under. A key in a
// path is only a label here: which leaf has which value is taken from the entry itself.
import { isDeepStrictEqual } from 'node:util';
import { keyOfValues } from '../../yang/data/entry-key.js';
import { sortedInSlices } from '../../yang/data/sorted-in-slices.js';
import { compareKeys } from '../../yang/data/sorted-map.js';
import { Branch } from '../../yang/data/tree.js';
import { RANK_STEP, UserOrder } from '../../yang/data/user-order.js';
import type { Placement } from '../../yang/edit/edit.js';
import { YangError } from '../../yang/error.js';
import { textOf } from '../../yang/types/value.js';
import { atOnce, type Work } from '../../yang/work.js';
import type { StoredEdit } from '../history/undo.js';
import { changedRecords } from '../records/changed-records.js';
import { prefixOf, type StoredDatastore } from '../records/record-key.js';
import { joinRecord, parseRecord, rankOf } from '../records/record-value.js';
import { PackedRecords } from '../store/packed-records.js';
import type { RecordWrite, Store } from '../store/store.js';
import {
  type Document,
  isObject,
  memberOf,
  removeMember,
  setMember,
  setMetadata,
} from './document.js';

/** The records of one datastore, by their keys in the store. */
export type Records = Iterable<readonly [key: string, record: string]>;

export async function readRecords(store: Store, datastore: StoredDatastore) {
  const records = new PackedRecords();
  await store.scan(prefixOf(datastore), (key, value) => records.add([key, value]));
  return records;
}

export const recordsOf = (datastore: StoredDatastore, root: Branch) =>
  new Map(changedRecords(datastore, new Branch(root.schema), root)) as Map<string, string>;

/** The edits that replace any configuration with that of the records. */
export function* editsToRestore(records: Records): Generator<StoredEdit, void> {
  yield { operation: 'remove', target: '/' };
  yield* atOnce(parentsFirst(records));
}

/** A record is parsed only when its turn has come, and only those with a rank wait on the heap. */
function* parentsFirst(records: Iterable<RecordWrite>): Work<Iterable<StoredEdit>> {
  type Ranked = { key: string; record: string; rank: number };
  const levels: ({ sorted: PackedRecords; ranked: Ranked[] } | undefined)[] = [];
  for (const [key, record = ''] of records) {
    const level = (levels[key.split('/').length] ??= { sorted: new PackedRecords(), ranked: [] });
    const rank = rankOf(record);
    if (rank === undefined) level.sorted.add([key, record]);
    else level.ranked.push({ key, record, rank });
    yield;
  }
  const inOrder: Records[] = [];
  for (const { sorted, ranked } of levels.filter((level) => level !== undefined)) {
    const byRank = new PackedRecords();
    for (const { key, record } of yield* sortedInSlices(ranked, (a, b) => a.rank - b.rank)) {
      byRank.add([key, record]);
      yield;
    }
    inOrder.push(sorted, byRank);
  }
  return editsOf(inOrder);
}

function* editsOf(parts: readonly Records[]): Iterable<StoredEdit> {
  for (const part of parts) {
    for (const [key, record] of part) {
      const { json: value, rank, metadata } = parseRecord(record);
      const target = key.slice(key.indexOf('/'));
      yield { operation: 'merge', target, value, sorted: rank === undefined, metadata };
    }
  }
}

export class StoredTree {
  /** How many edits made it: a measure of what it costs to convert. */
  size = 0;
  private root: Document = {};

  static of(records: Records): StoredTree {
    return atOnce(StoredTree.inSlices(records));
  }

  static *inSlices(records: Iterable<RecordWrite>): Work<StoredTree> {
    const tree = new StoredTree();
    for (const edit of yield* parentsFirst(records)) {
      tree.apply(edit);
      yield;
    }
    return tree;
  }

  /** Takes the edit's value over. Throws a YangError if it names an entry that is not there. */
  apply(edit: StoredEdit): void {
    this.size++;
    if (edit.target === '/') return void (this.root = {});
    const steps = edit.target.slice(1).split('/').map(parseStep);
    const { name, key } = steps.pop() as Step;
    const parent = steps.reduce(below, this.root);
    const { operation, metadata } = edit;
    if (edit.isBranch) return setMetadata(below(parent, { name, key }), '', metadata);
    if (key !== undefined) return listIn(parent, name).apply(key, edit);
    if (operation === 'remove') removeMember(parent, name);
    else if (operation !== 'annotate') setMember(parent, name, edit.value);
    setMetadata(parent, name, metadata);
  }

  /** A copy, which the caller may change. */
  *toDocumentInSlices(): Work<Document> {
    return (yield* copyOf(this.root, false)) as Document;
  }

  /** Uses the tree up, so that the two need not fit in memory together. */
  *intoDocument(): Work<Document> {
    return (yield* copyOf(this.root, true)) as Document;
  }

  *toRecords(datastore: StoredDatastore): Generator<[string, string], void> {
    for (const [name, value] of Object.entries(this.root)) {
      if (name[0] === '@') continue;
      if (!(value instanceof StoredList)) {
        yield [
          prefixOf(datastore) + name,
          joinRecord(shallowText(value), undefined, this.root[`@${name}`]),
        ];
      }
      yield* recordsBelow(prefixOf(datastore) + name, value);
    }
  }
}

const shallowText = (value: unknown) =>
  JSON.stringify(value, (_, member: unknown) =>
    member instanceof StoredList ? undefined : member,
  );

function* recordsBelow(at: string, value: unknown): Generator<[string, string], void> {
  if (value instanceof StoredList) {
    const isRanked = value.isOrderedByUser;
    for (const [index, key] of atOnce(value.keysInOrder()).entries()) {
      const entry = value.entries.get(key);
      const path = `${at}=${key.split('\0').map(encodeURIComponent).join(',')}`;
      const rank = isRanked ? (index + 1) * RANK_STEP : undefined;
      yield [path, joinRecord(shallowText(entry), rank, value.metadata?.get(key))];
      yield* recordsBelow(path, entry);
    }
  } else if (isObject(value)) {
    for (const [name, member] of Object.entries(value))
      yield* recordsBelow(`${at}/${name}`, member);
  }
}

interface Step {
  readonly name: string;
  /** The entry's keys, parted by NUL. */
  readonly key?: string;
}

function parseStep(step: string): Step {
  const [name = '', keys] = step.split('=');
  return { name, key: keys?.split(',').map(decodeURIComponent).join('\0') };
}

function below(parent: Document, { name, key }: Step): Document {
  if (key === undefined && memberOf(parent, name) === undefined) setMember(parent, name, {});
  const child = key === undefined ? parent[name] : listIn(parent, name).entries.get(key);
  return isObject(child) && !(child instanceof StoredList) ? child : lost();
}

function listIn(parent: Document, name: string): StoredList {
  if (memberOf(parent, name) === undefined) setMember(parent, name, new StoredList());
  const list = parent[name];
  return list instanceof StoredList ? list : lost();
}

function lost(): never {
  throw new YangError({ tag: 'data-missing', message: 'An edit names a node that is not there.' });
}

function* copyOf(value: unknown, usesUp: boolean): Work<unknown> {
  if (value instanceof StoredList) {
    const entries = [];
    for (const key of yield* value.keysInOrder()) {
      entries.push(yield* copyOf(value.entries.get(key), usesUp));
      if (usesUp) value.entries.delete(key);
      yield;
    }
    return entries;
  }
  if (!isObject(value)) return Array.isArray(value) ? structuredClone<unknown>(value) : value;
  const copy: Document = {};
  for (const [name, member] of Object.entries(value)) {
    if (member instanceof StoredList && member.entries.size === 0) continue;
    const metadata =
      member instanceof StoredList && member.metadata?.size
        ? yield* member.metadataInOrder()
        : undefined;
    setMember(copy, name, typeof member === 'object' ? yield* copyOf(member, usesUp) : member);
    if (metadata) setMetadata(copy, name, metadata);
  }
  return copy;
}

class StoredList {
  /** In the list's order, until an edit has a placement. */
  readonly entries = new Map<string, unknown>();
  /** Of the entries of a leaf-list that have annotations. */
  metadata: Map<string, unknown> | undefined;
  private order: UserOrder | undefined;
  private sorted: boolean | undefined;

  apply(key: string, { operation, value, placement, sorted, metadata }: StoredEdit): void {
    const { entries } = this;
    if (entries.has(key) === (operation === 'merge')) lost();
    if (metadata) (this.metadata ??= new Map()).set(key, metadata);
    else if (operation !== 'move') this.metadata?.delete(key);
    if (operation === 'annotate') return;
    if (operation === 'remove') {
      entries.delete(key);
      this.order = this.order?.without(key);
      if (entries.size === 0) this.sorted = undefined;
      return;
    }
    if (placement || this.order) this.place(key, placement ?? { where: 'last' });
    if (operation === 'merge') entries.set(key, value);
    this.sorted = sorted ?? this.sorted;
  }

  /** As the agent showed them, which becomes the user's order if the list is now given one. */
  *keysInOrder(): Work<string[]> {
    const { entries, order } = this;
    if (order) return Array.from(order.keyByRank.entries(), ([, key]) => String(key));
    return this.sorted ? yield* this.sortedKeys() : [...entries.keys()];
  }

  /** RFC 7952 5.2.4. */
  *metadataInOrder(): Work<unknown[]> {
    return (yield* this.keysInOrder()).map((key) =>
      structuredClone(this.metadata?.get(key) ?? null),
    );
  }

  /** The undos of release 0.1 do not say, but an order that is not the system's is the user's. */
  get isOrderedByUser(): boolean {
    if (this.sorted !== undefined) return !this.sorted;
    return (
      this.order !== undefined ||
      !isDeepStrictEqual(atOnce(this.keysInOrder()), atOnce(this.sortedKeys()))
    );
  }

  private *sortedKeys(): Work<string[]> {
    const keys = [];
    for (const text of this.entries.keys()) {
      keys.push({ text, key: keyOfValues(text.split('\0')) });
      yield;
    }
    const sorted = yield* sortedInSlices(keys, (a, b) => compareKeys(a.key, b.key));
    return sorted.map(({ text }) => text);
  }

  private place(key: string, placement: Placement): void {
    this.order ??= UserOrder.of(
      Array.from(this.entries.keys(), (key, index) => ({ key, rank: (index + 1) * RANK_STEP })),
    );
    const others = this.order.without(key);
    let index = placement.where === 'first' ? 0 : others.keyByRank.size;
    if ('point' in placement) {
      index = others.indexOf(placement.point.map(textOf).join('\0'));
      if (index < 0) lost();
      if (placement.where === 'after') index++;
    }
    this.order = others.with(key, index);
  }
}
