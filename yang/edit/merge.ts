import { changedTargets, mergedAnnotations } from '../data/annotations.js';
import {
  AnyContent,
  Branch,
  type Child,
  Entries,
  type Entry,
  heldBy,
  type Instance,
  unlessVacant,
} from '../data/tree.js';
import { EntriesBuilder } from '../data/entries-builder.js';
import type { DataSchema } from '../schema/schema.js';
import type { Work } from '../work.js';

/** So many entries are merged in one step. */
const BATCH = 2048;

/** Sets a child; if it is in a case, the other cases of its choices go (RFC 7950 7.9). */
export function writeChild(parent: Branch, node: DataSchema, value: Child | undefined): Branch {
  let result = parent.with(node, value);
  if (result === parent || unlessVacant(value) === undefined) return result;
  for (const chosen of node.cases) {
    for (const other of chosen.parent.dataChildren) {
      if (!other.cases.includes(chosen)) result = result.with(other, undefined);
    }
  }
  return result;
}

/** RFC 6241 7.2 `merge`. What only one side has is shared, and no change returns `base` itself. */
export function mergeBranches(base: Branch, addition: Branch): Branch {
  // Rival cases are cleared first, so that two cases in `addition` stay for validation to refuse.
  let result = base;
  const written = addition.schema.dataChildren.filter((node) => addition.get(node) !== undefined);
  for (const node of written) {
    if (node.cases.length > 0) result = writeChild(result, node, addition.get(node));
  }
  for (const node of written) {
    result = result.with(node, mergeChildren(base.get(node), addition.get(node) as Child));
  }
  if (!base.annotations && !addition.annotations) return result;
  const all = new Map(base.annotations);
  for (const [target, added] of addition.annotations ?? []) {
    all.set(target, mergedAnnotations(all.get(target), added) ?? added);
  }
  const table = heldBy(result.slots, all);
  const isSame = changedTargets(result.annotations, table).length === 0;
  return isSame ? result : new Branch(result.schema, result.slots, table);
}

/** `mergeBranches`, which yields within the long lists that lie outside any list or choice. */
export function* mergeInSlices(base: Branch, addition: Branch): Work<Branch> {
  for (const node of addition.schema.dataChildren) {
    const [present, added] = [base.get(node), addition.get(node)];
    if (node.cases.length > 0 || !node.config) continue;
    if (node.kind === 'leaf-list' && addition.annotations) continue;
    if (present instanceof Branch && added instanceof Branch) {
      base = base.with(node, yield* mergeInSlices(present, added));
    } else if (present instanceof Entries && added instanceof Entries && added.size > BATCH) {
      base = base.with(node, yield* mergeLongList(present, added));
    } else continue;
    addition = addition.with(node, undefined);
  }
  return mergeBranches(base, addition);
}

function* mergeLongList(base: Entries, addition: Entries): Work<Entries> {
  let batch = new EntriesBuilder(addition.schema);
  for (const entry of addition) {
    batch.add(entry);
    if (batch.size < BATCH) continue;
    base = mergeChildren(base, batch.build()) as Entries;
    batch = new EntriesBuilder(addition.schema);
    yield;
  }
  return mergeChildren(base, batch.build()) as Entries;
}

export function mergeInstances(base: Instance | undefined, addition: Instance): Instance {
  if (base instanceof Branch && addition instanceof Branch) return mergeBranches(base, addition);
  const same =
    base instanceof AnyContent && addition instanceof AnyContent && base.equals(addition);
  return same ? base : addition;
}

function mergeChildren(base: Child | undefined, addition: Child): Child {
  if (!(addition instanceof Entries)) return mergeInstances(base as Instance | undefined, addition);
  if (!(base instanceof Entries)) return addition;
  return base.merge(addition, (present, added) => mergeInstances(present, added) as Entry);
}
