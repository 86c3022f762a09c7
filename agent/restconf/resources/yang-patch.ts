// RFC 8072.
import {
  decodeYangPatchInSlices,
  PatchError,
  type YangPatch,
} from '../../../yang/document/yang-patch.js';
import { EditError } from '../../../yang/edit/apply.js';
import { type Diagnostic, YangError } from '../../../yang/error.js';
import type { Body } from '../body.js';
import { errorsOutline, HttpError, statusOf } from '../errors.js';
import type { Exchange } from '../exchange.js';
import { replyEncoding } from '../media-types.js';
import { type Outline, writeOutline } from '../outline.js';
import { dataReply, type Reply } from '../reply.js';
import type { Target } from './target.js';
import { transact } from './transaction.js';
import { inSlices } from '../../../datastore/pacing/slices.js';

export async function applyYangPatch(exchange: Exchange, target: Target, body: Body) {
  const { schema } = exchange.services;
  const encoding = replyEncoding(exchange.request);
  const report = (status: number, patchId: string, outcome: Outline): Reply => {
    const outline = { 'ietf-yang-patch:yang-patch-status': { 'patch-id': patchId, ...outcome } };
    return dataReply(status, encoding, writeOutline(schema, outline, encoding));
  };

  let patch: YangPatch;
  try {
    patch = await inSlices(decodeYangPatchInSlices(schema, target.path, body.text, body.options));
  } catch (error) {
    if (!(error instanceof PatchError)) throw error;
    return report(statusOf(error), error.patchId, editStatus(error.editId, error.editDiagnostics));
  }

  const { patchId, edits } = patch;
  const comment = `YANG Patch ${patchId}${patch.comment ? `: ${patch.comment}` : ''}`;
  try {
    const { headers } = await transact(exchange, target, { edits, comment, needsTarget: true });
    return { ...report(200, patchId, { ok: null }), headers };
  } catch (error) {
    // Section 2.7: a request that is refused before its edits are tried gets a plain error.
    if (!(error instanceof YangError) || error instanceof HttpError) throw error;
    const edit = error instanceof EditError ? edits[error.editIndex] : undefined;
    const { diagnostics } = error;
    if (!edit) return report(statusOf(error), patchId, { errors: errorsOutline(diagnostics) });
    // Section 2.2: an edit of something that does not exist.
    const status = diagnostics[0].tag === 'data-missing' ? 404 : statusOf(error);
    return report(status, patchId, editStatus(edit.editId, diagnostics));
  }
}

function editStatus(editId: string, diagnostics: readonly Diagnostic[]): Outline {
  return { 'edit-status': { edit: [{ 'edit-id': editId, errors: errorsOutline(diagnostics) }] } };
}
