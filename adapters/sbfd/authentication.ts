// RFC 7880 11: a reply carries the sequence number of its probe, so a reflector keeps no state.
import { NO_AUTHENTICATION } from '../bfd/authentication/authentication.js';
import { SequenceNumbers } from '../bfd/authentication/keyed.js';
import {
  claimedKey,
  isGenuine,
  sealWith,
  sendKeyOf,
  SEQUENCE_AT,
} from '../bfd/authentication/section.js';
import type { ControlPacket } from '../bfd/packet.js';
import type { AuthenticationSpec, Key } from '../bfd/spec.js';
import type { Clock } from '../runtime/engine/clock.js';
import type { Saved } from '../runtime/engine/engine.js';

type Seal = (reply: ControlPacket) => Buffer | undefined;

const sealPlain: Seal = (reply) => NO_AUTHENTICATION.seal(reply);

function genuineKey(spec: AuthenticationSpec, packet: ControlPacket, bytes: Buffer, date: number) {
  const key = claimedKey(spec, packet, bytes, date);
  return key && isGenuine(packet, bytes, key) ? key : undefined;
}

const sequenceOf = (bytes: Buffer, { algorithm }: Key): number | undefined =>
  algorithm === 'cleartext' ? undefined : bytes.readUInt32BE(SEQUENCE_AT);

/** What seals the reply to a probe, with the probe's own key. Undefined if the probe fails. */
export function authenticateProbe(
  spec: AuthenticationSpec | undefined,
  probe: ControlPacket,
  bytes: Buffer,
  clock: Clock,
): Seal | undefined {
  if (!spec) return probe.authenticated ? undefined : sealPlain;
  const key = genuineKey(spec, probe, bytes, clock.date());
  return key && ((reply) => sealWith(reply, key, spec.meticulous, sequenceOf(bytes, key) ?? 0));
}

/** A reply may be this many probes behind: a second's worth at the shortest interval, and more. */
const MOST_IN_FLIGHT = 2048;

/** Accepts only a reply to a probe that is newer than the last one answered. */
export class InitiatorAuthentication {
  readonly #numbers = new SequenceNumbers();
  #unanswered = 0;

  constructor(
    private readonly clock: Clock,
    public spec: AuthenticationSpec | undefined,
  ) {}

  /** Undefined if no key may be used now. */
  seal(probe: ControlPacket): Buffer | undefined {
    if (!this.spec) return sealPlain(probe);
    const key = sendKeyOf(this.spec.keys, this.clock.date());
    if (!key) return undefined;
    this.#unanswered = Math.min(this.#unanswered + 1, MOST_IN_FLIGHT);
    return sealWith(probe, key, this.spec.meticulous, this.#numbers.step());
  }

  accepts(reply: ControlPacket, bytes: Buffer): boolean {
    if (!this.spec) return !reply.authenticated;
    const key = genuineKey(this.spec, reply, bytes, this.clock.date());
    if (!key) return false;
    const sequence = sequenceOf(bytes, key);
    if (sequence === undefined) return true;
    const behind = (this.#numbers.sent - sequence) >>> 0;
    if (behind >= this.#unanswered) return false;
    this.#unanswered = behind;
    return true;
  }

  save() {
    return { sent: this.#numbers.sent, unanswered: this.#unanswered };
  }

  restore({ sent, unanswered }: Saved<InitiatorAuthentication>): void {
    [this.#numbers.sent, this.#unanswered] = [sent, unanswered];
  }

  /** The probes so far have been given up, so a reply that was held back proves nothing. */
  giveUp(): void {
    this.#unanswered = 0;
  }
}
