// RFC 7589 7: from a client's certificate to a user name.
import { createHash, type X509Certificate } from 'node:crypto';
import { SetupError } from '../../datastore/setup-error.js';

export interface CertToName {
  /** Of the client's certificate or a trusted CA above it. Absent: any trusted certificate. */
  readonly fingerprint?: { readonly algorithm: string; readonly digest: Buffer };
  readonly nameOf: (certificate: X509Certificate) => string | undefined;
}

const MAP_TYPES = new Map<string, CertToName['nameOf']>([
  ['san-rfc822-name', (certificate) => altName(certificate, 'email')],
  ['san-dns-name', (certificate) => altName(certificate, 'DNS')],
  ['san-ip-address', (certificate) => altName(certificate, 'IP Address')],
  ['san-any', (certificate) => altName(certificate, 'email', 'DNS', 'IP Address')],
  ['common-name', commonName],
]);

/** `id` is the first octet of a `tls-fingerprint` (RFC 7407 4.1). MD5 and SHA-1 can be forged. */
const HASHES = [
  { id: 3, algorithm: 'sha224', bytes: 28 },
  { id: 4, algorithm: 'sha256', bytes: 32 },
  { id: 5, algorithm: 'sha384', bytes: 48 },
  { id: 6, algorithm: 'sha512', bytes: 64 },
];

/** `[FINGERPRINT=]MAP-TYPE` or `[FINGERPRINT=]specified:NAME`. */
export function parseCertToName(rule: string): CertToName {
  const [, hex, mapping = ''] = /^(?:((?!specified:)[^=]*)=)?(.*)$/s.exec(rule.trim()) ?? [];
  const specified = /^specified:(.+)$/.exec(mapping)?.[1];
  const nameOf = specified === undefined ? MAP_TYPES.get(mapping) : () => specified;
  if (!nameOf) refuse(rule, `must end in specified:NAME, ${[...MAP_TYPES.keys()].join(', ')}`);
  if (hex === undefined) return { nameOf };
  const fingerprint = parseFingerprint(hex);
  if (!fingerprint) {
    refuse(
      rule,
      'must start with a SHA-2 fingerprint, as "openssl x509 -fingerprint -sha256" prints it',
    );
  }
  return { fingerprint, nameOf };
}

/** `authorities` are the locally trusted CAs of the certificate's chain. */
export function nameForCertificate(
  rules: readonly CertToName[],
  certificate: X509Certificate,
  authorities: readonly X509Certificate[],
): string | undefined {
  for (const { fingerprint, nameOf } of rules) {
    const matches = ({ raw }: X509Certificate) =>
      !fingerprint ||
      createHash(fingerprint.algorithm).update(raw).digest().equals(fingerprint.digest);
    const name = [certificate, ...authorities].some(matches) ? nameOf(certificate) : undefined;
    if (name && !/\p{C}/u.test(name)) return name;
  }
  return undefined;
}

function parseFingerprint(hex: string): CertToName['fingerprint'] {
  if (!/^(?:[\da-f]{2}:?)+$/i.test(hex)) return undefined;
  const octets = Buffer.from(hex.replaceAll(':', ''), 'hex');
  const hash = HASHES.find(
    ({ id, bytes }) => octets.length === bytes || (octets.length === bytes + 1 && octets[0] === id),
  );
  return hash && { algorithm: hash.algorithm, digest: octets.subarray(-hash.bytes) };
}

function altName(certificate: X509Certificate, ...kinds: string[]): string | undefined {
  // Node quotes a value as JSON, with its commas escaped, wherever it could be mistaken.
  for (const entry of certificate.subjectAltName?.split(', ') ?? []) {
    const [, kind = '', text = ''] = /^([^:]*):(.*)$/s.exec(entry) ?? [];
    if (!kinds.includes(kind)) continue;
    const value = text.startsWith('"') ? (JSON.parse(text) as string) : text;
    if (kind === 'email') return value.replace(/@[^@]*$/, (host) => host.toLowerCase());
    if (kind === 'DNS' || !value.includes(':')) return value.toLowerCase();
    const groups = value.toLowerCase().split(':');
    return groups.map((group) => group.padStart(4, '0')).join('');
  }
  return undefined;
}

/** Several common names name nobody. */
function commonName(certificate: X509Certificate): string | undefined {
  const subject = certificate.toLegacyObject().subject as { CN?: unknown } | undefined;
  return typeof subject?.CN === 'string' ? subject.CN : undefined;
}

function refuse(rule: string, reason: string): never {
  throw new SetupError(`--cert-to-name "${rule}" ${reason}.`);
}
