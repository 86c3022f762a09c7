// The part of RFC 7950 7.6.1 and 7.7.2 that needs no XPath. `NavigableTree` adds `when` to it.
import { Branch, type Child } from '../data/tree.js';
import { EntriesBuilder } from '../data/entries-builder.js';
import type { CaseSchema, ContainerSchema, DataSchema, LeafListSchema } from '../schema/schema.js';

const standIns = new WeakMap<DataSchema, Child>();

/** What stands for an absent node if nothing rules it out: its defaults, or an empty container. */
export function standInFor(node: DataSchema): Child | undefined {
  if (node.kind === 'leaf') return node.default;
  if (node.kind === 'container') return node.presence ? undefined : sharedStandIn(node);
  return node.kind === 'leaf-list' && node.defaults.length > 0 ? sharedStandIn(node) : undefined;
}

function sharedStandIn(node: ContainerSchema | LeafListSchema): Child {
  let standIn = standIns.get(node);
  if (!standIn) standIns.set(node, (standIn = makeStandIn(node)));
  return standIn;
}

function makeStandIn(node: ContainerSchema | LeafListSchema): Child {
  if (node.kind === 'container') return new Branch(node);
  const builder = new EntriesBuilder(node);
  for (const value of node.defaults) builder.add(value);
  return builder.build();
}

/** RFC 7950 7.9.3: each case has a node that is set, or is the default of a choice with none. */
export function casesAreInUse(
  cases: readonly CaseSchema[],
  isSet: (node: DataSchema) => boolean,
): boolean {
  return cases.every(
    (branch) =>
      branch.dataChildren.some(isSet) ||
      (branch.parent.defaultCase === branch && !branch.parent.dataChildren.some(isSet)),
  );
}
