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

/** The joined keys of an instance of a host. */
export function idOf(instance: Cursor, level: number): Key {
  return level === 1 ? (instance.key as Key) : joinKeys(keysTo(instance));
}

function keysTo({ parent, key }: Cursor): EntryKey[] {
  const keys = parent ? keysTo(parent) : [];
  if (key !== undefined) keys.push(key);
  return keys;
}
