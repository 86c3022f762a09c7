import { mergedAnnotations, withAnnotations } from '../data/annotations.js';
import {
  annotationTarget,
  Branch,
  type Child,
  Entries,
  type Entry,
  entryWithKeys,
  type Instance,
} from '../data/tree.js';
import { type EntryKey, keyOfValue, keyOfValues } from '../data/entry-key.js';
import {
  childAt,
  type DataPath,
  entryKeyOf,
  findAt,
  formatPath,
  type PathStep,
} from '../data/path.js';
import { type Diagnostic, type ErrorTag, YangError } from '../error.js';
import type { DataSchema } from '../schema/schema.js';
import type { Value } from '../types/value.js';
import { type Edit, type Placement, removes } from './edit.js';
import { mergeBranches, mergeInSlices, mergeInstances, writeChild } from './merge.js';
import { atOnce, type Work } from '../work.js';

/** A refused edit, with its place in the request. */
export class EditError extends YangError {
  constructor(
    readonly editIndex: number,
    diagnostic: Diagnostic,
  ) {
    super(diagnostic);
  }
}

/** Applies the edits in order and returns the new tree. Constraints are not checked here. */
export function applyEdits(original: Branch, edits: readonly Edit[]): Branch {
  return atOnce(applyEditsInSlices(original, edits));
}

export function* applyEditsInSlices(original: Branch, edits: readonly Edit[]): Work<Branch> {
  let root = original;
  for (const [index, edit] of edits.entries()) {
    try {
      checkTarget(edit, edit.judgedByOriginal ? original : root);
      root = applyEdit(root, yield* withMergeDone(root, edit));
    } catch (error) {
      throw error instanceof YangError ? new EditError(index, error.diagnostics[0]) : error;
    }
    yield;
  }
  return root;
}

/** A merge into a node that is there becomes the replacement of that node. */
function* withMergeDone(root: Branch, edit: Edit): Work<Edit> {
  const { operation, path, content } = edit;
  if (operation !== 'merge' || !(content instanceof Branch)) return edit;
  const present = findAt(root, path);
  if (!(present instanceof Branch)) return edit;
  return { ...edit, operation: 'replace', content: yield* mergeInSlices(present, content) };
}

function refuse(edit: Edit, tag: ErrorTag, message: string, more?: Partial<Diagnostic>): never {
  throw new YangError({ tag, message, path: edit.path, ...more });
}

function checkTarget(edit: Edit, root: Branch): void {
  const { operation, path } = edit;
  const exists = findAt(root, path) !== undefined;
  if (operation === 'create' && exists) {
    refuse(edit, 'data-exists', `Cannot create ${formatPath(path)}: it already exists.`);
  }
  if ((operation === 'delete' || operation === 'move') && !exists) {
    refuse(edit, 'data-missing', `Cannot ${operation} ${formatPath(path)}: it does not exist.`);
  }
  if (operation === 'none' && !existsImplicitly(root, path)) {
    refuse(edit, 'data-missing', `${formatPath(path)} does not exist.`);
  }
}

/** A non-presence container is there whenever its parent is. */
function existsImplicitly(root: Branch, path: DataPath): boolean {
  const last = path.findLastIndex(({ node }) => node.kind !== 'container' || node.presence);
  return findAt(root, path.slice(0, last + 1)) !== undefined;
}

function applyEdit(root: Branch, edit: Edit): Branch {
  const { operation, path, content = new Branch(root.schema) } = edit;
  if (operation === 'none') return root;
  if (removes(edit.operation) && findAt(root, path) === undefined) return root;
  if (path.length > 0) return editBelow(root, edit, 0);
  if (removes(edit.operation)) return new Branch(root.schema);
  return operation === 'merge' ? mergeBranches(root, content as Branch) : (content as Branch);
}

function editBelow(parent: Branch, edit: Edit, depth: number): Branch {
  const step = edit.path[depth] as PathStep;
  const node = step.node as DataSchema;
  const current = childAt(parent, step) as Instance | undefined;
  const isTarget = depth === edit.path.length - 1;
  const repeated = node.kind === 'list' || node.kind === 'leaf-list';
  const key = entryKeyOf(step);
  if (repeated && key === undefined) {
    refuse(edit, 'missing-element', `An edit of "${node.name}" must name one of its entries.`);
  }
  if (isTarget && edit.placement && !(repeated && node.orderedByUser)) {
    refuse(
      edit,
      'unknown-attribute',
      `"${node.name}" is not ordered by the user: it takes no "insert".`,
      {
        info: { badAttribute: 'insert', badElement: node.name },
      },
    );
  }

  const updated = isTarget
    ? editTarget(current, step, edit)
    : editBelow((current ?? blankInstance(step)) as Branch, edit, depth + 1);
  const write = (child: Child | undefined) => {
    const result = writeChild(parent, node, child);
    const isConcerned = isTarget && (edit.annotations ?? result.annotations) !== undefined;
    return isConcerned && !(updated instanceof Branch) ? annotated(result, step, edit) : result;
  };
  if (!repeated || key === undefined) return write(updated);

  const entries = parent.get(node) ?? new Entries(node);
  if (updated === undefined) return parent.with(node, entries.delete(key));
  const written = entries.set(key, updated as Entry);
  const placement = isTarget ? edit.placement : undefined;
  if (!placement) return write(written);
  return write(written.move(key, indexFor(entries, key, placement, edit)));
}

/** The annotations of a node that is no branch are held by its parent. */
function annotated(parent: Branch, step: PathStep, { operation, annotations }: Edit): Branch {
  if (operation === 'move' || removes(operation)) return parent;
  const target = annotationTarget(step.node as DataSchema, entryKeyOf(step));
  const kept = operation === 'merge' ? parent.annotations?.get(target) : undefined;
  return withAnnotations(parent, target, mergedAnnotations(kept, annotations));
}

function blankInstance({ node, keys = [] }: PathStep): Instance {
  if (node.kind === 'list') return entryWithKeys(node, keys);
  return node.kind === 'container' ? new Branch(node) : (keys[0] ?? null);
}

function editTarget(
  current: Instance | undefined,
  step: PathStep,
  edit: Edit,
): Instance | undefined {
  if (edit.operation === 'move') return current;
  const { node } = step;
  const { content = blankInstance(step) } = edit;
  if (node.kind === 'leaf' && node.isKey && (removes(edit.operation) || content !== current)) {
    const message = `"${node.name}" is a key: it changes only by deleting its entry and creating another.`;
    refuse(edit, 'invalid-value', message);
  }
  if (removes(edit.operation)) return undefined;
  if (step.keys) {
    const contentKey = content instanceof Branch ? content.key : keyOfValue(content as Value);
    if (contentKey !== entryKeyOf(step)) {
      refuse(
        edit,
        'invalid-value',
        `The content names another entry than ${formatPath(edit.path)}.`,
      );
    }
  }
  return edit.operation === 'merge' ? mergeInstances(current, content) : content;
}

/** The index that the entry gets, given the list before it was written. */
function indexFor(entries: Entries, key: EntryKey, placement: Placement, edit: Edit): number {
  const own = entries.indexOf(key);
  if (!('point' in placement)) {
    return placement.where === 'first' ? 0 : entries.size - (own < 0 ? 0 : 1);
  }
  const point = entries.indexOf(keyOfValues(placement.point));
  if (point < 0) {
    const { schema: node } = entries;
    const sibling = formatPath([...edit.path.slice(0, -1), { node, keys: placement.point }]);
    // RFC 7950 15.7
    refuse(
      edit,
      'bad-attribute',
      `Cannot insert ${placement.where} ${sibling}: it does not exist.`,
      {
        appTag: 'missing-instance',
        info: { badAttribute: node.kind === 'list' ? 'key' : 'value', badElement: node.name },
      },
    );
  }
  if (point === own) return own;
  return point - (own >= 0 && own < point ? 1 : 0) + (placement.where === 'after' ? 1 : 0);
}
