import { randomBytes } from 'node:crypto';
import type { Account, Users } from './users.js';

const HOUR_MS = 3_600_000;
const IDLE_MS = HOUR_MS;
const LIFE_MS = 12 * HOUR_MS;
const MOST_PER_USER = 32;

interface Grant {
  readonly user: string;
  /** By the monotonic clock. */
  readonly issued: number;
  used: number;
}

/** What a browser may keep in place of a password. They are in memory only. */
export class LoginTokens {
  private readonly grants = new Map<string, Grant>();

  constructor(private readonly users: Pick<Users, 'find' | 'onRevoked'>) {
    users.onRevoked((name) => this.tokensOf(name).forEach((token) => this.revoke(token)));
  }

  /** One too many ends the user's token that has been idle for longest. */
  issue(user: string): string {
    const token = randomBytes(32).toString('base64url');
    const now = performance.now();
    this.grants.set(token, { user, issued: now, used: now });
    for (const old of this.tokensOf(user).slice(MOST_PER_USER)) this.revoke(old);
    return token;
  }

  accountOf(token: string): Account | undefined {
    const grant = this.grants.get(token);
    // The look-up announces a revocation, which takes the token away.
    const account = grant && this.users.find(grant.user);
    if (!account || !this.grants.has(token)) return undefined;
    const now = performance.now();
    if (now - grant.used > IDLE_MS || now - grant.issued > LIFE_MS) return undefined;
    grant.used = now;
    return account;
  }

  revoke(token: string): void {
    this.grants.delete(token);
  }

  /** The one that was last used comes first. */
  private tokensOf(name: string): string[] {
    return [...this.grants]
      .filter(([, { user }]) => user === name)
      .reverse()
      .sort(([, a], [, b]) => b.used - a.used)
      .map(([token]) => token);
  }
}
