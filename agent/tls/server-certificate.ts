import { X509Certificate } from 'node:crypto';
import { isIP } from 'node:net';
import { hostname, networkInterfaces } from 'node:os';
import { join } from 'node:path';
import type { Log } from '../../datastore/log.js';
import { readIfPresent, writeSecretFile } from '../storage/secret-file.js';
import { makeStateDirectory } from '../storage/state-directory.js';

export interface CertificateFiles {
  readonly certificateFile: string;
  readonly keyFile: string;
}

const DAY_MS = 86_400_000;
const VALID_DAYS = 3650;
const HOST_NAME = /^[a-z\d][a-z\d.-]*$/i;

/**
 * The agent's self-signed certificate. Clients pin it, so it is made again only when it cannot
 * serve: it has expired, or does not name the address to listen on.
 */
export async function ensureServerCertificate(
  stateDirectory: string,
  listen: string,
  log: Log,
): Promise<CertificateFiles> {
  const certificateFile = join(stateDirectory, 'tls-cert.pem');
  const keyFile = join(stateDirectory, 'tls-key.pem');
  const existing = readIfPresent(keyFile) && readIfPresent(certificateFile);
  const fault = existing && faultOf(existing, listen);
  if (!existing || fault) {
    const { cert, private: key } = await selfSigned(namesFor(listen));
    makeStateDirectory(stateDirectory);
    writeSecretFile(keyFile, key);
    writeSecretFile(certificateFile, `${cert.trim()}\n`);
    if (fault) log.warn({ file: certificateFile, reason: fault }, 'replaced the TLS certificate');
  }
  return { certificateFile, keyFile };
}

function faultOf(pem: string, listen: string): string | undefined {
  let certificate;
  try {
    certificate = new X509Certificate(pem);
  } catch {
    return 'it was damaged';
  }
  if (Date.parse(certificate.validTo) < Date.now()) return 'it had expired';
  if (isWildcard(listen)) return undefined;
  const name = withoutZone(listen);
  const covered = isIP(name) ? certificate.checkIP(name) : certificate.checkHost(name);
  return covered ? undefined : `it did not name ${name}`;
}

const isWildcard = (address: string) => address === '0.0.0.0' || address === '::';
const withoutZone = (address: string) => address.replace(/%.*/, '');

function namesFor(listen: string): string[] {
  const listening = isWildcard(listen)
    ? Object.values(networkInterfaces()).flatMap((all = []) => all.map(({ address }) => address))
    : [withoutZone(listen)];
  const names = new Set(['localhost', '127.0.0.1', '::1', hostname(), ...listening]);
  return [...names].filter((name) => isIP(name) || HOST_NAME.test(name));
}

async function selfSigned(names: readonly string[]) {
  // Slow to load, and needed only once.
  const { generate } = await import('selfsigned');
  return generate([{ name: 'commonName', value: `yangway ${Date.now().toString(36)}` }], {
    keyType: 'ec',
    algorithm: 'sha256',
    // A client's clock may be behind.
    notBeforeDate: new Date(Date.now() - DAY_MS),
    notAfterDate: new Date(Date.now() + VALID_DAYS * DAY_MS),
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
