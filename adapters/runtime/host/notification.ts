import { describeValue } from '../../../yang/arguments/describe.js';
import type { DataPath } from '../../../yang/data/path.js';
import type { Branch } from '../../../yang/data/tree.js';
import { branchFromObject } from '../../../yang/json/objects.js';
import type { LeafSchema, Schema } from '../../../yang/schema/schema.js';
import { moduleNameContext } from '../../../yang/types/context.js';
import { Rejection } from '../../../yang/types/rejection.js';
import type { Value } from '../../../yang/types/value.js';
import { nodesAlong } from '../../../datastore/tree/schema-path.js';
import { instancePath } from './schema-path.js';

/** What `context.notify` was given, checked and canonical. Throws with the reason if it is invalid. */
export function notificationOf(
  schema: Schema,
  path: string,
  body: unknown,
  keys: readonly unknown[],
): [DataPath, Branch] {
  const nodes = nodesAlong(schema, path);
  const node = nodes.at(-1);
  if (node?.kind !== 'notification') throw new Error(`${path} is not a notification.`);
  const leaves = nodes.flatMap((each) => (each.kind === 'list' ? each.keys : []));
  if (keys.length !== leaves.length) {
    const wanted =
      leaves.length > 0 ? `the keys ${leaves.map(({ name }) => name).join(', ')}` : 'no keys';
    throw new Error(`${path} takes ${wanted}, but was given ${keys.length}.`);
  }
  const values = leaves.map((leaf, index) => keyValue(schema, leaf, keys[index]));
  const content = branchFromObject(schema, node, body);
  const missing = node.children.find(
    (child) =>
      child.kind === 'leaf' &&
      child.mandatory &&
      child.whens.length === 0 &&
      child.status !== 'obsolete' &&
      content.get(child) === undefined,
  );
  if (missing) throw new Error(`${path} lacks the mandatory leaf "${missing.name}".`);
  return [instancePath(schema, path, values), content];
}

function keyValue(schema: Schema, leaf: LeafSchema, given: unknown): Value {
  const input = typeof given === 'bigint' ? String(given) : given;
  if (input !== null && !['string', 'number', 'boolean'].includes(typeof input)) {
    throw new Error(`The key "${leaf.name}" is ${describeValue(input)}`);
  }
  const value = leaf.type.parse(input as Value, moduleNameContext('json', schema, leaf.module));
  if (value instanceof Rejection)
    throw new Error(`The key "${leaf.name}" is invalid: ${value.message}`);
  return value;
}
