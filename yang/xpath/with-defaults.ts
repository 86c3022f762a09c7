import { Branch, type Child, type Entries, unlessVacant } from '../data/tree.js';
import { EntriesBuilder } from '../data/entries-builder.js';
import type { DataSchema } from '../schema/schema.js';
import type { NavigableTree } from './navigable-tree.js';
import { Cursor } from './cursor.js';
import { standInFor } from './defaults.js';

const canImplyByNode = new WeakMap<DataSchema, boolean>();

/** The branch under a cursor, with every default that is in use set. All else is shared. */
export function withDefaults(tree: NavigableTree, cursor: Cursor = tree.root): Branch {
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

function completed(tree: NavigableTree, parent: Cursor, node: DataSchema): Child | undefined {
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
