import type { Entries } from '../data/tree.js';
import { compareKeys } from '../data/sorted-map.js';
import type { DataSchema } from '../schema/schema.js';
import type { NavigableTree } from './navigable-tree.js';
import type { Cursor } from './cursor.js';
import { standInFor } from './defaults.js';

/** Sorts in place, and returns the nodes without duplicates. */
export function inDocumentOrder(nodes: Cursor[], tree: NavigableTree): Cursor[] {
  if (nodes.length < 2) return nodes;
  nodes.sort((a, b) => compare(a, b, tree));
  return nodes.filter((node, index) => index === 0 || !node.isSame(nodes[index - 1]));
}

function compare(a: Cursor, b: Cursor, tree: NavigableTree): number {
  tree.spend(1);
  const deeper = a.depth - b.depth;
  return compareAtOneDepth(ancestor(a, deeper), ancestor(b, -deeper), tree) || deeper;
}

function ancestor(node: Cursor, levels: number): Cursor {
  return levels > 0 && node.parent ? ancestor(node.parent, levels - 1) : node;
}

function compareAtOneDepth(a: Cursor, b: Cursor, tree: NavigableTree): number {
  if (a === b || !a.parent || !b.parent) return 0;
  const above = compareAtOneDepth(a.parent, b.parent, tree);
  if (above !== 0) return above;
  if (a.schema !== b.schema) return slotOf(a) - slotOf(b);
  if (a.key === b.key || a.key === undefined || b.key === undefined) return 0;

  tree.tracer?.readOrder(a);
  tree.tracer?.readOrder(b);
  const list = a.schema as DataSchema;
  const entries = (a.parent.branch?.get(list) ?? standInFor(list)) as Entries | undefined;
  return compareKeys(entries?.rankOf(a.key) ?? a.key, entries?.rankOf(b.key) ?? b.key);
}

/** An operation or notification follows its parent's data. */
const slotOf = ({ schema }: Cursor) => ('slot' in schema ? schema.slot : Number.MAX_SAFE_INTEGER);
