import { nodesAlong } from '../../../datastore/tree/schema-path.js';
import { refuse, TEXT, warn } from '../../../yang/arguments/checks.js';
import { isObject, isOpaque } from '../../../yang/arguments/describe.js';
import type { DataPath } from '../../../yang/data/path.js';
import type { Schema } from '../../../yang/schema/schema.js';
import type { Keys } from '../contract/model.js';

/** Gives each list its share of `keys`, for as long as they last. */
export function instancePath(schema: Schema, path: string, keys: Keys): DataPath {
  TEXT(path, 'The path');
  for (const key of keys as readonly unknown[]) {
    if (isObject(key) && isOpaque(key)) refuse(key, `A key of ${path}`, 'a value');
  }
  let used = 0;
  const steps = nodesAlong(schema, path).map((node) => {
    if (node.kind !== 'list') return { node };
    const own = keys.slice(used, (used += node.keys.length));
    return own.length === node.keys.length ? { node, keys: own } : { node };
  });
  if (keys.length > used) warn(`${path} has ${used} keys, but was given ${keys.length}.`);
  return steps;
}

export const keysOf = (path: DataPath): Keys => path.flatMap((step) => step.keys ?? []);
