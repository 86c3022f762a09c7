// What becomes of a candidate: RFC 6241 8.3 and 8.4, and draft-ietf-netconf-privcand.
import { inSlices } from '../pacing/slices.js';
import type { Session } from '../session.js';
import type { Outcome } from './commit.js';
import type { CommitOptions } from './confirmed-commit.js';
import { noPrivateCandidate } from './private-candidate.js';
import { rebased, type ResolutionMode } from './rebase.js';
import type { Stores } from './stores.js';
import type { WriteGuard } from './write-guard.js';

export function commit(stores: Stores, session: Session, options: CommitOptions = {}): Outcome {
  return stores.guarded(session, async (rights) => {
    // RFC 8341 3.2.8 judges a plain commit by its changes alone.
    const isPlain = !options.confirmed && options.persistId === undefined;
    if (!isPlain && !hasPendingCommit(stores, session)) rights.checkWriter('ietf-netconf:commit');
    stores.locks.checkWritable('running', session);
    stores.locks.checkWritable('candidate', session);
    if (options.persistId !== undefined) checkMayConfirm(stores, session, rights);
    const { running } = stores.committer;
    const { validator, rightsOf } = stores.options;
    const own = stores.privateCandidates.of(session);
    const candidate = own
      ? await inSlices(rebased(own.versions, 'revert-on-conflict', validator))
      : stores.snapshot('candidate');
    rights.checkChange(running, candidate);
    if (!own) stores.candidate.checkCommit(session, running, (each) => rightsOf(each, running));
    const commit = await stores.confirmed.commit(session, candidate, options);
    if (own) own.committed(running, options.confirmed === true);
    else stores.candidate.clear();
    return commit;
  });
}

/** Confirms the pending commit, which saves it, or gives it more time. No candidate takes part. */
export function followUp(stores: Stores, session: Session, options: CommitOptions): Promise<void> {
  return stores.guarded(session, async (rights) => {
    if (!hasPendingCommit(stores, session)) rights.checkWriter('ietf-netconf:commit');
    checkMayConfirm(stores, session, rights);
    if (!options.confirmed) stores.locks.checkWritable('startup', session);
    const { committer, confirmed } = stores;
    await confirmed.commit(session, committer.running, options);
    if (!options.confirmed) await committer.commit(session, { startup: committer.running });
  });
}

/** `<update>`. It needs no right to the data: the commit is judged by what it changes in running. */
export function update(stores: Stores, session: Session, mode: ResolutionMode): Promise<void> {
  return stores.withRights(session, async () => {
    const own = stores.privateCandidates.of(session);
    if (!own) throw noPrivateCandidate();
    const { versions } = own;
    own.write(await inSlices(rebased(versions, mode, stores.options.validator)), versions.theirs);
  });
}

/** An admin needs neither the session nor the token of another user's commit. */
export function cancelCommit(stores: Stores, session: Session, persistId?: string): Promise<void> {
  return stores.guarded(session, (rights) => {
    if (!hasPendingCommit(stores, session)) rights.checkWriter('ietf-netconf:cancel-commit');
    const origin = stores.confirmed.originUnlessOf(session);
    if (origin && session.admin && persistId === undefined) return stores.confirmed.abort(session);
    stores.locks.checkWritable('running', session);
    if (origin && persistId !== undefined) rights.checkChange(stores.committer.running, origin);
    const { origin: restored = stores.committer.running } = stores.confirmed;
    stores.partialLocks.checkChange(session, stores.committer.running, restored);
    return stores.confirmed.cancel(session, persistId);
  });
}

export function discardChanges(stores: Stores, session: Session): Promise<void> {
  const rpc = 'ietf-netconf:discard-changes';
  return stores.withRights(session, (rights) => {
    const own = stores.privateCandidates.of(session);
    if (own) return own.discard();
    rights.checkWriter(rpc);
    stores.locks.checkWritable('candidate', session);
    if (!rights.isGranted(rpc)) stores.candidate.checkDiscard(session, rights);
    stores.candidate.clear();
  });
}

/** To make another user's pending commit last takes the right to make it. */
export function checkMayConfirm(stores: Stores, session: Session, rights: WriteGuard): void {
  const origin = stores.confirmed.originUnlessOf(session);
  if (origin) rights.checkChange(origin, stores.committer.running);
}

function hasPendingCommit(stores: Stores, { user }: Session): boolean {
  return stores.confirmed.status?.session.user === user;
}
