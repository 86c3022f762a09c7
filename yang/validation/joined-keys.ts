import type { EntryKey } from '../data/entry-key.js';
import type { Key } from '../data/sorted-map.js';
import type { Cursor } from '../xpath/cursor.js';

/** One key for a row of keys. A single one, the usual case, is its own and costs no memory. */
export function joinKeys(keys: readonly Key[]): Key {
  return keys.length === 1 ? (keys[0] as Key) : JSON.stringify(keys);
}

export function splitKeys(joined: Key, count: number): Key[] {
  return count === 1 ? [joined] : (JSON.parse(joined as string) as Key[]);
}

/** The keys of the entries from the root down to a node. */
export function keysTo({ parent, key }: Cursor): EntryKey[] {
  const keys = parent ? keysTo(parent) : [];
  if (key !== undefined) keys.push(key);
  return keys;
}
