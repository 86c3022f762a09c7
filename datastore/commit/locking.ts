// Who may take a lock, and what goes with one: RFC 6241 7.5 and 7.6, and RFC 5717.
import type { DataPath } from '../../yang/data/path.js';
import type { Branch } from '../../yang/data/tree.js';
import { sameData } from '../../yang/edit/diff.js';
import type { WritableDatastore } from '../names.js';
import type { Session } from '../session.js';
import { lockDenied, notLocked } from './locks.js';
import type { PartialLock } from './partial-locks.js';
import type { Stores } from './stores.js';

/** Chooses what a partial lock is for, from the part of running that the user may read. */
export interface LockSelection {
  readonly selects: string[];
  nodesIn(readable: Branch): DataPath[];
}

/** Its place in the index, and its name in the reply. */
const BYTES_PER_LOCKED_NODE = 640;

export function lock(stores: Stores, session: Session, target: WritableDatastore): Promise<void> {
  return stores.guarded(session, (rights) => {
    rights.checkWriter('ietf-netconf:lock');
    const own = target === 'candidate' && stores.privateCandidates.of(session);
    if (own) {
      if (own.isLocked) throw lockDenied('The private candidate is locked already.', session.id);
      own.isLocked = true;
      return;
    }
    const root = stores.snapshot(target);
    stores.locks.checkFree(target);
    if (target === 'candidate' && !sameData(stores.committer.running, root)) {
      throw lockDenied('The candidate has changes: commit or discard them first.', 0);
    }
    const { owner } = stores.confirmed;
    if (target === 'running' && owner !== undefined && !stores.confirmed.isHeldBy(session)) {
      throw lockDenied('Another session has a confirmed commit pending.', owner);
    }
    const holder = target === 'running' && stores.partialLocks.all[0]?.session;
    if (holder) {
      const message = `A part of running is locked by session ${holder.id} of user "${holder.user}".`;
      throw lockDenied(message, holder.id);
    }
    stores.locks.take(target, session);
  });
}

export function unlock(stores: Stores, session: Session, target: WritableDatastore): Promise<void> {
  return stores.turns.take(() => {
    const own = target === 'candidate' && stores.privateCandidates.of(session);
    if (!own) return release(stores, session, target);
    if (!own.isLocked) throw notLocked(target);
    own.isLocked = false;
  });
}

export function lockPart(
  stores: Stores,
  session: Session,
  selection: LockSelection,
): Promise<PartialLock> {
  const rpc = 'ietf-netconf-partial-lock:partial-lock';
  return stores.guarded(session, (rights) => {
    rights.checkWriter(rpc);
    const { selects } = selection;
    const nodes = selection.nodesIn(rights.view(stores.committer.running));
    if (!rights.isGranted(rpc)) for (const path of nodes) rights.checkSomeWrite(path);
    stores.locks.checkFree('running');
    if (stores.confirmed.status) {
      throw stores.confirmed.conflict(
        'its rollback may change any node',
        'outstanding-confirmed-commit',
      );
    }
    const lease = stores.options.memory?.leaseFor(session.user);
    try {
      lease?.charge(nodes.length * BYTES_PER_LOCKED_NODE + 2 * selects.join().length);
      return stores.partialLocks.take(session, selects, nodes, () => lease?.close());
    } catch (error) {
      lease?.close();
      throw error;
    }
  });
}

/** Drops the session's locks and private candidate, and undoes its confirmed commit. It never fails. */
export function endSession(stores: Stores, session: Session): Promise<void> {
  return stores.turns.take(() => {
    for (const target of stores.locks.heldBy(session)) release(stores, session, target);
    stores.partialLocks.releaseAll(session);
    stores.privateCandidates.close(session);
    return stores.confirmed.sessionEnded(session);
  });
}

function release(stores: Stores, session: Session, target: WritableDatastore): void {
  stores.locks.release(target, session);
  // RFC 6241 8.3.5.2
  if (target === 'candidate') stores.candidate.clear();
}
