import type { Datastores } from '../datastores.js';
import { dateAndTime } from '../events/notification.js';
import type { StateSources } from '../read/state-sources.js';

const PENDING_COMMIT = '/yangway-history:confirmed-commit';

/** Shows who has a confirmed commit pending, and until when. */
export function registerPendingCommit(state: StateSources, datastores: Datastores): void {
  datastores.onConfirmEvent(() => state.changed(PENDING_COMMIT));
  state.registerObject(PENDING_COMMIT, () => {
    const pending = datastores.pendingCommit;
    if (!pending) return undefined;
    const { user, protocol, id } = pending.session;
    return {
      user,
      protocol,
      'session-id': pending.persists ? undefined : id,
      persistent: pending.persists,
      expires: dateAndTime(pending.expires),
      'rollback-to': pending.commitId > 0 ? String(pending.commitId) : undefined,
    };
  });
}
