// Who may take a lock, and what goes with one: RFC 6241 7.5 and 7.6.
import { sameData } from '../../yang/edit/diff.js';
import type { WritableDatastore } from '../names.js';
import type { Session } from '../session.js';
import { lockDenied } from './locks.js';
import type { Stores } from './stores.js';

export function lock(stores: Stores, session: Session, target: WritableDatastore): Promise<void> {
  return stores.guarded(session, (rights) => {
    rights.checkWriter('ietf-netconf:lock');
    const root = stores.snapshot(target);
    stores.locks.checkFree(target);
    if (target === 'candidate' && !sameData(stores.committer.running, root)) {
      throw lockDenied('The candidate has changes: commit or discard them first.', 0);
    }
    const { owner } = stores.confirmed;
    if (target === 'running' && owner !== undefined && !stores.confirmed.isHeldBy(session)) {
      throw lockDenied('Another session has a confirmed commit pending.', owner);
    }
    stores.locks.take(target, session);
  });
}

export function unlock(stores: Stores, session: Session, target: WritableDatastore): Promise<void> {
  return stores.turns.take(() => release(stores, session, target));
}

/** Releases the session's locks and undoes its confirmed commit. It never fails. */
export function endSession(stores: Stores, session: Session): Promise<void> {
  return stores.turns.take(() => {
    for (const target of stores.locks.heldBy(session)) release(stores, session, target);
    return stores.confirmed.sessionEnded(session);
  });
}

function release(stores: Stores, session: Session, target: WritableDatastore): void {
  stores.locks.release(target, session);
  // RFC 6241 8.3.5.2
  if (target === 'candidate') stores.candidate.clear();
}
