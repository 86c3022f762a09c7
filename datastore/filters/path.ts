// A RESTCONF target resource as a filter.
import { Branch, type Child, type Entry } from '../../yang/data/tree.js';
import { type DataPath, entryKeyOf, findAt } from '../../yang/data/path.js';
import type { DataSchema } from '../../yang/schema/schema.js';
import { EntryList } from './derived-entries.js';
import type { Selector } from './filter.js';
import { isKey } from './reshape.js';

/** Selects the target of a path that is not empty, or only `fields` in it. */
export function pathSelectors(path: DataPath, fields?: readonly Selector[]): Selector[] {
  const [step, ...rest] = path;
  if (!step || !('slot' in step.node)) return [];
  const { node } = step;
  const key = entryKeyOf(step);
  const entry = key === undefined ? undefined : { key, values: step.keys };
  if (rest.length > 0) return [{ node, entry, children: pathSelectors(rest, fields) }];
  // An entry that is a target is there even if it has none of the fields.
  const keys = node.kind === 'list' ? node.keys.map((leaf) => ({ node: leaf })) : [];
  return [{ node, entry, children: fields && [...keys, ...fields] }];
}

/** A tree with `target` at `path`, and nothing else but the keys that `root` has on the way. */
export function onlyAt(root: Branch, path: DataPath, target: Child | undefined): Branch {
  const [step, ...rest] = path;
  if (!step) return target as Branch;
  const node = step.node as DataSchema;
  const key = entryKeyOf(step);
  let child = rest.length === 0 ? target : onlyAt(findAt(root, [step]) as Branch, rest, target);
  if (key !== undefined && (node.kind === 'list' || node.kind === 'leaf-list')) {
    child = new EntryList(node).add(key, child as Entry);
  }
  return new Branch(root.schema, keysOnly(root).slots.with(node.slot, child), root.annotations);
}

export function keysOnly({ schema, slots, annotations }: Branch): Branch {
  const kept = schema.dataChildren.map((node) => (isKey(node) ? slots[node.slot] : undefined));
  return new Branch(schema, kept, annotations);
}
