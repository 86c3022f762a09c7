// A tree that was built anew shares nothing with the one before it, so every comparison of the two
// would be a full walk. This walks them once, in slices.
import { changedTargets } from '../../yang/data/annotations.js';
import { AnyContent, Branch, type Child, Entries, type Entry } from '../../yang/data/tree.js';
import type { Work } from '../../yang/work.js';

/** The data of `tree`, made of the nodes of `base` wherever they are the same. */
export function* reshared(base: Branch, tree: Branch): Work<Branch> {
  const slots = [...tree.slots];
  for (const [slot, is] of tree.slots.entries()) {
    const was = base.slots[slot];
    if (typeof is === 'object' && was !== undefined) slots[slot] = yield* resharedChild(was, is);
  }
  const isSame = slots.every((child, slot) => child === base.slots[slot]);
  const isAnnotatedAlike = changedTargets(base.annotations, tree.annotations).length === 0;
  return isSame && isAnnotatedAlike ? base : new Branch(tree.schema, slots, tree.annotations);
}

function* resharedChild(was: Child, is: Child): Work<Child> {
  if (was instanceof Branch && is instanceof Branch) return yield* reshared(was, is);
  if (was instanceof Entries && is instanceof Entries) return yield* resharedEntries(was, is);
  return was instanceof AnyContent && is instanceof AnyContent && was.equals(is) ? was : is;
}

function* resharedEntries(base: Entries, list: Entries): Work<Entries> {
  let result = base;
  for (const [key, was, is] of base.differences(list)) {
    if (is === undefined) result = result.delete(key);
    else
      result = result.set(key, was === undefined ? is : ((yield* resharedChild(was, is)) as Entry));
    yield;
  }
  if (!list.schema.orderedByUser) return result;
  let index = 0;
  for (const [key] of list.entries()) {
    result = result.move(key, index++);
    yield;
  }
  return result;
}
