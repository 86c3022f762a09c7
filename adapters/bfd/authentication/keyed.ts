import { randomInt } from 'node:crypto';
import type { Clock } from '../../runtime/engine/clock.js';
import type { Saved } from '../../runtime/engine/engine.js';
import type { ControlPacket } from '../packet.js';
import type { AuthenticationSpec } from '../spec.js';
import type { Authentication } from './authentication.js';
import { claimedKey, isGenuine, sealWith, sendKeyOf, SEQUENCE_AT } from './section.js';

/** Without meticulous keying, this bounds how long a packet can be replayed (RFC 5880 9). */
const SEQUENCE_STEP_MS = 1000;

/** bfd.XmitAuthSeq and bfd.RcvAuthSeq. */
export class SequenceNumbers {
  sent = randomInt(2 ** 32);
  /** Undefined while bfd.AuthSeqKnown is 0. */
  received?: number;

  step(): number {
    return (this.sent = (this.sent + 1) >>> 0);
  }
}

/** The five types of RFC 5880 6.7, over a key chain. Each key's algorithm decides the type. */
export class KeyAuthentication implements Authentication {
  #steppedAt = -Infinity;
  #steppedIn?: ControlPacket['state'];

  /** `spec` may be replaced at any time. The sequence numbers go on, as the peer expects. */
  constructor(
    private readonly clock: Clock,
    public spec: AuthenticationSpec,
    readonly numbers = new SequenceNumbers(),
  ) {}

  seal(packet: ControlPacket): Buffer | undefined {
    const key = sendKeyOf(this.spec.keys, this.clock.date());
    return key && sealWith(packet, key, this.spec.meticulous, this.#nextSequence(packet));
  }

  accepts(packet: ControlPacket, bytes: Buffer): boolean {
    const key = claimedKey(this.spec, packet, bytes, this.clock.date());
    if (!key) return false;
    if (key.algorithm === 'cleartext') return isGenuine(packet, bytes, key);

    const { numbers } = this;
    const sequence = bytes.readUInt32BE(SEQUENCE_AT);
    if (numbers.received !== undefined) {
      const ahead = (sequence - numbers.received) >>> 0;
      if (ahead < (this.spec.meticulous ? 1 : 0) || ahead > 3 * packet.detectMult) return false;
    }
    if (!isGenuine(packet, bytes, key)) return false;
    // Only now, or a forged packet could move the window.
    numbers.received = sequence;
    return true;
  }

  forgetSequence(): void {
    this.numbers.received = undefined;
  }

  save() {
    return { ...this.numbers, steppedAt: this.#steppedAt, steppedIn: this.#steppedIn };
  }

  restore({ steppedAt, steppedIn, ...numbers }: Saved<KeyAuthentication>): void {
    Object.assign(this.numbers, numbers);
    [this.#steppedAt, this.#steppedIn] = [steppedAt, steppedIn];
  }

  #nextSequence({ state }: ControlPacket): number {
    const now = this.clock.now();
    const isStale = state !== this.#steppedIn || now - this.#steppedAt >= SEQUENCE_STEP_MS;
    if (!this.spec.meticulous && !isStale) return this.numbers.sent;
    this.#steppedAt = now;
    this.#steppedIn = state;
    return this.numbers.step();
  }
}
