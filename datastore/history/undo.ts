// A commit's diff is stored backwards, as the edits that undo it: a bulk load then costs one line.
import { Branch, Entries, type Instance } from '../../yang/data/tree.js';
import { type DataPath, stepToEntry } from '../../yang/data/path.js';
import { formatApiPath, parseApiPath } from '../../yang/document/api-path.js';
import { diff } from '../../yang/edit/diff.js';
import type { Edit, Placement } from '../../yang/edit/edit.js';
import type { DataSchema, Schema } from '../../yang/schema/schema.js';
import { instanceFromJson, shallowJson } from '../records/record-value.js';

/** Small enough that undoing one chunk does not hold up other requests. */
const CHUNK_LENGTH = 128 * 1024;

interface StoredEdit {
  readonly operation: 'merge' | 'remove' | 'move';
  readonly target: string;
  readonly placement?: Placement;
  readonly value?: unknown;
}

/** JSON arrays of edits that turn `after` back into `before`. */
export function* encodeUndo(before: Branch, after: Branch): Generator<string, void> {
  let chunk = '';
  for (const edit of undoEdits(before, after)) {
    chunk += chunk === '' ? edit : `,${edit}`;
    if (chunk.length < CHUNK_LENGTH) continue;
    yield `[${chunk}]`;
    chunk = '';
  }
  if (chunk !== '') yield `[${chunk}]`;
}

export function decodeUndo(chunk: string, schema: Schema): Edit[] {
  return (JSON.parse(chunk) as StoredEdit[]).map(({ operation, target, placement, value }) => {
    const path = parseApiPath(schema, target);
    const node = path.at(-1)?.node as DataSchema;
    const content = value === undefined ? undefined : instanceFromJson(schema, node, value);
    return { operation, path, placement, content };
  });
}

function* undoEdits(before: Branch, after: Branch): Generator<string, void> {
  for (const { kind, path, after: restored, placement } of diff(after, before)) {
    if (kind === 'delete' || kind === 'move') {
      const operation = kind === 'move' ? 'move' : 'remove';
      yield JSON.stringify({ operation, target: formatApiPath(path), placement });
    } else {
      yield* restore(path, restored as Instance, placement);
    }
  }
}

/** As in a record, the entries of inner lists stand apart, so that no edit is large. */
function* restore(path: DataPath, data: Instance, placement?: Placement): Generator<string, void> {
  const value = shallowJson(path.at(-1)?.node as DataSchema, data);
  yield JSON.stringify({ operation: 'merge', target: formatApiPath(path), placement, value });
  if (data instanceof Branch) yield* restoreLists(path, data);
}

function* restoreLists(path: DataPath, parent: Branch): Generator<string, void> {
  for (const node of parent.schema.dataChildren) {
    const child = parent.get(node);
    if (child instanceof Branch) yield* restoreLists([...path, { node }], child);
    if (!(child instanceof Entries)) continue;
    for (const [key, entry] of child.entries()) {
      yield* restore([...path, stepToEntry(child.schema, key, entry)], entry);
    }
  }
}
