import type { ServerHostKeyAlgorithm } from 'ssh2';
import { NetconfError } from './errors.js';
import { fingerprintOf } from './key-line.js';
import type { ConnectOptions } from './types.js';

type Trust = ConnectOptions['hostKey'];

/** Each with the type of key that it uses, best first. */
const ALGORITHMS: readonly (readonly [ServerHostKeyAlgorithm, string])[] = [
  ['ssh-ed25519', 'ssh-ed25519'],
  ['ecdsa-sha2-nistp256', 'ecdsa-sha2-nistp256'],
  ['ecdsa-sha2-nistp384', 'ecdsa-sha2-nistp384'],
  ['ecdsa-sha2-nistp521', 'ecdsa-sha2-nistp521'],
  ['rsa-sha2-512', 'ssh-rsa'],
  ['rsa-sha2-256', 'ssh-rsa'],
  ['ssh-rsa', 'ssh-rsa'],
];

function pinsOf(trust: Trust | undefined): string[] {
  if (trust === undefined) {
    throw new TypeError('"hostKey" is missing: the key of the server, or its SHA256: fingerprint.');
  }
  return typeof trust === 'function' ? [] : [trust].flat().map((pin) => pin.trim());
}

/** A server with several keys shows the first that is asked for, so the pinned types go first. */
export function hostKeyAlgorithms(
  trust: Trust,
  more: readonly ServerHostKeyAlgorithm[] = [],
): ServerHostKeyAlgorithm[] {
  const pinned = pinsOf(trust).map((pin) => pin.split(' ')[0]);
  const rank = ([, type]: (typeof ALGORITHMS)[number]) => (pinned.includes(type) ? 0 : 1);
  const all = [...ALGORITHMS, ...more.map((name) => [name, name] as const)];
  return all.sort((a, b) => rank(a) - rank(b)).map(([algorithm]) => algorithm);
}

/** `blob` is the key as SSH sends it, which starts with its type (RFC 4253 6.6). */
export async function verifyHostKey(blob: Buffer, trust: Trust, server: string): Promise<void> {
  const key = `${blob.toString('latin1', 4, 4 + blob.readUInt32BE())} ${blob.toString('base64')}`;
  const fingerprint = fingerprintOf(key);
  const isTrusted =
    typeof trust === 'function'
      ? await trust({ key, fingerprint })
      : pinsOf(trust).some((pin) => pin === fingerprint || fingerprintOf(pin) === fingerprint);
  if (isTrusted === true) return;
  throw new NetconfError('host-key', `The host key of ${server}, ${fingerprint}, is not trusted.`);
}
