import { expect, it } from 'vitest';
import { mergeUsers } from '../../../agent/cluster/credentials/merge-users.js';
import type { User } from '../../../agent/users/user-file.js';

const ann: User = { name: 'ann', admin: true, passwordHash: 'old', keys: ['a', 'b'] };
const byName = (users: User[]) => new Map(users.map((user) => [user.name, user]));
function merge(base: User[], ours: User[], theirs: User[]) {
  const { merged, overruled } = mergeUsers(byName(base), byName(ours), byName(theirs));
  return { users: [...merged.values()], overruled };
}

it('keeps what each side has changed of one user', () => {
  const ours = { ...ann, admin: false, keys: ['b', 'c'] };
  const theirs = { ...ann, passwordHash: 'new', keys: ['a', 'd'] };
  expect(merge([ann], [ours], [theirs]).users).toEqual([
    { name: 'ann', admin: false, passwordHash: 'new', keys: ['d', 'c'] },
  ]);
});

it('lets a removal win over a change, on either side', () => {
  const changed = { ...ann, passwordHash: 'new' };
  expect(merge([ann], [changed], []).users).toEqual([]);
  expect(merge([ann], [], [changed]).users).toEqual([]);
});

it("keeps the cluster's user of a name that both have added, and tells", () => {
  const bob = { ...ann, name: 'bob' };
  expect(merge([], [{ ...ann, admin: false }, bob], [ann])).toEqual({
    users: [ann, bob],
    overruled: ['ann'],
  });
  expect(merge([], [ann], [ann]).overruled).toEqual([]);
});
