// What a page says about the rest of its list. It is metadata of its first entry (RFC 7952).
import { type DataPath, entryKeyOf } from '../../yang/data/path.js';
import {
  annotationTarget,
  Branch,
  type Child,
  Entries,
  type Entry,
  type RepeatedSchema,
} from '../../yang/data/tree.js';
import type { EntryKey } from '../../yang/data/entry-key.js';
import type { DataSchema } from '../../yang/schema/schema.js';
import type { Value } from '../../yang/types/value.js';
import { EntryList, mapped } from '../filters/derived-entries.js';
import { anywhereIn, mapChildren, mapInstances, withSlots } from '../filters/reshape.js';
import { PAGINATION_MODULE } from './request.js';

export type Marks = Partial<Record<'remaining' | 'previous' | 'next' | 'locale', Value>>;

function marked(branch: Branch, target: string, marks: Marks): Branch {
  const added = Object.entries(marks)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => [`${PAGINATION_MODULE}:${name}`, value] as const);
  if (added.length === 0) return branch;
  const own = new Map([...(branch.annotations?.get(target) ?? []), ...added]);
  return new Branch(branch.schema, branch.slots, new Map(branch.annotations).set(target, own));
}

/** `parent` with `page` as its list. */
export function withPage(parent: Branch, page: Entries, marks: Marks): Branch {
  const { schema: list } = page;
  const holding = (child?: Child) => withSlots(parent, parent.slots.with(list.slot, child));
  const [[first] = []] = page.entries();
  if (first === undefined) return holding(undefined);
  if (list.kind === 'leaf-list') return marked(holding(page), annotationTarget(list, first), marks);
  const markFirst = (entry: Branch, key: EntryKey) =>
    key === first ? marked(entry, annotationTarget(), marks) : entry;
  return holding(mapped(page as Entries<Branch>, markFirst));
}

/** `root` with the branch at `path` changed, if there is one. */
export function changedAt(
  root: Branch,
  [step, ...rest]: DataPath,
  change: (branch: Branch) => Branch,
): Branch {
  if (!step) return change(root);
  const below = (branch: Branch) => changedAt(branch, rest, change);
  const only = entryKeyOf(step);
  return mapChildren(root, (node, child) => {
    if (node !== step.node || only === undefined) {
      return node === step.node ? mapInstances(node, child, below) : child;
    }
    if (node.kind !== 'list') return child;
    return mapped(child as Entries<Branch>, (entry, key) => (key === only ? below(entry) : entry));
  });
}

const isRepeated = (node: DataSchema): node is RepeatedSchema =>
  node.kind === 'list' || node.kind === 'leaf-list';
const holdsLists = anywhereIn(isRepeated);

/** With at most `limit` entries in each list below. Entries are cut as they are written. */
export function withShortLists(branch: Branch, limit: number): Branch {
  const shorten = (inner: Branch) => withShortLists(inner, limit);
  let result = mapChildren(branch, (node, child) => {
    if (!holdsLists(node)) return child;
    return child instanceof Branch ? shorten(child) : mapInstances(node, child, shorten);
  });
  for (const list of result.slots) {
    if (!(list instanceof Entries) || list.size <= limit) continue;
    const page = new EntryList<Entry>(list.schema);
    for (const [key, entry] of list.entries()) if (page.add(key, entry).size === limit) break;
    result = withPage(result, page, { remaining: list.size - limit });
  }
  return result;
}
