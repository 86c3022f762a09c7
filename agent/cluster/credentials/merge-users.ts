import { isDeepStrictEqual } from 'node:util';
import type { User } from '../../users/user-file.js';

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
  const kept = theirs.keys.filter((key) => ours.keys.includes(key) || !base.keys.includes(key));
  const added = ours.keys.filter((key) => !base.keys.includes(key));
  return {
    name: ours.name,
    admin: newest('admin'),
    passwordHash: newest('passwordHash'),
    keys: [...new Set([...kept, ...added])],
  };
}

export const plain = ({ name, admin, passwordHash, keys }: User): User => ({
  name,
  admin,
  passwordHash,
  keys,
});
