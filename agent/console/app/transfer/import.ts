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
  const { tops, apply } = changeOf(schema, file, mode);
  if (tops.length === 0) throw new Error('The file holds no configuration.');
  const { edits } = staging.draft.value;
  const concerned = new Set([...tops, ...edits.flatMap(topsOf)]);
  const running = await readTree(session, 'config', [], [...concerned].map(memberName).join(';'));

  const staged = applyEdits(running, edits);
  const after = apply(staged);
  if (changesBetween(schema, staged, after).next().done) {
    throw new Error('The file changes nothing: the configuration has all that is in it.');
  }
  const all = Array.from(changesBetween(schema, running, after), editFor).map(asStaged);
  staging.change([], () => new Draft(all));
}

/** `tops` are the top-level nodes that `apply` can change. */
function changeOf(schema: Schema, file: SourceFile, mode: ImportMode) {
  if (mode === 'merge') {
    const edits = readEdits(schema, file);
    return { tops: edits.flatMap(topsOf), apply: (root: Branch) => applyEdits(root, edits) };
  }
  const { body } = readSoundTree(schema, file, { type: 'config' });
  const operation = mode === 'override' ? 'replace' : 'merge';
  const tops = topsOf({ operation, path: [], content: body });
  const apply = (root: Branch) => tops.reduce((at, node) => at.with(node, body.get(node)), root);
  return { tops, apply };
}

function topsOf({ operation, path: [top], content }: Edit): DataSchema[] {
  if (top) return [top.node as DataSchema];
  const root = content as Branch | undefined;
  const nodes = root?.schema.dataChildren.filter(({ config }) => config) ?? [];
  return operation === 'replace' ? nodes : nodes.filter((node) => root?.get(node) !== undefined);
}

/** In the operations that the forms use, so that they can go on from it. */
function asStaged(edit: Edit): Edit {
  if (edit.operation === 'delete') return { ...edit, operation: 'remove' };
  const isEntry = ['container', 'list', 'leaf-list'].includes(edit.path.at(-1)?.node.kind ?? '');
  return edit.operation === 'create' && !isEntry ? { ...edit, operation: 'replace' } : edit;
}
