// For the modules of the protocols, in which no two siblings share a name.
import { Branch, type Child, emptySlots } from '../../yang/data/tree.js';
import { YangError } from '../../yang/error.js';
import type { BranchSchema, DataSchema } from '../../yang/schema/schema.js';

export const findChild = (parent: BranchSchema, name: string) =>
  parent.dataChildren.find((child) => child.name === name);

/** For a request that needs a node which a deviation, or a vendor's copy of a module, took away. */
export function withdrawn(name: string): YangError {
  const message = `This needs the node "${name}", which the loaded modules do not support.`;
  return new YangError({ tag: 'operation-not-supported', message });
}

export function childNamed(parent: BranchSchema, name: string): DataSchema {
  const node = findChild(parent, name);
  if (!node) throw withdrawn(name);
  return node;
}

/** `T` is the type that the module gives it. Undefined also if the schema has no such child. */
export function valueIn<T extends Child>(branch: Branch | undefined, name: string): T | undefined {
  const node = branch && findChild(branch.schema, name);
  return node && (branch.get(node) as T | undefined);
}

/** Leaves the branch as it is if the schema has no such child. */
export function withChild(branch: Branch, name: string, child: Child | undefined): Branch {
  const node = findChild(branch.schema, name);
  return node ? branch.with(node, child) : branch;
}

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
