import { useEffect } from 'preact/hooks';
import type { DataPath } from '../../../../yang/data/path.js';
import type { Edit } from '../../../../yang/edit/edit.js';
import type { Schema } from '../../../../yang/schema/schema.js';
import { moduleNameContext } from '../../../../yang/types/context.js';
import { parsePathPattern } from '../../../../yang/types/instance-identifier.js';
import { Rejection } from '../../../../yang/types/rejection.js';
import type { Fault } from '../data/staging.js';
import { Refusal, sentenceOf } from '../restconf/refusal.js';
import { patchRequest, PRIVATE_CANDIDATE, rpcRequest } from '../restconf/requests.js';
import { type Session, useSession } from '../session.js';
import { useStore } from '../store.js';
import { withCandidate } from './private-candidate.js';

const TYPING_PAUSE_MS = 400;

const VALIDATE = rpcRequest('ietf-netconf:validate', {
  source: { 'ietf-netconf-nmda:datastore': PRIVATE_CANDIDATE },
});

/**
 * Has the agent judge the staged edits: on the page of changes, for as long as it has found errors,
 * and for a user whose rights may not reach. Half-made edits are judged only by those rights.
 */
export function useValidation(isReviewing: boolean): void {
  const session = useSession();
  const { staging, generation, status } = session;
  const draft = useStore(staging.draft);
  useEffect(() => {
    const isFull = isReviewing || staging.hasRefusals;
    if (draft.edits.length === 0 || !(isFull || status.value.writable)) return;
    const timer = setTimeout(
      () => void validate(session, isFull),
      isReviewing ? 0 : TYPING_PAUSE_MS,
    );
    return () => clearTimeout(timer);
  }, [draft, isReviewing, useStore(generation)]);
}

export async function validate({ client, schema, staging }: Session, isFull = true): Promise<void> {
  const draft = staging.draft.value;
  const isCurrent = () => staging.draft.value === draft;
  let refusals: Fault[] = [];
  let failure: Error | undefined;
  staging.verdict.value = undefined;
  await withCandidate(client, async () => {
    try {
      if (isCurrent()) await client.send(patchRequest(schema, draft.edits, { to: 'candidate' }));
      if (isCurrent() && isFull) await client.send(VALIDATE);
    } catch (error) {
      refusals = faultsIn(error, schema, draft.edits);
    }
  }).catch((error: Error) => (failure = error));
  if (!isCurrent()) return;
  // Errors that could not be checked again go too: they may have been mended.
  staging.setRefusals(refusals);
  if (isFull) staging.verdict.value = failure ?? (refusals.length > 0 ? 'invalid' : 'valid');
}

/**
 * An error without a path is laid at the edit that it is about, or else at the root. Throws what is
 * no refusal by the agent.
 */
export function faultsIn(error: unknown, schema: Schema, edits: readonly Edit[]): Fault[] {
  if (!(error instanceof Refusal) || error.errors.length === 0) throw error;
  return error.errors.map((each) => {
    const text = each['error-path'];
    const named = text && parsePathPattern(text, moduleNameContext('json', schema));
    const path = named && !(named instanceof Rejection) ? (named as DataPath) : undefined;
    const place = path?.at(-1)?.node.config ? path : edits[Number(each.editId)]?.path;
    return { path: place ?? [], message: sentenceOf(each) };
  });
}
