// For the modules of the protocols, in which no two siblings share a name.
import { Branch, type Child, emptySlots } from '../../yang/data/tree.js';
import type { BranchSchema, DataSchema } from '../../yang/schema/schema.js';

const find = (parent: BranchSchema, name: string) =>
  parent.dataChildren.find((child) => child.name === name);

export function childNamed(parent: BranchSchema, name: string): DataSchema {
  const node = find(parent, name);
  if (!node) throw new Error(`The schema lacks the node "${name}".`);
  return node;
}

/** `T` is the type that the module gives it. Undefined also if the schema has no such child. */
export function valueIn<T extends Child>(branch: Branch | undefined, name: string): T | undefined {
  const node = branch && find(branch.schema, name);
  return node && (branch.get(node) as T | undefined);
}

export const withChild = (branch: Branch, name: string, child: Child | undefined): Branch =>
  branch.with(childNamed(branch.schema, name), child);

/** The children of `source` as those of `target`, which uses the same groupings. */
export function transplanted(source: Branch, target: BranchSchema): Branch {
  const slots = emptySlots(target);
  for (const node of target.dataChildren) {
    const child = valueIn(source, node.name);
    const isContainer = child instanceof Branch && node.kind === 'container';
    slots[node.slot] = isContainer ? transplanted(child, node) : child;
  }
  return new Branch(target, slots);
}
