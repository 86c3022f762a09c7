import type { Branch } from '../../../../yang/data/tree.js';
import { readEdits, readSoundTree } from '../../../../yang/document/read-file.js';
import type { SourceFile } from '../../../../yang/document/source-file.js';
import { changesBetween } from '../../../../yang/document/write-changes.js';
import { applyEdits } from '../../../../yang/edit/apply.js';
import { editFor } from '../../../../yang/edit/diff.js';
import type { Edit } from '../../../../yang/edit/edit.js';
import { memberName } from '../../../../yang/json/objects.js';
import type { DataSchema, Schema } from '../../../../yang/schema/schema.js';
import { Draft } from '../data/draft.js';
import type { Session } from '../session.js';
import { readTree } from './read-tree.js';

export type ImportMode = 'merge' | 'replace' | 'override';

/** Stages the difference that a file makes. Throws, and stages nothing, if it has a fault. */
export async function importFile(session: Session, file: SourceFile, mode: ImportMode) {
  const { schema, staging } = session;
  const edits = editsOf(schema, file, mode);
  const tops = [...staging.draft.value.edits, ...edits].flatMap(topsOf);
  const fields = mode === 'override' ? undefined : [...new Set(tops)].map(memberName).join(';');
  if (fields === '') throw new Error('The file holds no configuration.');
  const running = await readTree(session, 'config', [], fields);

  const staged = applyEdits(running, staging.draft.value.edits);
  const after = applyEdits(staged, edits);
  if (changesBetween(schema, staged, after).next().done) {
    throw new Error('The file changes nothing: the configuration has all that is in it.');
  }
  const all = Array.from(changesBetween(schema, running, after), editFor).map(asStaged);
  staging.change([], () => new Draft(all));
}

function editsOf(schema: Schema, file: SourceFile, mode: ImportMode): readonly Edit[] {
  if (mode === 'merge') return readEdits(schema, file);
  const { body } = readSoundTree(schema, file, { type: 'config' });
  const whole: Edit = { operation: 'replace', path: [], content: body };
  if (mode === 'override') return [whole];
  const others = (node: DataSchema) => ({ operation: 'remove' as const, path: [{ node }] });
  return [...topsOf(whole).map(others), { ...whole, operation: 'merge' }];
}

/** The top-level nodes that an edit can change. */
function topsOf({ operation, path: [top], content }: Edit): DataSchema[] {
  if (top) return [top.node as DataSchema];
  const root = content as Branch | undefined;
  const nodes = root?.schema.dataChildren.filter(({ config }) => config) ?? [];
  const held = nodes.filter((node) => root?.get(node) !== undefined);
  return operation === 'replace' && held.length === 0 ? nodes : held;
}

/** In the operations that the forms use, so that they can go on from it. */
function asStaged(edit: Edit): Edit {
  if (edit.operation === 'delete') return { ...edit, operation: 'remove' };
  const isEntry = ['container', 'list', 'leaf-list'].includes(edit.path.at(-1)?.node.kind ?? '');
  return edit.operation === 'create' && !isEntry ? { ...edit, operation: 'replace' } : edit;
}
