import { statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, YangError } from '../../yang/error.js';
import { illegalCharacterIn } from '../../yang/types/characters.js';
import { readIfPresent, replaceThrough } from '../../datastore/store/secret-file.js';
import { PASSWORD_HASH } from './password.js';

export interface User {
  readonly name: string;
  /** Passes every access rule. */
  readonly admin: boolean;
  readonly passwordHash?: string;
  /** SSH public keys, each as a line of an `authorized_keys` file. */
  readonly keys: readonly string[];
  /** Its external groups (RFC 8341 3.4.4). Absent if there are none. */
  readonly groups?: readonly string[];
}

const FORMAT_VERSION = 1;
const LOCK_ATTEMPTS = 200;
const LOCK_RETRY_MS = 25;

/** `users.json` in the state directory, which the agent and the command line share. */
export class UserFile {
  readonly path: string;

  constructor(readonly stateDirectory: string) {
    this.path = join(stateDirectory, 'users.json');
  }

  /** Differs after every write. */
  stamp(): string {
    const stats = statSync(this.path, { bigint: true, throwIfNoEntry: false });
    return stats ? `${stats.ino} ${stats.ctimeNs} ${stats.size}` : '';
  }

  read(): Map<string, User> {
    const text = readIfPresent(this.path);
    return new Map(text === undefined ? [] : this.parse(text).map((user) => [user.name, user]));
  }

  /** Runs `change` on the current users, with every other writer locked out, and stores them. */
  async update(change: (users: Map<string, User>) => void): Promise<void> {
    const lock = `${this.path}.lock`;
    const changedText = () => {
      const users = this.read();
      change(users);
      return `${JSON.stringify({ version: FORMAT_VERSION, users: [...users.values()] }, null, 2)}\n`;
    };
    for (let attempt = 0; attempt < LOCK_ATTEMPTS; attempt++) {
      try {
        return replaceThrough(lock, this.path, changedText);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
      }
      await sleep(LOCK_RETRY_MS);
    }
    throw new YangError({
      tag: 'in-use',
      message: `Another command is changing the users. If none is running, remove ${lock}.`,
    });
  }

  private parse(text: string): User[] {
    let content: { version?: unknown; users?: unknown } | null;
    try {
      content = JSON.parse(text) as typeof content;
    } catch (error) {
      // The parser's own message may quote a hash.
      const position = /at position \d+/.exec(messageOf(error))?.[0];
      throw this.unusable(position ? `it is not JSON ${position}` : 'it is not JSON');
    }
    const { version, users } = content ?? {};
    if (typeof version === 'number' && version > FORMAT_VERSION) {
      throw this.unusable(`a newer yangway wrote it, in format ${version}`);
    }
    if (version !== FORMAT_VERSION || !Array.isArray(users)) {
      throw this.unusable('it lacks "version" or "users"');
    }
    if (users.every(isUser)) return users;
    throw this.unusable(`user ${users.findIndex((user) => !isUser(user)) + 1} is damaged`);
  }

  private unusable(reason: string): YangError {
    return new YangError({
      tag: 'operation-failed',
      message: `Cannot use ${this.path}: ${reason}. Restore it, or move it away and add the users again.`,
    });
  }
}

export function isUser(value: unknown): value is User {
  const { name, admin, passwordHash, keys, groups = [] } = (value ?? {}) as Record<string, unknown>;
  return (
    typeof name === 'string' &&
    typeof admin === 'boolean' &&
    (passwordHash === undefined ||
      (typeof passwordHash === 'string' && PASSWORD_HASH.test(passwordHash))) &&
    Array.isArray(keys) &&
    keys.every((key) => typeof key === 'string') &&
    Array.isArray(groups) &&
    groups.every(isGroupName)
  );
}

/** RFC 8341's `group-name-type`, in which `*` stands for all groups. A comma or a space may be inside. */
export const isGroupName = (name: unknown): name is string =>
  typeof name === 'string' && /^(?![*\s])\P{C}{1,255}(?<!\s)$/u.test(name);

/** For a user: the groups in order, so that equal users are written alike. */
export function membership(groups: Iterable<string> = []): Pick<User, 'groups'> {
  const sorted = [...new Set(groups)].sort();
  return sorted.length > 0 ? { groups: sorted } : {};
}

/** `user add` gives no such name, but an editor can. It would break replies, logs and terminals. */
export const hasBadName = ({ name }: User): boolean =>
  name === '' || /\p{Cc}/u.test(name) || illegalCharacterIn(name) !== undefined;
