import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Log } from '../../../datastore/log.js';
import { isUser, type User, type UserFile } from '../../users/user-file.js';
import { Agreements } from './agreements.js';
import { type Credential, keepCopy } from './credential.js';
import { mergeUsers, plain, type UsersByName } from './merge-users.js';

/** The names of so many removed users are kept, so that an agent that joins does not bring them back. */
const KEPT_REMOVALS = 1000;
const PATIENCE_MS = 4000;
const LOOK_MS = 50;

export function sharedUsers(file: UserFile, log: Log): Credential {
  let last: { stamp: string; shared?: string; proposal?: string } | undefined;
  return {
    name: 'users',

    propose(shared) {
      const stamp = file.stamp();
      // A file that is gone is no order to remove everyone.
      if (stamp === '') return undefined;
      if (last?.stamp !== stamp || last.shared !== shared) {
        last = { stamp, shared, proposal: encode(file.read(), shared) };
      }
      return last.proposal;
    },

    async adopt(shared, base) {
      const theirs = decode(shared);
      const before = decode(file.stamp() === '' ? undefined : base).users;
      await file.update((users) => {
        const { merged, overruled } = mergeUsers(before, users, theirs.users);
        if (base === undefined)
          overruled.push(...theirs.removed.filter((name) => merged.delete(name)));
        if (overruled.length > 0) {
          keepCopy(file.path, log);
          log.warn(
            { users: overruled },
            'the cluster has other users of these names, or has removed them',
          );
        }
        if (overruled.includes('admin'))
          rmSync(join(file.stateDirectory, 'admin-password'), { force: true });
        users.clear();
        for (const [name, user] of merged) users.set(name, user);
      });
    },
  };
}

/** For a command that has changed the file: false if the users are shared, and etcd lacks the change. */
export async function untilShared(file: UserFile): Promise<boolean> {
  const agreements = new Agreements(file.stateDirectory);
  for (let waited = 0; waited < PATIENCE_MS; waited += LOOK_MS) {
    const shared = agreements.read().users?.content;
    if (shared === undefined || shared === encode(file.read(), shared)) return true;
    await sleep(LOOK_MS);
  }
  return false;
}

function encode(users: UsersByName, previous: string | undefined): string {
  const before = decode(previous);
  const removed = [...before.removed, ...before.users.keys()].filter((name) => !users.has(name));
  return JSON.stringify({
    users: [...users.values()].map(plain).sort((a, b) => (a.name < b.name ? -1 : 1)),
    removed: removed.slice(-KEPT_REMOVALS),
  });
}

function decode(content = '{"users": [], "removed": []}') {
  const { users, removed } = JSON.parse(content) as { users?: unknown; removed?: unknown };
  if (!Array.isArray(users) || !users.every(isUser) || !Array.isArray(removed)) {
    throw new SyntaxError('It is no list of users.');
  }
  const byName = new Map<string, User>(users.map((user) => [user.name, user]));
  return { users: byName, removed: removed.map(String) };
}
