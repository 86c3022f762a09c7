import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { blobOf } from '../../client/key-line.js';
import { Listeners } from '../../datastore/events/listeners.js';
import type { Log } from '../../datastore/log.js';
import { messageOf } from '../../yang/error.js';
import { writeSecretFile } from '../../datastore/store/secret-file.js';
import { type PasswordAttempt, PasswordChecker } from './password-checker.js';
import { hashPassword, randomPassword } from './password.js';
import { hasBadName, membership, type User, UserFile } from './user-file.js';

export type Account = Pick<User, 'name' | 'admin' | 'groups'>;

const POLL_MS = 200;

/** Who may log in to a running agent. It follows what `yangway user` changes. */
export class Users {
  private readonly file: UserFile;
  private readonly passwords = new PasswordChecker();
  private readonly revocations: Listeners<string>;
  private readonly poll: NodeJS.Timeout;
  private stamp: string;
  private users: Map<string, User>;

  constructor(
    private readonly stateDirectory: string,
    private readonly log: Log,
  ) {
    this.revocations = new Listeners(log);
    this.file = new UserFile(stateDirectory);
    this.stamp = this.file.stamp();
    this.users = this.read();
    // Every look-up checks the file; this is for sessions and streams that are idle.
    this.poll = setInterval(() => this.refresh(), POLL_MS).unref();
  }

  /** If there is no user, makes `admin` and returns the file that holds its random password. */
  async createFirstAdmin(): Promise<string | undefined> {
    if (this.users.size > 0) return undefined;
    const password = randomPassword();
    const passwordHash = await hashPassword(password);
    let passwordFile: string | undefined;
    await this.file.update((users) => {
      if (users.size > 0) return;
      passwordFile = join(this.stateDirectory, 'admin-password');
      writeSecretFile(passwordFile, `${password}\n`);
      users.set('admin', { name: 'admin', admin: true, passwordHash, keys: [] });
    });
    this.refresh();
    return passwordFile;
  }

  /** The user as the file has it now. Any revocation is announced before this returns. */
  find(name: string): Account | undefined {
    return this.current(name);
  }

  /** A failure takes a while, and the same while whether or not the user exists. */
  async checkPassword(attempt: PasswordAttempt): Promise<Account | undefined> {
    const hash = this.current(attempt.name)?.passwordHash;
    if (!(await this.passwords.check(attempt, hash))) return undefined;
    const user = this.users.get(attempt.name);
    return user?.passwordHash === hash ? user : undefined;
  }

  /** Whether the key, in SSH's wire form, is the user's. The caller verifies the signature. */
  checkKey(name: string, key: Buffer): Account | undefined {
    const user = this.current(name);
    return user?.keys.some((line) => blobOf(line).equals(key)) ? user : undefined;
  }

  /**
   * Calls `listener` when a user's sessions must end: the user was removed, lost a password or a
   * key, or has another admin flag or other groups. Returns the function that stops this.
   */
  onRevoked(listener: (name: string) => void): () => void {
    return this.revocations.add(listener);
  }

  close(): void {
    clearInterval(this.poll);
  }

  private current(name: string): User | undefined {
    this.refresh();
    return this.users.get(name);
  }

  private refresh(): void {
    const before = this.users;
    this.reload();
    if (this.users === before) return;
    for (const [name, user] of before) {
      if (keepsAccess(user, this.users.get(name))) continue;
      this.log.info({ user: name }, 'user changed or removed: ending its sessions');
      this.revocations.emit(name);
    }
  }

  /** One bad name must not lock the others out. */
  private read(): Map<string, User> {
    const users = this.file.read();
    for (const [index, user] of [...users.values()].entries()) {
      if (!hasBadName(user)) continue;
      users.delete(user.name);
      this.log.error(
        { file: this.file.path, position: index + 1 },
        'a user whose name is empty or has a control character cannot log in: correct the name',
      );
    }
    return users;
  }

  private reload(): void {
    let stamp = 'unreadable';
    try {
      stamp = this.file.stamp();
      if (stamp !== this.stamp) this.users = this.read();
    } catch (error) {
      if (stamp !== this.stamp) {
        this.log.error({ reason: messageOf(error) }, 'keeping the users that were last read');
      }
    }
    this.stamp = stamp;
  }
}

function keepsAccess(before: User, after: User | undefined): boolean {
  return (
    after?.admin === before.admin &&
    isDeepStrictEqual(membership(before.groups), membership(after.groups)) &&
    (before.passwordHash === undefined || before.passwordHash === after.passwordHash) &&
    before.keys.every((key) => after.keys.includes(key))
  );
}
