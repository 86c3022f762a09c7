import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import { doublingDelay, LoginThrottle } from './login-throttle.js';
import { DECOY_HASH, matchesHash } from './password.js';

export interface PasswordAttempt {
  readonly name: string;
  readonly password: string;
  readonly sourceHost: string;
}

/**
 * RESTCONF sends the password with every request, so one that scrypt has accepted is remembered,
 * as a keyed digest that means nothing outside this process.
 */
export class PasswordChecker {
  private readonly digestKey = randomBytes(32);
  private readonly accepted = new Map<string, Buffer>();
  private readonly guesses = new LoginThrottle(doublingDelay);
  /** One hash at a time for each host, however many names it tries. */
  private readonly hashing = new LoginThrottle(() => 0);

  /** Without a hash, as for an unknown user, it does the same work and fails. */
  check({ name, password, sourceHost }: PasswordAttempt, hash = DECOY_HASH): Promise<boolean> {
    // The remembered digest is behind the throttle too, or it would answer guesses at full speed.
    return this.guesses.attempt(`${sourceHost} ${name}`, async () => {
      const digest = createHmac('sha256', this.digestKey).update(hash).update(password).digest();
      const known = this.accepted.get(name);
      if (known && timingSafeEqual(known, digest)) return true;
      const passed = await this.hashing.attempt(sourceHost, () => matchesHash(password, hash));
      if (passed) this.accepted.set(name, digest);
      return passed;
    });
  }
}
