import { constants, createPrivateKey, X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { TlsOptions } from 'node:tls';
import type { Log } from '../../datastore/log.js';
import { SetupError } from '../../datastore/setup-error.js';
import { decodeText } from '../../yang/document/decode-text.js';
import { parseCertToName } from './cert-to-name.js';
import { ClientCertificates } from './client-certificates.js';
import { type CertificateFiles, ensureServerCertificate } from './server-certificate.js';

/** Named as the options of `yangway serve` are. */
export interface TlsConfiguration {
  readonly stateDir: string;
  readonly listen: string;
  readonly tlsCert?: string;
  readonly tlsKey?: string;
  readonly clientCa?: string;
  readonly certToName?: readonly string[];
}

/** What RESTCONF and NETCONF over TLS share. */
export interface TlsSettings {
  /** For `createServer`. They let any client connect: `clients` judges it. */
  readonly serverOptions: TlsOptions;
  readonly certificateFile: string;
  /** Absent unless a CA for clients is configured. */
  readonly clients?: ClientCertificates;
}

const DEFAULT_RULES = ['san-any', 'common-name'];
const PEM_CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]*-----END CERTIFICATE-----/g;

export async function loadTls(configuration: TlsConfiguration, log: Log): Promise<TlsSettings> {
  const { stateDir, listen, tlsCert, tlsKey, clientCa, certToName = [] } = configuration;
  if (tlsKey && !tlsCert) refuse('--tls-key needs --tls-cert.');
  if (certToName.length > 0 && !clientCa) refuse('--cert-to-name needs --client-ca.');
  const files = tlsCert
    ? { certificateFile: tlsCert, keyFile: tlsKey ?? tlsCert }
    : await ensureServerCertificate(stateDir, listen, log);
  const { certificateFile } = files;
  const serverOptions: TlsOptions = { ...readIdentity(files, log), minVersion: 'TLSv1.2' };
  if (!clientCa) return { certificateFile, serverOptions };

  const authorities = readCertificates(clientCa);
  const rules = (certToName.length > 0 ? certToName : DEFAULT_RULES).map(parseCertToName);
  return {
    certificateFile,
    clients: new ClientCertificates(authorities, rules),
    serverOptions: {
      ...serverOptions,
      ca: authorities.map(String),
      requestCert: true,
      rejectUnauthorized: false,
      // A resumed session has no chain to judge, and renegotiating could swap the certificate.
      secureOptions: constants.SSL_OP_NO_TICKET | constants.SSL_OP_NO_RENEGOTIATION,
    },
  };
}

function readIdentity({ certificateFile, keyFile }: CertificateFiles, log: Log) {
  const chain = readCertificates(certificateFile);
  const key = readPrivateKey(keyFile);
  const [own] = chain;
  if (!own.checkPrivateKey(key)) {
    refuse(`The key in ${keyFile} does not belong to the first certificate in ${certificateFile}.`);
  }
  if (Date.parse(own.validTo) < Date.now()) {
    log.warn({ file: certificateFile, expired: own.validTo }, 'the TLS certificate has expired');
  }
  return { cert: chain.join(''), key: key.export({ type: 'pkcs8', format: 'pem' }) };
}

function readCertificates(file: string): [X509Certificate, ...X509Certificate[]] {
  const bytes = readFileSync(file);
  try {
    const isDer = bytes[0] === 0x30 && bytes[1] === 0x82;
    const [first = bytes, ...others] = isDer ? [] : (pemText(bytes).match(PEM_CERTIFICATE) ?? []);
    return [new X509Certificate(first), ...others.map((pem) => new X509Certificate(pem))];
  } catch {
    refuse(
      `${file} is not a file of certificates, each starting with "-----BEGIN CERTIFICATE-----".`,
    );
  }
}

function readPrivateKey(file: string) {
  const bytes = readFileSync(file);
  if (bytes.includes('ENCRYPTED')) {
    refuse(`The key in ${file} has a passphrase. Remove it with "openssl pkey".`);
  }
  try {
    return createPrivateKey(pemText(bytes));
  } catch {
    refuse(`${file} holds no private key in PEM form. Name the key's file with --tls-key.`);
  }
}

/** OpenSSL is strict about line ends and indentation; editors are not. */
const pemText = (bytes: Buffer) =>
  decodeText(bytes)
    .replace(/\s*[\r\n]\s*/g, '\n')
    .trim();

function refuse(message: string): never {
  throw new SetupError(message);
}
