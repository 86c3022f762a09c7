import { Branch, type Child, unlessVacant } from '../data/branch.js';
import { type Entries, EntriesBuilder } from '../data/entries.js';
import type { DataSchema } from '../schema/nodes.js';
import type { AccessibleTree } from './accessible-tree.js';
import { Cursor } from './cursor.js';
import { standInFor } from './defaults.js';

const canImplyByNode = new WeakMap<DataSchema, boolean>();

/** The branch under a cursor, with every default that is in use set. All else is shared. */
export function withDefaults(tree: AccessibleTree, cursor: Cursor = tree.root): Branch {
  let branch = cursor.data as Branch;
  for (const node of branch.schema.dataChildren) {
    if (canImply(node)) branch = branch.with(node, unlessVacant(completed(tree, cursor, node)));
  }
  return branch;
}

function canImply(node: DataSchema): boolean {
  if (!('dataChildren' in node)) return standInFor(node) !== undefined;
  let known = canImplyByNode.get(node);
  if (known === undefined) canImplyByNode.set(node, (known = node.dataChildren.some(canImply)));
  return known;
}

function completed(tree: AccessibleTree, parent: Cursor, node: DataSchema): Child | undefined {
  const stored = (parent.data as Branch).get(node);
  const child = stored === undefined ? tree.implied(parent, node) : stored;
  if (child instanceof Branch) return withDefaults(tree, new Cursor(node, child, parent));
  if (node.kind !== 'list' || child === undefined) return child;

  const entries = child as Entries<Branch>;
  const builder = new EntriesBuilder<Branch>(node);
  for (const [key, entry] of entries.entries()) {
    builder.add(withDefaults(tree, new Cursor(node, entry, parent, key)), entries.rankOf(key));
  }
  return builder.build();
}
