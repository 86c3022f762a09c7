import { hash, randomInt, timingSafeEqual } from 'node:crypto';
import type { Clock } from '../engine/clock.js';
import type { Authentication } from './authentication.js';
import { type ControlPacket, encodeControl, MANDATORY_LENGTH, outgoingBytes } from './packet.js';
import { type AuthenticationSpec, isWithin, type Key } from './spec.js';

/** By the value of the Auth Type field, with the names of RFC 9314. */
export const AUTH_TYPES = [
  'reserved',
  'simple-password',
  'keyed-md5',
  'meticulous-keyed-md5',
  'keyed-sha1',
  'meticulous-keyed-sha1',
] as const;

/** The longest key, which for a hash is also the length of its digest. */
export const KEY_LENGTH = { cleartext: 16, md5: 16, sha1: 20 } as const;

// RFC 5880 4.2 to 4.4.
export const AUTH_TYPE_AT = MANDATORY_LENGTH;
const AUTH_LENGTH_AT = 25;
const KEY_ID_AT = 26;
const PASSWORD_AT = 27;
const RESERVED_AT = 27;
const SEQUENCE_AT = 28;
const DIGEST_AT = 32;

/** Without meticulous keying, this bounds how long a packet can be replayed (RFC 5880 9). */
const SEQUENCE_STEP_MS = 1000;

const claimedDigests = { md5: Buffer.alloc(KEY_LENGTH.md5), sha1: Buffer.alloc(KEY_LENGTH.sha1) };

/** The five types of RFC 5880 6.7, over a key chain. Each key's algorithm decides the type. */
export class KeyAuthentication implements Authentication {
  #xmitSequence = randomInt(2 ** 32);
  #steppedAt = -Infinity;
  #steppedIn?: ControlPacket['state'];
  /** Undefined while bfd.AuthSeqKnown is 0. */
  #rcvSequence?: number;

  /** `spec` may be replaced at any time. The sequence numbers go on, as the peer expects. */
  constructor(
    private readonly clock: Clock,
    public spec: AuthenticationSpec,
  ) {}

  seal(packet: ControlPacket): Buffer | undefined {
    const key = sendKeyOf(this.spec.keys, this.clock.date());
    if (!key) return undefined;
    packet.authenticated = true;
    packet.length = packetLengthWith(key);
    const bytes = outgoingBytes(packet.length);
    encodeControl(packet, bytes);
    bytes[AUTH_TYPE_AT] = this.#typeOf(key);
    bytes[AUTH_LENGTH_AT] = packet.length - MANDATORY_LENGTH;
    bytes[KEY_ID_AT] = key.id;
    if (key.algorithm === 'cleartext') {
      bytes.set(key.secret, PASSWORD_AT);
    } else {
      bytes[RESERVED_AT] = 0;
      bytes.writeUInt32BE(this.#nextSequence(packet), SEQUENCE_AT);
      writeDigest(bytes, key);
    }
    return bytes;
  }

  accepts(packet: ControlPacket, received: Buffer): boolean {
    if (!packet.authenticated) return false;
    const bytes = received.length > packet.length ? received.subarray(0, packet.length) : received;
    const key = this.spec.keys.find(({ id }) => id === bytes[KEY_ID_AT]);
    if (!key || !isWithin(key.accept, this.clock.date())) return false;
    if (bytes[AUTH_TYPE_AT] !== this.#typeOf(key)) return false;
    if (packet.length !== packetLengthWith(key)) return false;
    if (bytes[AUTH_LENGTH_AT] !== packet.length - MANDATORY_LENGTH) return false;
    if (key.algorithm === 'cleartext') {
      return timingSafeEqual(bytes.subarray(PASSWORD_AT), key.secret);
    }

    const sequence = bytes.readUInt32BE(SEQUENCE_AT);
    if (this.#rcvSequence !== undefined) {
      const ahead = (sequence - this.#rcvSequence) >>> 0;
      if (ahead < (this.spec.meticulous ? 1 : 0) || ahead > 3 * packet.detectMult) return false;
    }
    const claimed = claimedDigests[key.algorithm];
    bytes.copy(claimed, 0, DIGEST_AT);
    writeDigest(bytes, key);
    if (!timingSafeEqual(bytes.subarray(DIGEST_AT), claimed)) return false;
    // Only now, or a forged packet could move the window.
    this.#rcvSequence = sequence;
    return true;
  }

  forgetSequence(): void {
    this.#rcvSequence = undefined;
  }

  #typeOf({ algorithm }: Key): number {
    if (algorithm === 'cleartext') return 1;
    return (algorithm === 'md5' ? 2 : 4) + (this.spec.meticulous ? 1 : 0);
  }

  #nextSequence({ state }: ControlPacket): number {
    const now = this.clock.now();
    const isStale = state !== this.#steppedIn || now - this.#steppedAt >= SEQUENCE_STEP_MS;
    if (this.spec.meticulous || isStale) {
      this.#xmitSequence = (this.#xmitSequence + 1) >>> 0;
      this.#steppedAt = now;
      this.#steppedIn = state;
    }
    return this.#xmitSequence;
  }
}

/** Of the keys that may be sent, the one that started last; of equals, the highest ID. */
export function sendKeyOf(keys: readonly Key[], date: number): Key | undefined {
  let best: Key | undefined;
  for (const key of keys) {
    if (!isWithin(key.send, date)) continue;
    const { start } = key.send;
    if (!best || (start === best.send.start ? key.id > best.id : start > best.send.start)) {
      best = key;
    }
  }
  return best;
}

const packetLengthWith = ({ algorithm, secret }: Key): number =>
  algorithm === 'cleartext' ? PASSWORD_AT + secret.length : DIGEST_AT + KEY_LENGTH[algorithm];

/** The plain hash of the packet with the padded key in the digest's place. It is not an HMAC. */
function writeDigest(bytes: Buffer, { algorithm, secret }: Key): void {
  bytes.fill(0, DIGEST_AT).set(secret, DIGEST_AT);
  bytes.write(hash(algorithm, bytes, 'hex'), DIGEST_AT, 'hex');
}
