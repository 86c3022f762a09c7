// The retrieval modes of RFC 6243 3. Which defaults are in use is the accessible tree's rule.
import { Branch, type Child, type Entries, type Instance } from '../../yang/data/tree.js';
import type { DataSchema, ListSchema, Schema } from '../../yang/schema/schema.js';
import type { Value } from '../../yang/types/value.js';
import { AccessibleTree } from '../../yang/xpath/accessible-tree.js';
import { analyse } from '../../yang/xpath/analyse.js';
import { Cursor, type CursorSchema } from '../../yang/xpath/cursor.js';
import { mapped } from '../filters/derived-entries.js';
import {
  anywhereIn,
  mapChildren,
  mapInstances,
  unlessEmptied,
  withSlots,
} from '../filters/reshape.js';

export const holdsDefaults = anywhereIn((node) =>
  node.kind === 'leaf-list'
    ? node.defaults.length > 0
    : node.kind === 'leaf' && node.default !== undefined,
);

/** For a leaf-list: whether the value is one of its defaults. */
export function isDefault(node: DataSchema, value: Instance): boolean {
  if (node.kind === 'leaf-list') return node.defaults.includes(value as Value);
  return node.kind === 'leaf' && node.default === value;
}

/** Configuration with the defaults that are in use. Entries get theirs as they are read. */
export function withDefaultsInUse(schema: Schema, root: Branch): Branch {
  const tree = new AccessibleTree(schema, root, { state: false });
  return completed(tree, tree.root);
}

function completed(tree: AccessibleTree, at: Cursor): Branch {
  const branch = at.data as Branch;
  const slots = branch.schema.dataChildren.map((node) => {
    const stored = branch.get(node);
    if (!node.config || !holdsDefaults(node)) return stored;
    const child = stored === undefined ? tree.implied(at, node) : stored;
    if (child instanceof Branch) return unlessEmptied(completed(tree, new Cursor(node, child, at)));
    if (node.kind !== 'list' || child === undefined) return child;
    return mapped(
      child as Entries<Branch>,
      (entry, key) => completed(tree, new Cursor(node, entry, at, key)),
      isSelfContained(node) ? node : {},
    );
  });
  return withSlots(branch, slots);
}

const selfContained = new WeakMap<ListSchema, boolean>();

/** Whether an entry alone decides which of its defaults are in use: no `when` looks out of it. */
function isSelfContained(list: ListSchema): boolean {
  const isInEntry = (node: CursorSchema): boolean =>
    node === list || (node.kind !== 'root' && isInEntry(node.dataParent));
  const looksOut = (node: DataSchema): boolean =>
    node.whens.some(({ expression, context }) => {
      return !isInEntry(analyse(expression, context === 'self' ? node : node.dataParent).reach);
    }) ||
    ('dataChildren' in node && node.dataChildren.some(looksOut));
  let known = selfContained.get(list);
  if (known === undefined) {
    known = !list.dataChildren.some(looksOut);
    selfContained.set(list, known);
  }
  return known;
}

/** Without the nodes that have their default value. */
export function trimmed(branch: Branch): Branch {
  return mapChildren(branch, (node, child) => {
    if (!holdsDefaults(node)) return child;
    return hasDefaultValue(node, child) ? undefined : mapInstances(node, child, trimmed);
  });
}

export function hasDefaultValue(node: DataSchema, child: Child): boolean {
  if (node.kind !== 'leaf-list') return isDefault(node, child as Instance);
  const values = child as Entries<Value>;
  if (values.size !== node.defaults.length) return false;
  return [...values].every((value, index) =>
    node.orderedByUser ? value === node.defaults[index] : isDefault(node, value),
  );
}
