import { Branch, type Child, type Entries } from '../../yang/data/tree.js';
import { mapped } from './derived-entries.js';
import { isKey, mapChildren } from './reshape.js';

/**
 * Keeps `levels` levels, of which the child is the first (RFC 8040 4.8.2, RFC 8526 3.1.1). An entry
 * keeps its keys, and a container at the last level stays, empty.
 */
export function cutToDepth(child: Child, levels: number): Child {
  if (levels === Infinity) return child;
  if (child instanceof Branch) return cutBranch(child, levels);
  const isList = typeof child === 'object' && child && 'schema' in child;
  if (!isList || child.schema.kind !== 'list') return child;
  return mapped(child as Entries<Branch>, (entry) => cutBranch(entry, levels));
}

function cutBranch(branch: Branch, levels: number): Branch {
  return mapChildren(branch, (node, child) =>
    levels > 1 || isKey(node) ? cutToDepth(child, levels - 1) : undefined,
  );
}
