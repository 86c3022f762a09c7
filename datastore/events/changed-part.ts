// Makes an on-change update cost what the commit changed, whatever the filter and the rules cost on
// the whole datastore: both run only on the entries that differ.
import { Branch, type Child, emptySlots, type Entries, heldBy } from '../../yang/data/tree.js';
import type { BranchSchema, DataSchema } from '../../yang/schema/schema.js';
import type { Work } from '../../yang/work.js';
import { EntryList } from '../filters/derived-entries.js';
import { demandBelow, type Selector } from '../filters/filter.js';
import { isNonPresence, unlessEmptied } from '../filters/reshape.js';

type Pair<T> = readonly [before: T, after: T];

const isKeyless = (node: DataSchema) => node.kind === 'list' && node.keys.length === 0;

/** gNMI 2.1.1: it is sent whole, whatever changes in it. */
export const isAtomic = (node: DataSchema): boolean =>
  node.extensions.some(
    ({ module, name }) => module === 'openconfig-extensions' && name === 'telemetry-atomic',
  );

/** A change in a list without keys is sent as its whole parent. */
export const canBeThinned = (schema: BranchSchema): boolean => !schema.dataChildren.some(isKeyless);

/**
 * Both trees without what they share. It goes down through non-presence containers that no test
 * looks at, and keeps an entry whole, since whether it is selected may depend on any part of it.
 * So a container may be missing from one side only because it was thinned out.
 */
export function* changedPart(
  before: Branch,
  after: Branch,
  demand: readonly Selector[] | undefined,
): Work<Pair<Branch>> {
  const { schema } = after;
  const [older, newer] = [emptySlots(schema), emptySlots(schema)];
  for (const node of schema.dataChildren) {
    const selectors = demand?.filter((selector) => selector.node === node);
    const [was, is] = [before.get(node), after.get(node)];
    if (was === is || selectors?.length === 0) continue;
    [older[node.slot], newer[node.slot]] =
      was === undefined || is === undefined ? [was, is] : yield* inChild(node, was, is, selectors);
  }
  const part = ({ annotations }: Branch, slots: Branch['slots']) =>
    new Branch(schema, slots, annotations && heldBy(slots, annotations));
  return [part(before, older), part(after, newer)];
}

function* inChild(
  node: DataSchema,
  was: Child,
  is: Child,
  selectors: readonly Selector[] | undefined,
): Work<Pair<Child | undefined>> {
  // A leaf-list stays whole: to gNMI it is one value.
  if (node.kind === 'list') return yield* inEntries(was as Entries, is as Entries);
  const isPlain = isNonPresence(node) && !isAtomic(node) && !selectors?.some(({ test }) => test);
  if (!(isPlain && is instanceof Branch && canBeThinned(is.schema))) return [was, is];
  const [before, after] = yield* changedPart(
    was as Branch,
    is,
    selectors && demandBelow(selectors),
  );
  return [unlessEmptied(before), unlessEmptied(after)];
}

const isEmpty = (items: Iterable<unknown>) => items[Symbol.iterator]().next().done === true;

function* inEntries(before: Entries, after: Entries): Work<Pair<Entries | undefined>> {
  const { schema } = after;
  // An entry's place is told by its neighbour, which need not have changed.
  if (schema.orderedByUser) {
    const isSame = isEmpty(before.differences(after)) && isEmpty(before.rankDifferences(after));
    return isSame ? [undefined, undefined] : [before, after];
  }
  const [older, newer] = [new EntryList(schema), new EntryList(schema)];
  for (const [key, was, is] of before.differences(after)) {
    if (was !== undefined) older.add(key, was);
    if (is !== undefined) newer.add(key, is);
    yield;
  }
  return [older.unlessEmpty, newer.unlessEmpty];
}
