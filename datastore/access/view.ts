import { Branch, Entries, type Entry } from '../../yang/data/tree.js';
import { type EntryKey, keyOfValues } from '../../yang/data/entry-key.js';
import { stepToEntry } from '../../yang/data/path.js';
import { atOnce, type Work } from '../../yang/work.js';
import { EntryList, inListOrder, mapped } from '../filters/derived-entries.js';
import { type Slots, unlessEmptied, withSlots } from '../filters/reshape.js';
import type { EntryPattern } from './rule-index.js';
import type { Scope } from './scope.js';

/** A list this short is done now, so that a long list inside it can be done in slices. */
const LONGEST_EAGER = 16;

/**
 * What may be read of a branch (RFC 8341 3.2.4). All that is wholly readable is shared, and a list
 * costs as much as the rules that name its entries, unless one of them leaves a key open.
 */
export function* readableView(branch: Branch, scope: Scope): Work<Branch> {
  const slots: Slots = [...branch.slots];
  for (const node of branch.schema.dataChildren) {
    const child = slots[node.slot];
    if (child === undefined) continue;
    const inner = scope.child(node);
    if (child instanceof Entries) slots[node.slot] = yield* readableEntries(child, scope);
    else if (!inner.isReadable) slots[node.slot] = undefined;
    else if (child instanceof Branch && !inner.permitsAll('read')) {
      slots[node.slot] = unlessEmptied(yield* readableView(child, inner));
    }
  }
  return withSlots(branch, slots);
}

function onlyKeyOf({ keys, position }: EntryPattern): EntryKey | undefined {
  return position ?? (keys.every((key) => key !== undefined) ? keyOfValues(keys) : undefined);
}

/** What the rules that name some entries of a list say about reading. */
interface Exceptions {
  readonly permitAll: boolean;
  readonly denyAll: boolean;
  /** Undefined if a rule leaves a key open. */
  readonly keys: ReadonlySet<EntryKey> | undefined;
}

/** An inner list is met once in every outer entry. */
const knownExceptions = new WeakMap<readonly EntryPattern[], Exceptions>();

function exceptionsOf(all: readonly EntryPattern[]): Exceptions {
  let exceptions = knownExceptions.get(all);
  if (exceptions) return exceptions;
  const patterns = all.filter(({ rule }) => rule.operations.has('read'));
  const keys = patterns.map(onlyKeyOf);
  exceptions = {
    permitAll: patterns.every(({ rule }) => rule.permits),
    denyAll: patterns.every(({ rule }) => !rule.permits),
    keys: keys.every((key) => key !== undefined) ? new Set(keys) : undefined,
  };
  knownExceptions.set(all, exceptions);
  return exceptions;
}

function* readableEntries(entries: Entries, parent: Scope): Work<Entries | undefined> {
  const { schema } = entries;
  const usual = parent.child(schema);
  const { permitAll, denyAll, keys } = exceptionsOf(parent.entryPatterns(schema));
  if (usual.permitsAll('read') && permitAll) return entries;
  if (!usual.isReadable && denyAll) return undefined;

  if (!keys || entries.size <= Math.max(LONGEST_EAGER, keys.size)) {
    return yield* eachReadable(entries, entries.entries(), parent);
  }
  const named = inListOrder(entries, keys).map((key): [EntryKey, Entry] => {
    return [key, entries.get(key) as Entry];
  });
  const views = yield* eachReadable(entries, named, parent);
  if (!usual.isReadable) return views;

  const rest = named.reduce((all, [key]) => (views?.has(key) ? all : all.delete(key)), entries);
  if (schema.kind === 'leaf-list') return rest;
  const isWhole = usual.permitsAll('read');
  const viewOf = (entry: Branch, key: EntryKey) =>
    (views?.get(key) as Branch | undefined) ??
    (isWhole ? entry : atOnce(readableView(entry, usual)));
  return mapped(rest as Entries<Branch>, viewOf, usual);
}

function* eachReadable(
  { schema }: Entries,
  candidates: Iterable<[EntryKey, Entry]>,
  parent: Scope,
): Work<Entries | undefined> {
  const readable = new EntryList(schema);
  for (const [key, entry] of candidates) {
    const scope = parent.enter(stepToEntry(schema, key, entry));
    const isWhole = !(entry instanceof Branch) || scope.permitsAll('read');
    if (scope.isReadable) readable.add(key, isWhole ? entry : yield* readableView(entry, scope));
    yield;
  }
  return readable.unlessEmpty;
}
