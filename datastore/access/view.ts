import { Branch, Entries, type Entry } from '../../yang/data/tree.js';
import { type EntryKey, keyOfValues } from '../../yang/data/entry-key.js';
import { stepToEntry } from '../../yang/data/path.js';
import { atOnce, type Work } from '../../yang/work.js';
import { EntryList, inListOrder, mapped } from '../filters/derived-entries.js';
import { type Slots, unlessEmptied, withSlots } from '../filters/reshape.js';
import type { EntryPattern, Scope } from './scope.js';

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

function* readableEntries(entries: Entries, parent: Scope): Work<Entries | undefined> {
  const { schema } = entries;
  const usual = parent.child(schema);
  const patterns = parent.entryPatterns(schema).filter(({ rule }) => rule.operations.has('read'));
  if (usual.permitsAll('read') && patterns.every(({ rule }) => rule.permits)) return entries;
  if (!usual.isReadable && patterns.every(({ rule }) => !rule.permits)) return undefined;

  const keys = patterns.map(onlyKeyOf);
  const isShort = entries.size <= Math.max(LONGEST_EAGER, keys.length);
  if (isShort || !keys.every((key) => key !== undefined)) {
    return yield* eachReadable(entries, entries.entries(), parent);
  }
  const named = inListOrder(entries, new Set(keys)).map((key): [EntryKey, Entry] => {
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
