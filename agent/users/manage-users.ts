import { fingerprintOf } from '../../client/key-line.js';
import { type ErrorTag, YangError } from '../../yang/error.js';
import { makeStateDirectory } from '../storage/state-directory.js';
import { hashPassword } from './password.js';
import { isGroupName, membership, type User, type UserFile } from './user-file.js';

/** What is absent stays as it is. */
export interface UserChange {
  readonly admin?: boolean;
  /** Null takes the password away. */
  readonly password?: string | null;
  readonly addKeys?: readonly string[];
  /** By fingerprint. */
  readonly removeKeys?: readonly string[];
  readonly addGroups?: readonly string[];
  readonly removeGroups?: readonly string[];
}

/** Basic authentication ends the name at a colon (RFC 7617 2), and XML must be able to carry it. */
const USER_NAME = /^(?!\s)[^:\p{C}]{1,255}(?<!\s)$/u;

export async function addUser(file: UserFile, name: string, change: UserChange): Promise<void> {
  if (!USER_NAME.test(name)) {
    refuse(
      'invalid-value',
      'A user name has 1 to 255 characters, with no colon, no control character and no space at either end.',
    );
  }
  const applyTo = await prepare(change);
  makeStateDirectory(file.stateDirectory);
  await file.update((users) => {
    if (users.has(name)) {
      refuse('data-exists', `The user "${name}" already exists. Use "yangway user change".`);
    }
    users.set(name, applyTo({ name, admin: false, keys: [] }));
  });
}

export async function changeUser(file: UserFile, name: string, change: UserChange): Promise<void> {
  if (!file.read().has(name)) unknown(file, name);
  const applyTo = await prepare(change);
  await file.update((users) => users.set(name, applyTo(users.get(name) ?? unknown(file, name))));
}

export async function removeUser(file: UserFile, name: string): Promise<void> {
  if (!file.read().has(name)) unknown(file, name);
  await file.update((users) => users.delete(name));
}

/** Hashes first, so that the file is locked only for a moment. */
async function prepare(change: UserChange): Promise<(user: User) => User> {
  const {
    admin,
    password,
    addKeys = [],
    removeKeys = [],
    addGroups = [],
    removeGroups = [],
  } = change;
  if (!addGroups.every(isGroupName)) {
    refuse(
      'invalid-value',
      'A group name has 1 to 255 characters, with no "*" at the start, no control character and no space at either end.',
    );
  }
  if (password === '') refuse('invalid-value', 'The password is empty.');
  const newHash = password ? await hashPassword(password) : undefined;
  return (user) => {
    const keys = new Map(user.keys.map((key) => [fingerprintOf(key), key]));
    for (const fingerprint of removeKeys) {
      if (keys.delete(fingerprint)) continue;
      refuse('data-missing', `"${user.name}" has no key ${fingerprint}. See "yangway user list".`);
    }
    for (const key of addKeys) {
      if (!keys.has(fingerprintOf(key))) keys.set(fingerprintOf(key), key);
    }
    const groups = new Set(user.groups);
    for (const group of removeGroups) {
      if (groups.delete(group)) continue;
      refuse(
        'data-missing',
        `"${user.name}" is not in the group ${JSON.stringify(group)}. See "yangway user list".`,
      );
    }
    return {
      name: user.name,
      admin: admin ?? user.admin,
      passwordHash: password === undefined ? user.passwordHash : newHash,
      keys: [...keys.values()],
      ...membership([...groups, ...addGroups]),
    };
  };
}

function unknown(file: UserFile, name: string): never {
  refuse('data-missing', `There is no user ${JSON.stringify(name)} in ${file.path}.`);
}

function refuse(tag: ErrorTag, message: string): never {
  throw new YangError({ tag, message });
}
