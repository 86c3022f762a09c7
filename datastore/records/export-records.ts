// Joins records into one RFC 7951 document without any schema, so that it also works for data
// whose modules are gone or no longer allow it. A record is parsed only as it is printed.
import type { Meter } from '../../yang/meter.js';
import type { Store } from '../store/store.js';
import { listKeyOf, prefixOf, type StoredDatastore } from './record-key.js';
import { hasMetadata, parseRecord, rankOf } from './record-value.js';

type JsonObject = Record<string, unknown>;

/** The stored datastore as JSON text, in pieces. */
export async function exportRecords(
  store: Pick<Store, 'scan'>,
  datastore: StoredDatastore,
  meter?: Meter,
): Promise<Iterable<string>> {
  const root: JsonObject = {};
  const lists = new Map<string, StoredList>();
  const byOwner = new Map<string, StoredList[]>();
  await store.scan(prefixOf(datastore), (storedKey, record) => {
    meter?.charge(2 * (storedKey.length + record.length));
    const key = storedKey.slice(prefixOf(datastore).length);
    const listKey = listKeyOf(key);
    if (listKey === undefined) {
      const { json, metadata } = parseRecord(record);
      setMember(root, key, json);
      if (metadata) setMember(root, `@${key}`, metadata);
      return;
    }
    let list = lists.get(listKey);
    if (!list) {
      const steps = listKey.split('/');
      const below = steps.splice(steps.findLastIndex((step) => step.includes('=')) + 1);
      const owner = steps.join('/');
      lists.set(listKey, (list = new StoredList(below, byOwner)));
      byOwner.set(owner, [...(byOwner.get(owner) ?? []), list]);
    }
    list.records.push({ key, record });
  });
  return print(withLists(root, byOwner.get('')), '\n');
}

class StoredList {
  readonly records: { key: string; record: string }[] = [];

  constructor(
    /** From the entry that it is in, or else from the root. */
    readonly steps: readonly string[],
    /** The lists in each entry, by its key. */
    private readonly byOwner: ReadonlyMap<string, readonly StoredList[]>,
  ) {}

  /** RFC 7952 5.2.4. Undefined unless an entry of a leaf-list has annotations. */
  get metadata(): unknown[] | undefined {
    if (!this.records.some(({ record }) => hasMetadata(record))) return undefined;
    return this.inOrder.map(({ record }) => parseRecord(record).metadata ?? null);
  }

  private get inOrder() {
    return this.records.sort((a, b) => (rankOf(a.record) ?? 0) - (rankOf(b.record) ?? 0));
  }

  *entries(): Generator<[string, unknown], void> {
    for (const { key, record } of this.inOrder) {
      yield [key, withLists(parseRecord(record).json, this.byOwner.get(key))];
    }
  }
}

function withLists(owner: unknown, lists: readonly StoredList[] = []): unknown {
  for (const list of lists) {
    const above = list.steps.slice(0, -1);
    const parent = above.reduce((object, step) => object[step] as JsonObject, owner as JsonObject);
    const [name, { metadata }] = [list.steps.at(-1) as string, list];
    setMember(parent, name, list);
    if (metadata) setMember(parent, `@${name}`, metadata);
  }
  return owner;
}

/** To assign a member named `__proto__` would set the prototype. */
function setMember(object: JsonObject, name: string, value: unknown): void {
  Object.defineProperty(object, name, { value, enumerable: true });
}

function* print(value: unknown, margin: string): Generator<string, void> {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    yield JSON.stringify(value);
    return;
  }
  const isList = value instanceof StoredList;
  const inner = `${margin}  `;
  let separator = '';
  yield isList ? '[' : '{';
  for (const [name, item] of isList ? value.entries() : Object.entries(value)) {
    yield separator + inner + (isList ? '' : `${JSON.stringify(name)}: `);
    yield* print(item, inner);
    separator = ',';
  }
  yield (separator && margin) + (isList ? ']' : '}');
}

/** Joins what `exportRecords` gives into pieces that are worth a write, and ends the line. */
export function* inPieces(fragments: Iterable<string>): Generator<string, void> {
  let piece = '';
  for (const fragment of fragments) {
    piece += fragment;
    if (piece.length < 65_536) continue;
    yield piece;
    piece = '';
  }
  yield `${piece}\n`;
}
