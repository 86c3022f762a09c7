import { isDeepStrictEqual } from 'node:util';
import { membership, type User } from '../../users/user-file.js';

export type UsersByName = ReadonlyMap<string, User>;

/**
 * Applies to the cluster's users what was changed here since `base`. A removal on either side wins.
 * Of a name that both have added, the cluster's user stays, and the name is among `overruled`.
 */
export function mergeUsers(base: UsersByName, ours: UsersByName, theirs: UsersByName) {
  const merged = new Map<string, User>();
  const overruled: string[] = [];
  for (const [name, their] of theirs) {
    const [before, our] = [base.get(name), ours.get(name)];
    if (before && our) merged.set(name, mergeUser(before, our, their));
    else if (!before) merged.set(name, their);
    if (!before && our && !isDeepStrictEqual(plain(our), plain(their))) overruled.push(name);
  }
  for (const [name, our] of ours) {
    if (!base.has(name) && !theirs.has(name)) merged.set(name, our);
  }
  return { merged, overruled };
}

/** Field by field, so that a new key from one agent does not bring back an old password. */
function mergeUser(base: User, ours: User, theirs: User): User {
  const newest = <Field extends keyof User>(field: Field) =>
    (ours[field] === base[field] ? theirs : ours)[field];
  const united = (field: 'keys' | 'groups') => {
    const [before = [], our = [], their = []] = [base[field], ours[field], theirs[field]];
    const kept = their.filter((each) => our.includes(each) || !before.includes(each));
    return new Set([...kept, ...our.filter((each) => !before.includes(each))]);
  };
  return {
    name: ours.name,
    admin: newest('admin'),
    passwordHash: newest('passwordHash'),
    keys: [...united('keys')],
    ...membership(united('groups')),
  };
}

export const plain = ({ name, admin, passwordHash, keys, groups }: User): User => ({
  name,
  admin,
  passwordHash,
  keys,
  ...membership(groups),
});
