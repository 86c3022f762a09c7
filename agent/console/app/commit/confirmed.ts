// A confirmed commit (RFC 6241 8.4) that this tab has made.
import type { Edit } from '../../../../yang/edit/edit.js';
import { Draft } from '../data/draft.js';
import { editsIn } from '../data/kept-edits.js';
import { Refusal } from '../restconf/refusal.js';
import { patchRequest, patchText, rpcRequest } from '../restconf/requests.js';
import type { Session, Trial } from '../session.js';
import { keep } from '../tab-storage.js';
import { claimCandidate, ON_PRIVATE_CANDIDATE, withCandidate } from './private-candidate.js';

const commitRequest = (input: object) => ({
  ...rpcRequest('ietf-netconf:commit', { ...input, ...ON_PRIVATE_CANDIDATE }),
  isWrite: true,
});

function setTrial({ user, trial }: Session, value: Trial | undefined): void {
  trial.value = value;
  keep(`trial ${user}`, value);
}

export async function commitConfirmed(
  session: Session,
  edits: readonly Edit[],
  { comment, seconds }: { comment: string; seconds: number },
): Promise<void> {
  const { client, schema, user } = session;
  const trial = { token: crypto.randomUUID(), patch: patchText(schema, edits) };
  const request = commitRequest({
    confirmed: [null],
    'confirm-timeout': seconds,
    persist: trial.token,
    'yangway-history:comment': comment.trim() || undefined,
  });
  await withCandidate(client, async () => {
    await client.send(patchRequest(schema, edits, { to: 'candidate' }));
    // The commit may cut the way to the agent, so its token is kept before any reply.
    keep(`trial ${user}`, trial);
    await client.send(request).catch((error: unknown) => {
      if (!(error instanceof Refusal)) return;
      keep(`trial ${user}`, session.trial.value);
      throw error;
    });
    setTrial(session, trial);
  });
}

export async function confirm(session: Session, trial: Trial): Promise<void> {
  const { client, schema } = session;
  await withCandidate(client, async () => {
    // Or the end of the wait would be taken for an undo.
    session.trial.value = undefined;
    await client.send(commitRequest({ 'persist-id': trial.token })).catch((error: unknown) => {
      session.trial.value = trial;
      throw error;
    });
    setTrial(session, undefined);
  });
  // Unlike a commit, any edit of running is saved to a distinct startup (RFC 8040 1.4).
  await client.send(patchRequest(schema, []));
}

/** Asks what is pending. If this tab's commit has been undone, its edits are staged again. */
export async function refreshStatus(session: Session, signal?: AbortSignal): Promise<void> {
  const { client, schema, staging, status, generation } = session;
  const trial = session.trial.value;
  const wasPending = status.value.pendingCommit !== undefined;
  status.value = await client.status(signal);
  if (status.value.pendingCommit) return;
  if (trial && trial === session.trial.value) {
    // The agent has put them back into the private candidate too.
    claimCandidate();
    setTrial(session, undefined);
    staging.restage(trial.patch, (later) => new Draft([...editsIn(schema, trial.patch), ...later]));
    session.wasUndone.value = true;
    await withCandidate(client, () => Promise.resolve());
  }
  if (wasPending) generation.value++;
}
