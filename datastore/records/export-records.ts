// Joins records into one RFC 7951 document without any schema, so that it also works for data
// whose modules are gone or no longer allow it.
import type { Store } from '../store/store.js';
import { listKeyOf, prefixOf, type StoredDatastore } from './record-key.js';
import { parseRecord, type RecordValue } from './record-value.js';

type JsonObject = Record<string, unknown>;

/** The stored datastore as JSON text, in pieces. */
export async function exportRecords(
  store: Pick<Store, 'scan'>,
  datastore: StoredDatastore,
): Promise<Iterable<string>> {
  const root: JsonObject = {};
  const byKey = new Map<string, unknown>();
  const lists = new Map<string, RecordValue[]>();
  await store.scan(prefixOf(datastore), (storedKey, text) => {
    const key = storedKey.slice(prefixOf(datastore).length);
    const record = parseRecord(text);
    const listKey = listKeyOf(key);
    byKey.set(key, record.json);
    if (listKey === undefined) setMember(root, key, record.json);
    else if (!lists.get(listKey)?.push(record)) lists.set(listKey, [record]);
  });

  for (const [listKey, records] of lists) {
    const steps = listKey.split('/');
    const name = steps.pop() as string;
    const parent = steps.reduce(
      (above, step, depth) =>
        (step.includes('=')
          ? byKey.get(steps.slice(0, depth + 1).join('/'))
          : above[step]) as JsonObject,
      root,
    );
    records.sort((a, b) => (a.rank ?? 0) - (b.rank ?? 0));
    setMember(parent, name, new StoredList(records.map(({ json }) => json)));
  }
  return print(root, '\n');
}

/** Marks an array that may be too long for one string. */
class StoredList {
  constructor(readonly entries: readonly unknown[]) {}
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
  for (const [name, item] of isList ? value.entries.entries() : Object.entries(value)) {
    yield separator + inner + (isList ? '' : `${JSON.stringify(name)}: `);
    yield* print(item, inner);
    separator = ',';
  }
  yield (separator && margin) + (isList ? ']' : '}');
}
