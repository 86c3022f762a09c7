import { constants, createPrivateKey, X509Certificate } from 'node:crypto';
import { createSecureContext, type TlsOptions } from 'node:tls';
import type { Log } from '../../datastore/log.js';
import { SetupError } from '../../datastore/setup-error.js';
import { decodeText } from '../../yang/document/decode-text.js';
import { messageOf } from '../../yang/error.js';
import { readBytes } from '../../yang/files/read-text.js';
import { parseCertToGroup } from './cert-to-group.js';
import { parseCertToName } from './cert-to-name.js';
import { ClientCertificates } from './client-certificates.js';
import {
  type CertificateFiles,
  ensureServerCertificate,
  ownCertificateFiles,
  timeFaultOf,
} from './server-certificate.js';

/** Named as the options of `yangway serve` are. */
export interface TlsConfiguration {
  readonly stateDir: string;
  readonly listen: string;
  readonly tlsCert?: string;
  readonly tlsKey?: string;
  readonly clientCa?: string;
  readonly certToName?: readonly string[];
  readonly certToGroup?: readonly string[];
  readonly shareCredentials?: boolean;
  readonly advertise?: string;
}

/** What RESTCONF and NETCONF over TLS share. */
export interface TlsSettings {
  /** For `createServer`. They let any client connect: `clients` judges it. */
  readonly serverOptions: TlsOptions;
  readonly certificateFile: string;
  readonly certificate: X509Certificate;
  /** Absent unless a CA for clients is configured. */
  readonly clients?: ClientCertificates;
}

const DEFAULT_RULES = ['san-any', 'common-name'];
const GIVEN = {
  certificate: 'Name such a file with --tls-cert.',
  key: "Name the key's file with --tls-key.",
};
const RESTORE = 'Restore it, or remove it and start the agent to get a new certificate.';
const OWN = { certificate: RESTORE, key: RESTORE };
const PEM_CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]*-----END CERTIFICATE-----/g;

/** Makes the agent's own certificate first, where that is called for. */
export async function loadTls(configuration: TlsConfiguration, log: Log): Promise<TlsSettings> {
  const { stateDir, listen, tlsCert, tlsKey, clientCa, certToName = [] } = configuration;
  if (tlsKey && !tlsCert) refuse('--tls-key needs --tls-cert.');
  if (certToName.length > 0 && !clientCa) refuse('--cert-to-name needs --client-ca.');
  if (configuration.certToGroup?.length && !clientCa) refuse('--cert-to-group needs --client-ca.');
  const cluster = configuration.shareCredentials ? configuration : undefined;
  if (!tlsCert) await ensureServerCertificate(stateDir, listen, log, cluster);
  return readTls(configuration, log);
}

/** Reads the files as they are, and writes none. */
export function readTls(configuration: TlsConfiguration, log: Log): TlsSettings {
  const { stateDir, tlsCert, tlsKey, clientCa, certToName = [] } = configuration;
  const files = tlsCert
    ? { certificateFile: tlsCert, keyFile: tlsKey ?? tlsCert }
    : ownCertificateFiles(stateDir);
  const { certificate, ...identity } = readIdentity(files, tlsCert ? GIVEN : OWN, log);
  const serverOptions: TlsOptions = { ...identity, minVersion: 'TLSv1.2' };
  const common = { certificateFile: files.certificateFile, certificate };
  if (!clientCa) return { ...common, serverOptions };

  const authorities = readCertificates(clientCa, 'Name such a file with --client-ca.');
  const rules = (certToName.length > 0 ? certToName : DEFAULT_RULES).map(parseCertToName);
  return {
    ...common,
    clients: new ClientCertificates(
      authorities,
      rules,
      configuration.certToGroup?.map(parseCertToGroup),
    ),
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

function readIdentity(
  { certificateFile: file, keyFile }: CertificateFiles,
  remedy: typeof OWN,
  log: Log,
) {
  const chain = readCertificates(file, remedy.certificate);
  const key = readPrivateKey(keyFile, remedy.key);
  const [certificate] = chain;
  if (!certificate.checkPrivateKey(key)) {
    refuse(
      `The key in ${keyFile} does not belong to the first certificate in ${file}. ${remedy.key}`,
    );
  }
  const identity = { cert: chain.join(''), key: key.export({ type: 'pkcs8', format: 'pem' }) };
  try {
    createSecureContext(identity);
  } catch (error) {
    refuse(`TLS refuses the certificate in ${file} (${messageOf(error)}). Get a new one.`);
  }
  const { validFrom, validTo: expired } = certificate;
  const fault = timeFaultOf(certificate);
  if (fault === 'expired') log.warn({ file, expired }, 'the TLS certificate has expired');
  if (fault === 'early') log.warn({ file, validFrom }, 'the TLS certificate is not yet valid');
  return { certificate, ...identity };
}

function readCertificates(file: string, remedy: string): [X509Certificate, ...X509Certificate[]] {
  const bytes = readBytes(file);
  try {
    const isDer = bytes[0] === 0x30 && bytes[1] === 0x82;
    const [first = bytes, ...others] = isDer ? [] : (pemText(bytes).match(PEM_CERTIFICATE) ?? []);
    return [new X509Certificate(first), ...others.map((pem) => new X509Certificate(pem))];
  } catch {
    refuse(
      `${file} is not a file of certificates, each starting with "-----BEGIN CERTIFICATE-----". ${remedy}`,
    );
  }
}

function readPrivateKey(file: string, remedy: string) {
  const bytes = readBytes(file);
  if (bytes.includes('ENCRYPTED')) {
    refuse(`The key in ${file} has a passphrase. Remove it with "openssl pkey".`);
  }
  try {
    return createPrivateKey(pemText(bytes));
  } catch {
    refuse(`${file} holds no private key in PEM form. ${remedy}`);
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
