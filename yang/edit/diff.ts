import { AnyContent, Branch, Entries, type Entry, type Instance } from '../data/tree.js';
import type { EntryKey } from '../data/entry-key.js';
import { type DataPath, stepToEntry } from '../data/path.js';
import type { Edit, Placement } from './edit.js';
import { movedKeys } from './moves.js';

/** One difference, at the highest node that shows it. Only a leaf or anydata is updated. */
export interface Change {
  readonly kind: 'create' | 'delete' | 'update' | 'move';
  readonly path: DataPath;
  readonly before?: Instance;
  readonly after?: Instance;
  /** For a move, and for an entry of a user-ordered list that is created before its end. */
  readonly placement?: Placement;
}

/**
 * What turns `before` into `after`, in an order in which it can be applied. Shared subtrees are
 * skipped, so the cost is that of the changes. Annotations are not compared.
 */
export function* diff(before: Branch, after: Branch, path: DataPath = []): Generator<Change, void> {
  if (before === after) return;
  const changed = before.schema.dataChildren.filter((node) => before.get(node) !== after.get(node));
  // What goes comes first: creating a node of another case would take it away unasked.
  const gone = changed.filter((node) => after.get(node) === undefined);
  for (const node of [...gone, ...changed.filter((node) => after.get(node) !== undefined)]) {
    if (node.kind === 'list' || node.kind === 'leaf-list') {
      const none = new Entries(node);
      yield* diffEntries(before.get(node) ?? none, after.get(node) ?? none, path);
    } else {
      const [was, is] = [before.get(node), after.get(node)] as (Instance | undefined)[];
      yield* diffInstances(was, is, [...path, { node }]);
    }
  }
}

export function editFor({ kind, path, after, placement }: Change): Edit {
  if (kind === 'delete') return { operation: 'delete', path };
  if (kind === 'move') return { operation: 'move', path, placement };
  return { operation: kind === 'create' ? 'create' : 'replace', path, content: after, placement };
}

export const sameData = (a: Branch, b: Branch): boolean => diff(a, b).next().done === true;

function* diffInstances(
  before: Instance | undefined,
  after: Instance | undefined,
  path: DataPath,
): Generator<Change, void> {
  if (before === undefined) yield { kind: 'create', path, after };
  else if (after === undefined) yield { kind: 'delete', path, before };
  else if (before instanceof Branch) yield* diff(before, after as Branch, path);
  else if (!(before instanceof AnyContent && before.equals(after as AnyContent))) {
    yield { kind: 'update', path, before, after };
  }
}

function* diffEntries(before: Entries, after: Entries, parent: DataPath): Generator<Change, void> {
  const { schema } = after;
  const pathTo = (key: EntryKey, entry: Entry) => [...parent, stepToEntry(schema, key, entry)];
  const created: EntryKey[] = [];
  for (const [key, was, is] of before.differences(after)) {
    if (was === undefined && schema.orderedByUser) created.push(key);
    else if (was === undefined) yield { kind: 'create', path: pathTo(key, is as Entry), after: is };
    else if (is === undefined) yield { kind: 'delete', path: pathTo(key, was), before: was };
    else yield* diffInstances(was, is, pathTo(key, was));
  }
  if (!schema.orderedByUser) return;

  // In their final order, each entry follows one that is already in its place.
  const moved = movedKeys(before, after);
  const placed = [...created, ...moved]
    .map((key) => ({ key, index: after.indexOf(key) }))
    .sort((a, b) => a.index - b.index);
  const lastUnappended = placed.findLastIndex(
    ({ key, index }, at) => moved.has(key) || after.size - index !== placed.length - at,
  );
  for (const [at, { key, index }] of placed.entries()) {
    const entry = after.get(key) as Entry;
    const placement = at > lastUnappended ? undefined : placementAt(after, index);
    yield {
      kind: moved.has(key) ? 'move' : 'create',
      path: pathTo(key, entry),
      after: entry,
      placement,
    };
  }
}

function placementAt(entries: Entries, index: number): Placement {
  const previous = entries.keyAt(index - 1);
  if (previous === undefined) return { where: 'first' };
  const entry = entries.get(previous) as Entry;
  return { where: 'after', point: entry instanceof Branch ? entry.keyValues : [entry] };
}
