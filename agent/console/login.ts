import type { Rights } from '../../datastore/access/rights.js';
import { permitsSomeWrite } from '../../datastore/access/writes.js';
import { contentIdOf } from '../../datastore/read/yang-library.js';
import type { Session } from '../../datastore/session.js';
import { memberName } from '../../yang/json/objects.js';
import type { Schema } from '../../yang/schema/schema.js';
import type { DatastoreServices } from '../serving/services.js';
import type { Login } from './start-up.js';

export function loginOf(services: DatastoreServices, session: Session): Login {
  const { schema, access, datastores } = services;
  const { user } = session;
  const rights = access.rightsOf(session, datastores.snapshot('running'));
  const { pendingCommit: pending } = datastores;
  const node = schema.root.dataChild('yangway-history', 'confirmed-commit');
  const isTold = pending?.session.user === user || (node && rights.mayReadAll([{ node }]));
  return {
    user,
    contentId: contentIdOf(schema),
    writable: writableBy(rights, schema),
    pendingCommit:
      pending && isTold
        ? { user: pending.session.user, millisecondsLeft: pending.expires - Date.now() }
        : undefined,
  };
}

function writableBy({ root, mayWrite }: Rights, schema: Schema): string[] | undefined {
  if (!root) return undefined;
  return schema.root.dataChildren
    .filter(({ config }) => config && mayWrite)
    .filter(
      (node) => permitsSomeWrite(root.child(node), node) || root.entryPatterns(node).length > 0,
    )
    .map(memberName);
}
