import { changedTargets, childAtTarget, withAnnotations } from '../data/annotations.js';
import {
  type Annotations,
  annotationTarget,
  AnyContent,
  Branch,
  emptySlots,
  Entries,
  type Entry,
  type Instance,
} from '../data/tree.js';
import type { EntryKey } from '../data/entry-key.js';
import { type DataPath, entryKeyOf, type PathStep, stepToEntry } from '../data/path.js';
import type { DataSchema } from '../schema/schema.js';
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
  /** Of `before` and of `after`. Those of a branch are in it as well. */
  readonly oldAnnotations?: Annotations;
  readonly annotations?: Annotations;
}

/** Only a node's annotations differ. Of a branch, `before` and `after` hold no more than its keys. */
export interface AnnotationChange extends Omit<Change, 'kind'> {
  readonly kind: 'annotate';
}

type Changes = Generator<Change | AnnotationChange, void>;

/**
 * What turns `before` into `after`, in an order in which it can be applied. Shared subtrees are
 * skipped, so the cost is that of the changes. Annotations are not compared.
 */
export function diff(before: Branch, after: Branch, path: DataPath = []): Generator<Change, void> {
  return diffBranches(before, after, path, false) as Generator<Change, void>;
}

/** Like `diff`, with the nodes of which only the annotations differ. */
export function diffWithAnnotations(before: Branch, after: Branch, path: DataPath = []): Changes {
  return diffBranches(before, after, path, true);
}

function* diffBranches(before: Branch, after: Branch, path: DataPath, annotates: boolean): Changes {
  if (before === after) return;
  const isAnnotated = before.annotations !== undefined || after.annotations !== undefined;
  const changed = before.schema.dataChildren.filter((node) => before.get(node) !== after.get(node));
  // What goes comes first: creating a node of another case would take it away unasked.
  const gone = changed.filter((node) => after.get(node) === undefined);
  for (const node of [...gone, ...changed.filter((node) => after.get(node) !== undefined)]) {
    let changes: Changes;
    if (node.kind === 'list' || node.kind === 'leaf-list') {
      const none = new Entries(node);
      changes = diffEntries(before.get(node) ?? none, after.get(node) ?? none, path, annotates);
    } else {
      const [was, is] = [before.get(node), after.get(node)] as (Instance | undefined)[];
      changes = diffInstances(was, is, [...path, { node }], annotates);
    }
    const areHeldHere = isAnnotated && node.kind !== 'container' && node.kind !== 'list';
    yield* areHeldHere ? carryingAnnotations(changes, before, after) : changes;
  }
  if (annotates && isAnnotated) yield* annotationChanges(before, after, path);
}

function* carryingAnnotations(changes: Changes, before: Branch, after: Branch): Changes {
  for (const change of changes) {
    const step = change.path.at(-1) as PathStep;
    const of = (parent: Branch) => parent.annotationsOf(step.node as DataSchema, entryKeyOf(step));
    yield { ...change, oldAnnotations: of(before), annotations: of(after) };
  }
}

/** Of the branch itself, and of the children that no other change has written. */
function* annotationChanges(before: Branch, after: Branch, path: DataPath): Changes {
  for (const target of changedTargets(before.annotations, after.annotations)) {
    const [oldAnnotations, annotations] = [before, after].map((it) => it.annotations?.get(target));
    const change = { kind: 'annotate', oldAnnotations, annotations } as const;
    const [was, is] = [childAtTarget(before, target), childAtTarget(after, target)];
    if (target === annotationTarget()) {
      yield { ...change, path, before: withoutContent(before), after: withoutContent(after) };
    } else if (was && is && isSameValue(was.instance, is.instance)) {
      yield { ...change, path: [...path, is.step], before: was.instance, after: is.instance };
    }
  }
}

function withoutContent(branch: Branch): Branch {
  const bare = new Branch(
    branch.schema,
    Object.assign(emptySlots(branch.schema), branch.keyValues),
  );
  return withAnnotations(bare, annotationTarget(), branch.annotationsOf());
}

const isSameValue = (a: Instance, b: Instance) =>
  a === b || (a instanceof AnyContent && a.equals(b as AnyContent));

export function editFor({ kind, path, after, placement, annotations }: Change): Edit {
  if (kind === 'delete') return { operation: 'delete', path };
  if (kind === 'move') return { operation: 'move', path, placement };
  const operation = kind === 'create' ? 'create' : 'replace';
  return { operation, path, content: after, placement, ...(annotations && { annotations }) };
}

/** Annotations count. */
export const sameData = (a: Branch, b: Branch): boolean =>
  diffWithAnnotations(a, b).next().done === true;

function* diffInstances(
  before: Instance | undefined,
  after: Instance | undefined,
  path: DataPath,
  annotates: boolean,
): Changes {
  if (before === undefined) yield { kind: 'create', path, after };
  else if (after === undefined) yield { kind: 'delete', path, before };
  else if (before instanceof Branch) yield* diffBranches(before, after as Branch, path, annotates);
  else if (!isSameValue(before, after)) yield { kind: 'update', path, before, after };
}

function* diffEntries(
  before: Entries,
  after: Entries,
  parent: DataPath,
  annotates: boolean,
): Changes {
  const { schema } = after;
  const pathTo = (key: EntryKey, entry: Entry) => [...parent, stepToEntry(schema, key, entry)];
  const created: EntryKey[] = [];
  for (const [key, was, is] of before.differences(after)) {
    if (was === undefined && schema.orderedByUser) created.push(key);
    else if (was === undefined) yield { kind: 'create', path: pathTo(key, is as Entry), after: is };
    else if (is === undefined) yield { kind: 'delete', path: pathTo(key, was), before: was };
    else yield* diffInstances(was, is, pathTo(key, was), annotates);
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
