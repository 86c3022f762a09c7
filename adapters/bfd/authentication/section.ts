// The Authentication Section of RFC 5880 4.2 to 4.4, apart from the rules for sequence numbers.
import { hash, timingSafeEqual } from 'node:crypto';
import { type ControlPacket, encodeControl, MANDATORY_LENGTH, outgoingBytes } from '../packet.js';
import { type AuthenticationSpec, isWithin, type Key } from '../spec.js';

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

export const AUTH_TYPE_AT = MANDATORY_LENGTH;
export const AUTH_LENGTH_AT = 25;
export const KEY_ID_AT = 26;
export const RESERVED_AT = 27;
export const SEQUENCE_AT = 28;
const PASSWORD_AT = 27;
const DIGEST_AT = 32;

const claimedDigests = { md5: Buffer.alloc(KEY_LENGTH.md5), sha1: Buffer.alloc(KEY_LENGTH.sha1) };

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

/** Encodes a packet, setting its A bit and length. A password has no sequence number. */
export function sealWith(
  packet: ControlPacket,
  key: Key,
  meticulous: boolean,
  sequence: number,
): Buffer {
  packet.authenticated = true;
  packet.length = packetLengthWith(key);
  const bytes = outgoingBytes(packet.length);
  encodeControl(packet, bytes);
  bytes[AUTH_TYPE_AT] = typeOf(key, meticulous);
  bytes[AUTH_LENGTH_AT] = packet.length - MANDATORY_LENGTH;
  bytes[KEY_ID_AT] = key.id;
  if (key.algorithm === 'cleartext') {
    bytes.set(key.secret, PASSWORD_AT);
  } else {
    bytes[RESERVED_AT] = 0;
    bytes.writeUInt32BE(sequence, SEQUENCE_AT);
    writeDigest(bytes, key);
  }
  return bytes;
}

/** The key that a packet names, if it may be accepted and the section has its type and length. */
export function claimedKey(
  { keys, meticulous }: AuthenticationSpec,
  packet: ControlPacket,
  bytes: Buffer,
  date: number,
): Key | undefined {
  if (!packet.authenticated) return undefined;
  const key = keys.find(({ id }) => id === bytes[KEY_ID_AT]);
  if (!key || !isWithin(key.accept, date)) return undefined;
  const fits =
    bytes[AUTH_TYPE_AT] === typeOf(key, meticulous) &&
    packet.length === packetLengthWith(key) &&
    bytes[AUTH_LENGTH_AT] === packet.length - MANDATORY_LENGTH;
  return fits ? key : undefined;
}

/** Whether a packet was sealed with its `claimedKey`. Its digest is overwritten. */
export function isGenuine({ length }: ControlPacket, received: Buffer, key: Key): boolean {
  const bytes = received.length > length ? received.subarray(0, length) : received;
  if (key.algorithm === 'cleartext') {
    return timingSafeEqual(bytes.subarray(PASSWORD_AT), key.secret);
  }
  const claimed = claimedDigests[key.algorithm];
  bytes.copy(claimed, 0, DIGEST_AT);
  writeDigest(bytes, key);
  return timingSafeEqual(bytes.subarray(DIGEST_AT), claimed);
}

function typeOf({ algorithm }: Key, meticulous: boolean): number {
  if (algorithm === 'cleartext') return 1;
  return (algorithm === 'md5' ? 2 : 4) + (meticulous ? 1 : 0);
}

const packetLengthWith = ({ algorithm, secret }: Key): number =>
  algorithm === 'cleartext' ? PASSWORD_AT + secret.length : DIGEST_AT + KEY_LENGTH[algorithm];

/** The plain hash of the packet with the padded key in the digest's place. It is not an HMAC. */
function writeDigest(bytes: Buffer, { algorithm, secret }: Key): void {
  bytes.fill(0, DIGEST_AT).set(secret, DIGEST_AT);
  bytes.write(hash(algorithm, bytes, 'hex'), DIGEST_AT, 'hex');
}
