import { Branch, type Child } from '../../yang/data/branch.js';
import type { Entries } from '../../yang/data/entries.js';
import type { EntryKey } from '../../yang/data/entry-key.js';
import type { DataSchema, ListSchema } from '../../yang/schema/nodes.js';
import { listed } from '../filters/derived-entries.js';
import { hasContent, isKey, type Slots, unlessEmptied } from '../filters/reshape.js';
import type { Work } from '../filters/work.js';

/**
 * - `operational`: what a source reports is in effect. Its values win, and a configured entry that
 *   it leaves out of a list is dropped (RFC 8342 5.3).
 * - `running-and-state`: configuration is that of running, and a source adds only state, with the
 *   keys that lead to it.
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
  if (base === undefined && !onlyState) return reported;
  const below = node.config ? rule : 'union';
  if (node.kind === 'list') {
    const entries = base as Entries<Branch> | undefined;
    return yield* mergedList(node, entries, reported as Entries<Branch>, below);
  }
  if (!(reported instanceof Branch)) return onlyState && !isKey(node) ? base : reported;
  const branch = yield* mergedBranch(base as Branch | undefined, reported, below);
  return branch && unlessEmptied(branch);
}

function* mergedBranch(
  base: Branch | undefined,
  reported: Branch,
  rule: MergeRule,
): Work<Branch | undefined> {
  const { schema } = reported;
  const slots: Slots = schema.dataChildren.map((node) =>
    rule === 'operational' && isDisplaced(node, reported) ? undefined : base?.get(node),
  );
  for (const node of schema.dataChildren) {
    const child = reported.get(node);
    if (child !== undefined) slots[node.slot] = yield* merged(node, slots[node.slot], child, rule);
  }
  return base || hasContent(schema, slots) ? new Branch(schema, slots) : undefined;
}

function* mergedList(
  list: ListSchema,
  base: Entries<Branch> | undefined,
  reported: Entries<Branch>,
  rule: MergeRule,
): Work<Entries<Branch> | undefined> {
  const result = new Map<EntryKey, Branch>();
  for (const [key, entry] of rule === 'operational' || !base ? [] : base.entries()) {
    result.set(key, entry);
    yield;
  }
  for (const [key, entry] of reported.entries()) {
    const known = list.keys.length === 0 ? undefined : base?.get(key);
    const isAsReported = !known && rule !== 'running-and-state';
    const whole = isAsReported ? entry : yield* mergedBranch(known, entry, rule);
    if (whole) result.set(list.keys.length === 0 ? result.size + 1 : key, whole);
    yield;
  }
  return listed(list, result);
}

/** Whether the parent has a node of another case of one of the node's choices. */
export function isDisplaced(node: DataSchema, parent: Branch): boolean {
  return node.cases.some((own) =>
    own.parent.dataChildren.some(
      (other) => parent.get(other) !== undefined && !other.cases.includes(own),
    ),
  );
}
