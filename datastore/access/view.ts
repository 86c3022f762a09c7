import type { Branch, Child } from '../../yang/data/branch.js';
import { Entries, type Entry } from '../../yang/data/entries.js';
import { type EntryKey, keyOfValues } from '../../yang/data/entry-key.js';
import { stepToEntry } from '../../yang/data/path.js';
import type { DataSchema } from '../../yang/schema/nodes.js';
import { inListOrder, listed, mapped } from '../filters/derived-entries.js';
import { mapChildren, unlessEmptied } from '../filters/reshape.js';
import type { EntryPattern, Scope } from './scope.js';

/**
 * What may be read of a branch (RFC 8341 3.2.4). All that is wholly readable is shared, and a list
 * costs as much as the rules that name its entries, unless one of them leaves a key open.
 */
export function readableView(branch: Branch, scope: Scope): Branch {
  if (scope.permitsAll('read')) return branch;
  return mapChildren(branch, (node, child) =>
    child instanceof Entries
      ? readableEntries(child, scope)
      : readableInstance(node, child, scope.child(node)),
  );
}

function readableInstance<T extends Child>(node: DataSchema, instance: T, scope: Scope) {
  if (!scope.isReadable) return undefined;
  if (node.kind !== 'container' && node.kind !== 'list') return instance;
  return unlessEmptied(readableView(instance as Branch, scope)) as T | undefined;
}

function onlyKeyOf({ keys, position }: EntryPattern): EntryKey | undefined {
  return position ?? (keys.every((key) => key !== undefined) ? keyOfValues(keys) : undefined);
}

function readableEntries(entries: Entries, parent: Scope): Entries | undefined {
  const { schema } = entries;
  const usual = parent.child(schema);
  const patterns = parent.entryPatterns(schema).filter(({ rule }) => rule.operations.has('read'));
  if (usual.permitsAll('read') && patterns.every(({ rule }) => rule.permits)) return entries;

  const viewOf = <T extends Entry>(key: EntryKey, entry: T) =>
    readableInstance(schema, entry, parent.enter(stepToEntry(schema, key, entry)));
  const collect = (candidates: Iterable<[EntryKey, Entry]>) => {
    const readable = new Map<EntryKey, Entry>();
    for (const [key, entry] of candidates) {
      const view = viewOf(key, entry);
      if (view !== undefined) readable.set(key, view);
    }
    return listed(schema, readable);
  };
  const keys = patterns.map(onlyKeyOf);
  if (!keys.every((key) => key !== undefined) || keys.length >= entries.size) {
    return collect(entries.entries());
  }
  const named = inListOrder(entries, new Set(keys));
  if (!usual.isReadable) return collect(named.map((key) => [key, entries.get(key) as Entry]));

  const hidden = named.filter((key) => viewOf(key, entries.get(key) as Entry) === undefined);
  const rest = hidden.reduce((remaining, key) => remaining.delete(key), entries);
  if (schema.kind === 'leaf-list') return rest;
  return mapped(rest as Entries<Branch>, (entry, key) => viewOf(key, entry) as Branch, usual);
}
