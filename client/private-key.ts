import { createPrivateKey, type KeyObject } from 'node:crypto';
import ssh2 from 'ssh2';
import { NetconfError } from './errors.js';

const PKCS8 = /-----BEGIN (ENCRYPTED )?PRIVATE KEY-----/;

/** The key in a form that ssh2 reads. Throws unless it can be used. */
export function usablePrivateKey(text: string, passphrase?: string): string {
  const usable = PKCS8.test(text) ? fromPkcs8(text, passphrase) : text;
  const key = ssh2.utils.parseKey(usable, passphrase);
  if (key instanceof Error) refuse(key.message);
  return key.isPrivateKey() ? usable : refuse('It is a public key');
}

export function needsPassphrase(text: string): boolean {
  const pkcs8 = PKCS8.exec(text);
  return pkcs8 ? pkcs8[1] !== undefined : ssh2.utils.parseKey(text) instanceof Error;
}

/** RFC 5958, which is what OpenSSL writes. */
function fromPkcs8(text: string, passphrase = ''): string {
  let key;
  try {
    key = createPrivateKey({ key: text, passphrase });
  } catch {
    if (!needsPassphrase(text)) refuse('It is damaged');
    refuse(passphrase ? 'The passphrase is wrong' : 'It needs a passphrase');
  }
  const kind = key.asymmetricKeyType;
  if (kind === 'ed25519') return openSshEd25519(key);
  if (kind !== 'rsa' && kind !== 'ec') refuse(`It is of type ${kind}, not RSA, ECDSA or Ed25519`);
  return key.export({ type: kind === 'rsa' ? 'pkcs1' : 'sec1', format: 'pem' }).toString();
}

/** OpenSSH's PROTOCOL.key: ssh2 reads an Ed25519 key in no other PEM. */
function openSshEd25519(key: KeyObject): string {
  const { d = '', x = '' } = key.export({ format: 'jwk' });
  const [seed, point] = [Buffer.from(d, 'base64url'), Buffer.from(x, 'base64url')];
  const publicKey = strings('ssh-ed25519', point);
  const checks = Buffer.alloc(8);
  const secret = Buffer.concat([checks, publicKey, strings(Buffer.concat([seed, point]), '')]);
  const padding = Buffer.from(Array.from({ length: -secret.length & 7 }, (_, at) => at + 1));
  const file = Buffer.concat([
    Buffer.from('openssh-key-v1\0'),
    strings('none', 'none', ''),
    uint32(1),
    strings(publicKey, Buffer.concat([secret, padding])),
  ]);
  const label = 'OPENSSH PRIVATE KEY';
  return `-----BEGIN ${label}-----\n${file.toString('base64')}\n-----END ${label}-----\n`;
}

/** RFC 4251 5. */
const strings = (...values: (Buffer | string)[]) =>
  Buffer.concat(values.flatMap((value) => [uint32(value.length), Buffer.from(value)]));

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

function refuse(cause: string): never {
  throw new NetconfError('authentication', `The private key cannot be used. ${cause}.`);
}
