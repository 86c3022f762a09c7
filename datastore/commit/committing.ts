// What becomes of a candidate: RFC 6241 8.3 and 8.4.
import type { Session } from '../session.js';
import type { Outcome } from './commit.js';
import type { CommitOptions } from './confirmed-commit.js';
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
    const candidate = stores.snapshot('candidate');
    const { running } = stores.committer;
    rights.checkChange(running, candidate);
    stores.candidate.checkCommit(session, running, (each) =>
      stores.options.rightsOf(each, running),
    );
    const commit = await stores.confirmed.commit(session, candidate, options);
    stores.candidate.clear();
    return commit;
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
    return stores.confirmed.cancel(session, persistId);
  });
}

export function discardChanges(stores: Stores, session: Session): Promise<void> {
  const rpc = 'ietf-netconf:discard-changes';
  return stores.withRights(session, (rights) => {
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
