import type { Session } from '../../datastore/session.js';
import type { Account } from './users.js';

/** What access control knows of a user who has logged in. `vouched` are a certificate's groups. */
export function identityOf(
  { name, admin, groups = [] }: Account,
  vouched: readonly string[] = [],
): Pick<Session, 'user' | 'admin' | 'groups'> {
  const all = [...new Set([...groups, ...vouched])].sort();
  return { user: name, admin, ...(all.length > 0 && { groups: all }) };
}
