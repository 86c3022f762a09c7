import type { BranchSchema, DataSchema, RootSchema } from '../schema/schema.js';
import type { Mutable } from './units.js';

/** One empty array serves every node. */
export const NONE: readonly never[] = Object.freeze([]);

export function emptyParent(): Omit<RootSchema, 'kind'> {
  const dataChild = () => undefined;
  return { children: NONE, dataChildren: NONE, operations: NONE, notifications: NONE, dataChild };
}

/** Gives each child its slot, and the branch its `dataChild`. */
export function setDataChildren(
  branch: Mutable<BranchSchema>,
  dataChildren: readonly DataSchema[],
): void {
  dataChildren.forEach((child: Mutable<DataSchema>, slot) => (child.slot = slot));
  branch.dataChildren = dataChildren;
  // Made on first use: most of a vendor's schema is never visited.
  let index: Map<string, DataSchema[]> | undefined;
  branch.dataChild = (moduleName, name) => {
    index ??= indexByName(dataChildren);
    for (const child of index.get(name) ?? NONE) if (child.module.name === moduleName) return child;
    return undefined;
  };
}

function indexByName(nodes: readonly DataSchema[]): Map<string, DataSchema[]> {
  const index = new Map<string, DataSchema[]>();
  for (const node of nodes) index.set(node.name, [...(index.get(node.name) ?? []), node]);
  return index;
}
