// RESTCONF's `content` (RFC 8040 4.8.1), and the filters of <get-data> by property (RFC 8526 3.1.1).
import { Branch, type Child, Entries, type Entry, type Instance } from '../../yang/data/tree.js';
import type { DataSchema } from '../../yang/schema/schema.js';
import type { Work } from '../../yang/work.js';
import { EntryList } from './derived-entries.js';
import {
  anywhereIn,
  hasContent,
  isKey,
  isNonPresence,
  mapChildren,
  mapInstances,
  type Slots,
  withSlots,
} from './reshape.js';

/** Judges a node of configuration. `stored` is what the datastore holds in its place. */
export type ConfigTest = (
  node: DataSchema,
  instance: Instance,
  stored: Child | undefined,
) => boolean;

const holdsState = anywhereIn((node) => !node.config);

export function withoutState(branch: Branch): Branch {
  return mapChildren(branch, (node, child) => {
    if (!node.config) return undefined;
    return holdsState(node) ? mapInstances(node, child, withoutState) : child;
  });
}

/**
 * Keeps state, the configuration that passes `test`, and the ancestors of both with their keys.
 * Without a test, none passes.
 */
export function* withConfigWhere(branch: Branch, stored?: Branch, test?: ConfigTest): Work<Branch> {
  const slots: Slots = [...branch.slots];
  for (const node of branch.schema.dataChildren) {
    const child = branch.get(node);
    if (child === undefined || !node.config || isKey(node)) continue;
    const twin = stored?.get(node);
    if (!test && !holdsState(node)) slots[node.slot] = undefined;
    else if (!(child instanceof Entries)) slots[node.slot] = yield* kept(node, child, twin, test);
    else slots[node.slot] = yield* keptEntries(child, twin as Entries | undefined, test);
  }
  return withSlots(branch, slots);
}

function* keptEntries(
  entries: Entries,
  stored: Entries | undefined,
  test: ConfigTest | undefined,
): Work<Entries | undefined> {
  const { schema } = entries;
  const result = new EntryList(schema);
  for (const [key, entry] of entries.entries()) {
    const rest = yield* kept(schema, entry, test && stored?.get(key), test);
    if (rest !== undefined) result.add(key, rest as Entry);
    yield;
  }
  return result.unlessEmpty;
}

function* kept(
  node: DataSchema,
  instance: Instance,
  stored: Child | undefined,
  test: ConfigTest | undefined,
): Work<Instance | undefined> {
  const passes = !isNonPresence(node) && test?.(node, instance, stored);
  if (!(instance instanceof Branch)) return passes ? instance : undefined;
  const rest = yield* withConfigWhere(instance, stored as Branch | undefined, test);
  return passes || hasContent(rest.schema, rest.slots) ? rest : undefined;
}
