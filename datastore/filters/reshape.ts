// What the passes over a tree share. None of it asks a derived list to build its maps.
import { Branch, type Child, type Entries, heldBy } from '../../yang/data/tree.js';
import type { BranchSchema, DataSchema } from '../../yang/schema/schema.js';
import { mapped } from './derived-entries.js';

export type Slots = (Child | undefined)[];

export const isKey = (node: DataSchema): boolean => node.kind === 'leaf' && node.isKey;

/** A container that means nothing by itself (RFC 7950 7.5.1). */
export const isNonPresence = (node: { readonly kind: string }): boolean =>
  node.kind === 'container' && 'presence' in node && !node.presence;

/** Whether any child is set, other than a key. */
export function hasContent(schema: BranchSchema, slots: Readonly<Slots>): boolean {
  const keys = schema.kind === 'list' ? schema.keys.length : 0;
  return slots.findLastIndex((slot) => slot !== undefined) >= keys;
}

/** Whether the parent has a node of another case of one of the node's choices. */
export function isDisplaced(node: DataSchema, parent: Branch): boolean {
  return node.cases.some((own) =>
    own.parent.dataChildren.some(
      (other) => parent.get(other) !== undefined && !other.cases.includes(own),
    ),
  );
}

/** The same branch, if no slot differs. */
export function withSlots(branch: Branch, slots: Slots): Branch {
  if (slots.every((slot, index) => slot === branch.slots[index])) return branch;
  return new Branch(branch.schema, slots, branch.annotations && heldBy(slots, branch.annotations));
}

export function unlessEmptied(branch: Branch): Branch | undefined {
  const isVacant = isNonPresence(branch.schema) && !hasContent(branch.schema, branch.slots);
  return isVacant && !branch.annotationsOf() ? undefined : branch;
}

/** Replaces each child that is set. */
export function mapChildren(
  branch: Branch,
  map: (node: DataSchema, child: Child) => Child | undefined,
): Branch {
  const slots = branch.schema.dataChildren.map((node) => {
    const child = branch.get(node);
    return child === undefined ? undefined : map(node, child);
  });
  return withSlots(branch, slots);
}

/** Applies `map` to a container now, and to the entries of a list as they are read. */
export function mapInstances(
  node: DataSchema,
  child: Child,
  map: (branch: Branch) => Branch,
): Child | undefined {
  if (node.kind === 'list') return mapped(child as Entries<Branch>, map, map);
  return child instanceof Branch ? unlessEmptied(map(child)) : child;
}

/** Makes the test of whether a schema node, or one below it, has a property. It remembers. */
export function anywhereIn(has: (node: DataSchema) => boolean): (node: DataSchema) => boolean {
  const known = new WeakMap<DataSchema, boolean>();
  return function test(node): boolean {
    let answer = known.get(node);
    if (answer === undefined) {
      answer = has(node) || ('dataChildren' in node && node.dataChildren.some(test));
      known.set(node, answer);
    }
    return answer;
  };
}
