import type { DatastoreChange } from '../../datastore/commit/commit.js';
import type { Log } from '../../datastore/log.js';

export function auditChange(log: Log, { datastore, session, commit }: DatastoreChange): void {
  const { user, protocol, sourceHost } = session;
  const sessionId = session.id === 0 ? undefined : session.id;
  const fields = { datastore, id: commit?.id, user, protocol, sourceHost, sessionId };
  log.info({ ...fields, comment: commit?.comment }, 'commit');
}
