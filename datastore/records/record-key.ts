// A record's key is its datastore's name and the RESTCONF path of its node (RFC 8040 3.5.3).
import { Branch, type Entry } from '../../yang/data/tree.js';
import { textOf } from '../../yang/types/value.js';

export type StoredDatastore = 'running' | 'startup';

export const prefixOf = (datastore: StoredDatastore): string => `${datastore}/`;

export function entryRecordKey(listKey: string, entry: Entry): string {
  const keys = entry instanceof Branch ? entry.keyValues : [entry];
  return `${listKey}=${keys.map((value) => encodeURIComponent(textOf(value))).join(',')}`;
}

/** The key up to the entry's own keys, or undefined for the record of a top-level node. */
export function listKeyOf(recordKey: string): string | undefined {
  const end = recordKey.lastIndexOf('=');
  return end < 0 ? undefined : recordKey.slice(0, end);
}
