// RFC 8808 2.
import type { Session } from '../session.js';
import type { Outcome } from './commit.js';
import type { Stores } from './stores.js';

/** One transaction. The right to the RPC, which the caller has checked, covers every node. */
export function factoryReset(stores: Stores, session: Session): Outcome {
  return stores.guarded(session, async () => {
    // It clears the shared candidate too, whichever one the session uses.
    const sharing = { ...session, hasPrivateCandidate: false };
    for (const name of ['running', 'candidate', 'startup'] as const) {
      stores.locks.checkWritable(name, sharing);
    }
    if (stores.confirmed.status)
      throw stores.confirmed.conflict('its rollback would undo the reset');
    const root = await stores.factoryDefault();
    const transaction = { running: root, startup: root, comment: 'Factory reset' };
    const commit = await stores.committer.commit(session, transaction);
    stores.candidate.clear();
    stores.privateCandidates.forgetDrafts();
    return commit;
  });
}
