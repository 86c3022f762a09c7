import { Branch, type Child, type Entries } from '../../yang/data/tree.js';
import type { EntryKey } from '../../yang/data/entry-key.js';
import type { DataSchema, ListSchema } from '../../yang/schema/schema.js';
import type { Work } from '../../yang/work.js';
import { EntryList } from '../filters/derived-entries.js';
import { isDisplaced, type Slots, unlessEmptied } from '../filters/reshape.js';

/**
 * - `operational`: what a source reports is in effect. Its values win, and a configured entry that
 *   it leaves out of a list is dropped (RFC 8342 5.3).
 * - `running-and-state`: to what running has, a source adds only state. An entry or a presence
 *   container that running lacks is as reported, since its state makes no sense without the rest.
 * - `union`: for the answers of two sources.
 */
export type MergeRule = 'operational' | 'running-and-state' | 'union';

export function* merged(
  node: DataSchema,
  base: Child | undefined,
  reported: Child,
  rule: MergeRule,
): Work<Child | undefined> {
  const onlyState = rule === 'running-and-state' && node.config;
  const standsAlone = node.kind === 'list' || (node.kind === 'container' && node.presence);
  if (base === undefined && (standsAlone || !onlyState)) return reported;
  const below = node.config ? rule : 'union';
  if (node.kind === 'list') {
    const entries = base as Entries<Branch> | undefined;
    return yield* mergedList(node, entries, reported as Entries<Branch>, below);
  }
  if (!(reported instanceof Branch)) return onlyState ? base : reported;
  return unlessEmptied(yield* mergedBranch(base as Branch | undefined, reported, below));
}

function* mergedBranch(base: Branch | undefined, reported: Branch, rule: MergeRule): Work<Branch> {
  const { schema } = reported;
  const slots: Slots = schema.dataChildren.map((node) =>
    rule === 'operational' && isDisplaced(node, reported) ? undefined : base?.get(node),
  );
  for (const node of schema.dataChildren) {
    const child = reported.get(node);
    if (child !== undefined) slots[node.slot] = yield* merged(node, slots[node.slot], child, rule);
  }
  return new Branch(schema, slots, base?.annotations ?? reported.annotations);
}

function* mergedList(
  list: ListSchema,
  base: Entries<Branch> | undefined,
  reported: Entries<Branch>,
  rule: MergeRule,
): Work<Entries<Branch> | undefined> {
  const result = new EntryList<Branch>(list);
  const hasKeys = list.keys.length > 0;
  const keepsBase = base !== undefined && rule !== 'operational';
  const add = (key: EntryKey, entry: Branch) => result.add(hasKeys ? key : result.size + 1, entry);
  for (const [key, entry] of keepsBase ? base.entries() : []) {
    const news = hasKeys ? reported.get(key) : undefined;
    add(key, news ? yield* mergedBranch(entry, news, rule) : entry);
    yield;
  }
  for (const [key, entry] of reported.entries()) {
    const known = hasKeys ? base?.get(key) : undefined;
    if (!known) add(key, entry);
    else if (!keepsBase) add(key, yield* mergedBranch(known, entry, rule));
    yield;
  }
  return result.unlessEmpty;
}
