// A record's key is its datastore's name and the RESTCONF path of its node (RFC 8040 3.5.3).
import { Branch, type Entry } from '../../yang/data/tree.js';
import type { DataPath } from '../../yang/data/path.js';
import { parseApiPath } from '../../yang/document/api-path.js';
import type { Schema } from '../../yang/schema/schema.js';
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

/** Whether they are written as in a URL or as predicates. */
export const withoutKeys = (path: string): string =>
  path.replace(/\[(?:'[^']*'|"[^"]*"|[^\]])*\]|=[^/]*/g, '');

/**
 * Like `parseApiPath`, but keys stay the text that they were stored as. To parse one again may give
 * another entry's: a union of a number and a string reads the string "07" as 7.
 */
export function parseStoredPath(schema: Schema, text: string): DataPath {
  const segments = text.replace(/^\//, '').split('/');
  return parseApiPath(schema, text).map((step, index) => {
    const keys = segments[index]?.split('=')[1]?.split(',').map(decodeURIComponent);
    return keys ? { node: step.node, keys } : step;
  });
}
