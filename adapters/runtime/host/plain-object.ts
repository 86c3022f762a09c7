import { Branch } from '../../../yang/data/tree.js';
import { childToJson, memberName } from '../../../yang/json/objects.js';
import type { DataSchema } from '../../../yang/schema/schema.js';
import type { AccessibleTree } from '../../../yang/xpath/accessible-tree.js';
import type { Cursor } from '../../../yang/xpath/cursor.js';

const MEMBER = { enumerable: true, configurable: true };

/** A node in RFC 7951's form, with its defaults. A list inside it is converted when first read. */
export function plainObject(tree: AccessibleTree, cursor: Cursor): unknown {
  const { data, schema } = cursor;
  if (!(data instanceof Branch)) return childToJson(schema as DataSchema, data ?? null);
  const object: Record<string, unknown> = {};
  for (const node of data.schema.dataChildren) {
    if (node.kind === 'list' || node.kind === 'leaf-list') {
      if (tree.count(cursor, node) === 0) continue;
      let entries: unknown[] | undefined;
      const get = () =>
        (entries ??= Array.from(tree.instances(cursor, node), (entry) => plainObject(tree, entry)));
      Object.defineProperty(object, memberName(node), { ...MEMBER, get });
      continue;
    }
    const value = memberOf(tree, cursor, node);
    if (value === undefined) continue;
    const name = memberName(node);
    if (name === '__proto__') Object.defineProperty(object, name, { ...MEMBER, value });
    else object[name] = value;
  }
  return object;
}

function memberOf(tree: AccessibleTree, parent: Cursor, node: DataSchema): unknown {
  if (node.kind === 'container') {
    const container = tree.child(parent, node);
    return container && plainObject(tree, container);
  }
  const stored = tree.stored(parent, node);
  const value = stored === undefined ? tree.implied(parent, node) : stored;
  return value === undefined ? undefined : childToJson(node, value);
}
