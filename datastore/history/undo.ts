// A commit's diff is stored backwards, as the edits that undo it: a bulk load then costs one line.
import {
  type Annotations,
  Branch,
  type Child,
  Entries,
  type Instance,
} from '../../yang/data/tree.js';
import { childAt, type DataPath, type PathStep, stepToEntry } from '../../yang/data/path.js';
import { formatApiPath } from '../../yang/document/api-path.js';
import { annotationEdit } from '../../yang/edit/annotate.js';
import { applyEdits } from '../../yang/edit/apply.js';
import { diffWithAnnotations } from '../../yang/edit/diff.js';
import type { Placement } from '../../yang/edit/edit.js';
import { metadataObject } from '../../yang/json/objects.js';
import type { DataSchema, Schema } from '../../yang/schema/schema.js';
import { outdated } from '../records/current-instance.js';
import { parseStoredPath } from '../records/record-key.js';
import { annotationsFromJson, instanceFromJson, shallowJson } from '../records/record-value.js';

/** Small enough that undoing one chunk does not hold up other requests. */
const CHUNK_LENGTH = 128 * 1024;

export interface StoredEdit {
  readonly operation: 'merge' | 'remove' | 'move' | 'annotate';
  readonly target: string;
  readonly placement?: Placement;
  readonly value?: unknown;
  /** As in a record. `annotate` sets exactly these, and leaves the value. */
  readonly metadata?: unknown;
  /** Whether `annotate` names a container or a list entry, for a reader that has no modules. */
  readonly isBranch?: boolean;
  /** Whether the entry's list is ordered by the system, for a reader that has no modules. */
  readonly sorted?: boolean;
}

/** JSON arrays of edits that turn `after` back into `before`. */
export const encodeUndo = (before: Branch, after: Branch) => inChunks(undoEdits(before, after));

export function* inChunks(edits: Iterable<StoredEdit>): Generator<string, void> {
  let chunk = '';
  for (const each of edits) {
    const edit = JSON.stringify(each);
    chunk += chunk === '' ? edit : `,${edit}`;
    if (chunk.length < CHUNK_LENGTH) continue;
    yield `[${chunk}]`;
    chunk = '';
  }
  if (chunk !== '') yield `[${chunk}]`;
}

export const editsIn = (chunk: string) => JSON.parse(chunk) as StoredEdit[];

/**
 * Throws a YangError at any sign that the chunk was stored under modules that meant something else
 * by it: an entry that it creates is there, one that it changes is not, or it would displace a case.
 */
export function applyUndo(
  root: Branch,
  chunk: string,
  schema: Schema,
  parsePath = parseStoredPath,
) {
  for (const { operation, target, placement, value, metadata } of editsIn(chunk)) {
    const path = parsePath(schema, target);
    const { node, keys } = path.at(-1) as PathStep;
    if (!node.config || !isOpen(root, path)) throw outdated();
    const annotations = annotationsFromJson(schema, metadata);
    if (operation === 'annotate') {
      root = applyEdits(root, [annotationEdit(root, path, annotations)]);
      continue;
    }
    const content =
      value === undefined ? undefined : instanceFromJson(schema, node as DataSchema, value);
    const strict = { merge: keys ? 'create' : 'replace', remove: 'delete', move: 'move' } as const;
    root = applyEdits(root, [
      { operation: strict[operation], path, placement, content, annotations },
    ]);
  }
  return root;
}

function isOpen(root: Branch, path: DataPath): boolean {
  let parent: Child | undefined = root;
  for (const [depth, step] of path.entries()) {
    if (parent instanceof Branch && hasRival(parent, step.node as DataSchema)) return false;
    parent = parent instanceof Branch ? childAt(parent, step) : undefined;
    if (parent === undefined && step.keys && depth < path.length - 1) return false;
  }
  return true;
}

const hasRival = (parent: Branch, { cases }: DataSchema) =>
  cases.some((chosen) =>
    chosen.parent.dataChildren.some(
      (other) => !other.cases.includes(chosen) && parent.get(other) !== undefined,
    ),
  );

function* undoEdits(before: Branch, after: Branch): Generator<StoredEdit, void> {
  for (const { kind, path, after: restored, placement, annotations } of diffWithAnnotations(
    after,
    before,
  )) {
    if (kind === 'annotate') {
      const metadata = annotations && metadataObject(annotations);
      yield {
        operation: kind,
        target: formatApiPath(path),
        metadata,
        isBranch: restored instanceof Branch,
      };
    } else if (kind === 'delete' || kind === 'move') {
      const operation = kind === 'move' ? 'move' : 'remove';
      yield { operation, target: formatApiPath(path), placement };
    } else {
      yield* restore(path, restored as Instance, annotations, placement);
    }
  }
}

/** As in a record, the entries of inner lists stand apart, so that no edit is large. */
function* restore(
  path: DataPath,
  data: Instance,
  annotations: Annotations | undefined,
  placement?: Placement,
): Generator<StoredEdit, void> {
  const node = path.at(-1)?.node as DataSchema;
  const value = shallowJson(node, data);
  const sorted = 'orderedByUser' in node ? !node.orderedByUser : undefined;
  const metadata = annotations && metadataObject(annotations);
  yield { operation: 'merge', target: formatApiPath(path), placement, value, sorted, metadata };
  if (data instanceof Branch) yield* restoreLists(path, data);
}

function* restoreLists(path: DataPath, parent: Branch): Generator<StoredEdit, void> {
  for (const node of parent.schema.dataChildren) {
    const child = parent.get(node);
    if (child instanceof Branch) yield* restoreLists([...path, { node }], child);
    if (!(child instanceof Entries)) continue;
    for (const [key, entry] of child.entries()) {
      yield* restore(
        [...path, stepToEntry(child.schema, key, entry)],
        entry,
        parent.annotationsOf(node, key),
      );
    }
  }
}
