// RFC 8072.
import { Decoding } from '../codec/decoding.js';
import { ResourceBuilder } from '../codec/resource-builder.js';
import { type DataPath, formatPath, type PathStep } from '../data/path.js';
import type { Edit, Placement } from '../edit/edit.js';
import { type Diagnostic, isRefusal, YangError } from '../error.js';
import type { Schema } from '../schema/schema.js';
import { parseApiPath } from './api-path.js';
import { Envelope } from './patch-envelope.js';
import type { BodyOptions } from './resource.js';
import { BYTES_PER_EDIT, BYTES_PER_URL_CHARACTER } from '../codec/costs.js';
import { MAX_ERRORS } from '../codec/limits.js';
import { atOnce, type Work } from '../work.js';

export interface PatchEdit extends Edit {
  readonly editId: string;
}

export interface YangPatch {
  readonly patchId: string;
  readonly comment?: string;
  readonly edits: readonly PatchEdit[];
}

/** The faults of a patch whose envelope is sound. `editId` names the first edit that has any. */
export class PatchError extends YangError {
  constructor(
    readonly patchId: string,
    readonly editId: string,
    /** Of that edit alone; `diagnostics` has those of all. */
    readonly editDiagnostics: YangError['diagnostics'],
    later: readonly Diagnostic[],
  ) {
    super(editDiagnostics[0], [...editDiagnostics.slice(1), ...later]);
  }
}

const OPERATIONS = ['create', 'delete', 'insert', 'merge', 'move', 'replace', 'remove'] as const;
const PLACES = ['before', 'after', 'first', 'last'] as const;

/** `base` is the target resource of the request. Throws a PatchError, or a YangError. */
export function decodeYangPatch(
  schema: Schema,
  base: DataPath,
  text: string,
  options: BodyOptions,
): YangPatch {
  return atOnce(decodeYangPatchInSlices(schema, base, text, options));
}

export function* decodeYangPatchInSlices(
  schema: Schema,
  base: DataPath,
  text: string,
  options: BodyOptions,
): Work<YangPatch> {
  const patch = yield* Envelope.read(text, options);
  const patchId = patch.required('patch-id');
  const edits: PatchEdit[] = [];
  const failures: { editId: string; diagnostics: YangError['diagnostics'] }[] = [];
  const editIds = new Set<string>();
  for (const envelope of patch.edits) {
    const editId = envelope.required('edit-id');
    if (editIds.has(editId))
      envelope.refuse('bad-element', 'edit', `Two edits have the id "${editId}".`);
    editIds.add(editId);
    const decoding = new Decoding(schema, { configOnly: true, ...options });
    try {
      edits.push({ editId, ...(yield* decodeEdit(decoding, base, envelope)) });
    } catch (error) {
      if (!(error instanceof YangError) || isRefusal(error)) throw error;
      const placed = (each: Diagnostic) => ({ position: envelope.position, ...each });
      const [first, ...others] = error.diagnostics;
      failures.push({ editId, diagnostics: [placed(first), ...others.map(placed)] });
      if (failures.length === (options.maxErrors ?? MAX_ERRORS)) break;
    }
    yield;
  }
  const [failure, ...later] = failures;
  if (!failure) return { patchId, comment: patch.leaves.get('comment'), edits };
  const others = later.flatMap(({ diagnostics }) => diagnostics);
  throw new PatchError(patchId, failure.editId, failure.diagnostics, others);
}

function choose<T extends string>(
  edit: Envelope,
  name: string,
  value: string,
  allowed: readonly T[],
): T {
  const message = `"${name}" is one of ${allowed.join(', ')}; not "${value}".`;
  return (
    allowed.find((each) => each === value.trim()) ?? edit.refuse('invalid-value', name, message)
  );
}

function* decodeEdit(decoding: Decoding, base: DataPath, edit: Envelope): Work<Edit> {
  const pathLength = ['target', 'point'].reduce(
    (sum, name) => sum + (edit.leaves.get(name)?.length ?? 0),
    0,
  );
  decoding.charge(BYTES_PER_EDIT + pathLength * BYTES_PER_URL_CHARACTER);
  const named = choose(edit, 'operation', edit.required('operation'), OPERATIONS);
  const path = instanceAt(decoding.schema, base, edit, 'target');
  const placement =
    named === 'insert' || named === 'move'
      ? placementOf(decoding.schema, base, edit, path)
      : undefined;
  const takesValue = named !== 'delete' && named !== 'remove' && named !== 'move';
  const stray = [
    !placement && edit.leaves.has('where') && 'where',
    !(placement && 'point' in placement) && edit.leaves.has('point') && 'point',
    !takesValue && edit.value && 'value',
  ].find((name) => typeof name === 'string');
  if (stray) edit.refuse('unknown-element', stray, `This "${named}" takes no "${stray}".`);

  const operation = named === 'insert' ? 'create' : named;
  if (!takesValue) return { operation, path, ...(placement && { placement }) };
  if (!edit.value) edit.refuse('missing-element', 'value', `"${named}" needs a "value".`);
  const builder = new ResourceBuilder(decoding, path.slice(0, -1), path.at(-1)?.keys);
  yield* edit.value(builder);
  return { operation, ...builder.resource(path), path, ...(placement && { placement }) };
}

/** RFC 8072 2.4: exactly one data resource. */
function instanceAt(schema: Schema, base: DataPath, edit: Envelope, name: string): DataPath {
  const path = parseApiPath(schema, edit.required(name).trim(), base);
  const { node, keys } = path.at(-1) ?? {};
  if (
    !node ||
    !('slot' in node) ||
    ((node.kind === 'list' || node.kind === 'leaf-list') && !keys)
  ) {
    edit.refuse('invalid-value', name, `"${name}" must name one data node or one entry.`);
  }
  if (!node.config)
    edit.refuse('invalid-value', name, `"${node.name}" is state data (config false).`);
  return path;
}

function placementOf(schema: Schema, base: DataPath, edit: Envelope, path: DataPath): Placement {
  const { node } = path.at(-1) as PathStep;
  if (!('orderedByUser' in node && node.orderedByUser)) {
    const message = `"${node.name}" is not ordered by the user: it has no places to insert or move to.`;
    edit.refuse('invalid-value', 'operation', message);
  }
  const where = choose(edit, 'where', edit.leaves.get('where') ?? 'last', PLACES);
  if (where === 'first' || where === 'last') return { where };
  const point = instanceAt(schema, base, edit, 'point');
  const sibling = point.at(-1);
  const isSibling = formatPath(point.slice(0, -1)) === formatPath(path.slice(0, -1));
  if (!isSibling || sibling?.node !== node || !sibling.keys) {
    edit.refuse('invalid-value', 'point', `"point" must name an entry of the same "${node.name}".`);
  }
  return { where, point: sibling.keys };
}
