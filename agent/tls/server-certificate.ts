import { createPrivateKey, type KeyObject, X509Certificate } from 'node:crypto';
import { isIP } from 'node:net';
import { hostname, networkInterfaces } from 'node:os';
import { join } from 'node:path';
import type { Log } from '../../datastore/log.js';
import { diskFaultOf } from '../../datastore/store/disk-fault.js';
import { readIfPresent, writeSecretFile } from '../../datastore/store/secret-file.js';
import { makeStateDirectory } from '../storage/state-directory.js';

export interface CertificateFiles {
  readonly certificateFile: string;
  readonly keyFile: string;
}

const DAY_MS = 86_400_000;
const VALID_DAYS = 3650;
const OWN_SUBJECT = /^CN=yangway \w+$/;
const HOST_NAME = /^[a-z\d][a-z\d.-]*$/i;

export const ownCertificateFiles = (stateDirectory: string): CertificateFiles => ({
  certificateFile: join(stateDirectory, 'tls-cert.pem'),
  keyFile: join(stateDirectory, 'tls-key.pem'),
});

/**
 * The agent's self-signed certificate. Clients pin it, so it is made again only when it cannot
 * serve: it is not valid at this time, or does not name the address to listen on. One that a
 * `cluster` shares keeps the other agents' names, and stays as it is unless an agent made it.
 */
export async function ensureServerCertificate(
  stateDirectory: string,
  listen: string,
  log: Log,
  cluster?: { advertise?: string },
): Promise<CertificateFiles> {
  const files = ownCertificateFiles(stateDirectory);
  const { certificateFile, keyFile } = files;
  const key = readIfPresent(keyFile);
  const stored = readIfPresent(certificateFile);
  const existing = key && stored;
  const old = existing ? certificateIn(existing) : undefined;
  if (cluster && old && !OWN_SUBJECT.test(old.subject)) return files;
  const advertised = cluster
    ? [cluster.advertise ?? (isWildcard(listen) ? hostname() : listen)]
    : [];
  const needed = usableNames([listen, ...advertised]);
  const loss =
    (key ?? stored) === undefined ? undefined : `${key ? 'it' : 'its key'} was missing or empty`;
  const fault = existing ? (old ? faultOf(old, needed) : 'it was damaged') : loss;
  if (existing && !fault) return files;

  const keptKey = old && key && usableKey(key, old);
  const own = [...new Set([...namesFor(listen), ...needed])];
  const names =
    cluster && old ? [...namesIn(old), ...own.filter((name) => !covers(old, name))] : own;
  const made = await selfSigned(names, keptKey ? { key: keptKey, old } : undefined);
  try {
    makeStateDirectory(stateDirectory);
    if (!keptKey) writeSecretFile(keyFile, made.private);
    writeSecretFile(certificateFile, `${made.cert.trim()}\n`);
  } catch (error) {
    const reason = diskFaultOf(error);
    if (!old || reason === undefined) throw error;
    log.error({ file: certificateFile, reason }, 'the TLS certificate could not be replaced');
    return files;
  }
  if (fault) log.warn({ file: certificateFile, reason: fault }, 'replaced the TLS certificate');
  return files;
}

/** Whether it is one that the agent may replace, and the clock is outside its validity. */
export const needsRenewal = (certificate: X509Certificate): boolean =>
  certificate.issuer === certificate.subject && timeFaultOf(certificate) !== undefined;

export function timeFaultOf({ validFrom, validTo }: X509Certificate) {
  if (Date.parse(validTo) < Date.now()) return 'expired';
  return Date.parse(validFrom) > Date.now() ? 'early' : undefined;
}

function certificateIn(pem: string): X509Certificate | undefined {
  try {
    return new X509Certificate(pem);
  } catch {
    return undefined;
  }
}

/** A key that stays keeps the pins on it good, and leaves only one file to replace. */
function usableKey(pem: string, certificate: X509Certificate): KeyObject | undefined {
  try {
    const key = createPrivateKey(pem);
    const isOurKind = key.asymmetricKeyDetails?.namedCurve === 'prime256v1';
    return isOurKind && certificate.checkPrivateKey(key) ? key : undefined;
  } catch {
    return undefined;
  }
}

function faultOf(certificate: X509Certificate, needed: readonly string[]): string | undefined {
  if (timeFaultOf(certificate) === 'expired') return 'it had expired';
  if (needsRenewal(certificate)) return 'it was not yet valid';
  const missing = needed.find((name) => !covers(certificate, name));
  return missing && `it did not name ${missing}`;
}

const covers = (certificate: X509Certificate, name: string) =>
  isIP(name) ? certificate.checkIP(name) : certificate.checkHost(name);

const namesIn = ({ subjectAltName = '' }: X509Certificate) =>
  usableNames(subjectAltName.split(', ').map((entry) => entry.replace(/^[^:]*:/, '')));

const usableNames = (names: readonly string[]) =>
  names
    .map(withoutZone)
    .filter((name) => !isWildcard(name) && (isIP(name) || HOST_NAME.test(name)));

const isWildcard = (address: string) => address === '0.0.0.0' || address === '::';
const withoutZone = (address: string) => address.replace(/%.*/, '');

function namesFor(listen: string): string[] {
  const listening = isWildcard(listen)
    ? Object.values(networkInterfaces()).flatMap((all = []) => all.map(({ address }) => address))
    : [listen];
  return usableNames(['localhost', '127.0.0.1', '::1', hostname(), ...listening]);
}

async function selfSigned(
  names: readonly string[],
  earlier?: { key: KeyObject; old: X509Certificate },
) {
  // Slow to load, and needed only once.
  const { generate } = await import('selfsigned');
  // A client's clock may be behind. Ours may be wrong, and right again soon: the old span stays.
  const span = [Date.now() - DAY_MS, Date.now() + VALID_DAYS * DAY_MS];
  if (earlier) span.push(Date.parse(earlier.old.validFrom), Date.parse(earlier.old.validTo));
  return generate([{ name: 'commonName', value: `yangway ${Date.now().toString(36)}` }], {
    keyType: 'ec',
    algorithm: 'sha256',
    keyPair: earlier && {
      privateKey: String(earlier.key.export({ type: 'pkcs8', format: 'pem' })),
      publicKey: String(earlier.old.publicKey.export({ type: 'spki', format: 'pem' })),
    },
    notBeforeDate: new Date(Math.min(...span)),
    notAfterDate: new Date(Math.max(...span)),
    extensions: [
      { name: 'basicConstraints', cA: false, critical: true },
      { name: 'extKeyUsage', serverAuth: true },
      {
        name: 'subjectAltName',
        altNames: names.map((name) =>
          isIP(name) ? { type: 7, ip: name } : { type: 2, value: name },
        ),
      },
    ],
  });
}
