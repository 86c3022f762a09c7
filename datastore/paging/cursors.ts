// A cursor names an entry, so it outlives changes to the others and the agent keeps nothing for it.
import { type EntryKey, keyOfValue } from '../../yang/data/entry-key.js';
import type { RepeatedSchema } from '../../yang/data/tree.js';
import { refusePage } from './request.js';

export const hasKeys = (list: RepeatedSchema): boolean =>
  list.kind === 'list' && list.keys.length > 0;

/** A key may be empty, but an empty cursor means an end of the list. No YANG value holds U+0001. */
const EMPTY_KEY = '\x01';

/** In a list without keys, `key` is the position from 1 among the entries that the user sees. */
export const cursorOf = (key: EntryKey): string =>
  Buffer.from(String(key) || EMPTY_KEY).toString('base64');

export function keyIn(cursor: string): EntryKey {
  const text = Buffer.from(cursor, 'base64').toString();
  const key = text === EMPTY_KEY ? '' : keyOfValue(text);
  return cursorOf(key) === cursor ? key : refuseCursor();
}

/** The same for an entry that is hidden as for one that is gone. */
export function refuseCursor(): never {
  refusePage('The cursor names no entry of this list. Start again without it.', 'cursor-not-found');
}
