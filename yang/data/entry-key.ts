import { textOf, type Value } from '../types/value.js';
import type { Key } from './sorted-map.js';

/** What names an entry within its list or leaf-list. In a list without keys: its position. */
export type EntryKey = Key;

const SAFE_INTEGER = /^(?:0|-?[1-9]\d{0,14})$/;

/**
 * Values with the same canonical text give the same key, whatever their type, so a lookup needs
 * only the text. Integers become numbers, to sort as people expect.
 */
export function keyOfValue(value: Value): EntryKey {
  if (typeof value === 'number') return value;
  const text = textOf(value);
  return text.charCodeAt(0) <= 0x39 && SAFE_INTEGER.test(text) ? Number(text) : text;
}

/** No YANG value holds a NUL (RFC 7950 9.4), so it can part the keys. */
export function keyOfValues(values: readonly Value[]): EntryKey {
  return values.length === 1 ? keyOfValue(values[0] as Value) : values.map(textOf).join('\0');
}
