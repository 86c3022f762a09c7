import { EntriesBuilder } from '../../../yang/data/entries-builder.js';
import { type DataPath, entryKeyOf, type PathPattern } from '../../../yang/data/path.js';
import { Branch, type Child, emptySlots, Entries, type Entry } from '../../../yang/data/tree.js';
import type { DataSchema } from '../../../yang/schema/schema.js';
import type { Value } from '../../../yang/types/value.js';
import type { Work } from '../../../yang/work.js';
import { isOpen } from '../language/paths.js';

/** Only what the path names, with the keys that lead there. Undefined if that is nothing. */
export function* narrow(branch: Branch, [step, ...rest]: PathPattern): Work<Branch | undefined> {
  if (!step) return branch;
  const node = step.node as DataSchema;
  let child: Child | undefined = branch.get(node);
  if (child instanceof Entries && (step.keys || rest.length > 0)) {
    const kept = new EntriesBuilder(child.schema);
    const entries: Iterable<Entry | undefined> = isOpen(step)
      ? child
      : [child.get(entryKeyOf(step as DataPath[number]) ?? '')];
    for (const entry of entries) {
      const differs = (key: Value | undefined, at: number) =>
        key !== undefined && key !== (entry as Branch).slots[at];
      if (!(entry instanceof Branch)) {
        if (entry !== undefined) kept.add(entry);
      } else if (!step.keys?.some(differs)) {
        const part = yield* narrow(entry, rest);
        if (part) kept.add(part);
      }
      yield;
    }
    child = kept.size > 0 ? yield* kept.buildInSlices() : undefined;
  } else if (child instanceof Branch) {
    child = yield* narrow(child, rest);
  }
  if (child === undefined) return undefined;
  const slots = Object.assign(emptySlots(branch.schema), branch.keyValues, { [node.slot]: child });
  return new Branch(branch.schema, slots);
}

/** Every value at a path that ends in a leaf or a leaf-list, whatever the keys on the way. */
export function* valuesBelow(
  from: Child | undefined,
  nodes: readonly DataSchema[],
  depth = 0,
): Generator<Value, void> {
  const node = nodes[depth];
  if (from instanceof Entries) {
    for (const entry of from) yield* valuesBelow(entry, nodes, depth);
  } else if (from instanceof Branch) {
    if (node) yield* valuesBelow(from.get(node), nodes, depth + 1);
  } else if (from !== undefined) {
    yield from as Value;
  }
}
