import { nodesAlong } from '../../../datastore/tree/schema-path.js';
import type { DataPath } from '../../../yang/data/path.js';
import type { Schema } from '../../../yang/schema/schema.js';
import type { Keys } from '../contract/model.js';

/** Gives each list its share of `keys`, for as long as they last. */
export function instancePath(schema: Schema, path: string, keys: Keys): DataPath {
  let used = 0;
  return nodesAlong(schema, path).map((node) => {
    if (node.kind !== 'list') return { node };
    const own = keys.slice(used, (used += node.keys.length));
    return own.length === node.keys.length ? { node, keys: own } : { node };
  });
}

export const keysOf = (path: DataPath): Keys => path.flatMap((step) => step.keys ?? []);
