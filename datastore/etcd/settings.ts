import { createSecureContext } from 'node:tls';
import { messageOf } from '../../yang/error.js';
import { readText } from '../../yang/files/read-text.js';
import { SetupError } from '../setup-error.js';

/** Where a shared store is, and how to get in. docs/running/high-availability.md describes the flags. */
export interface StoreOptions {
  /** `etcd://HOST[:PORT],…[/PREFIX]`, or `etcds://` for TLS. */
  readonly store?: string;
  readonly storeCa?: string;
  readonly storeCert?: string;
  readonly storeKey?: string;
  readonly storeUser?: string;
  readonly storePasswordFile?: string;
  /** False leaves it to others to discard etcd's old revisions. */
  readonly storeCompaction?: boolean;
}

/** It holds secrets: only `url` may be shown. */
export interface EtcdSettings {
  readonly url: string;
  readonly members: readonly string[];
  /** Starts and ends with a slash. */
  readonly prefix: string;
  readonly tls?: { readonly ca?: string; readonly cert?: string; readonly key?: string };
  readonly auth?: { readonly username: string; readonly password: string };
  readonly compacts: boolean;
}

const URL_FORM = /^etcd(s?):\/\/([^/]+)((?:\/[\w.~-]+)*)\/?$/;
const MEMBER = /^([\w.-]+|\[[\da-f:.]+\])(?::(\d{1,5}))?$/i;
const PASSWORD_VARIABLE = 'YANGWAY_STORE_PASSWORD';

export function etcdSettings(options: StoreOptions): EtcdSettings {
  const { store: url = '', storeCompaction: compacts = true } = options;
  // No message repeats a URL that was refused, since it may hold a password.
  if (url.includes('@')) {
    throw new SetupError(
      '--store takes no credentials, which every user of this machine could read there: ' +
        `give --store-user, and --store-password-file or ${PASSWORD_VARIABLE}.`,
    );
  }
  const [, secure, hosts = '', path] = URL_FORM.exec(url) ?? [];
  const members = hosts.split(',').map((member) => {
    const [, host, port = '2379'] = MEMBER.exec(member) ?? [];
    if (host && Number(port) > 0 && Number(port) <= 65_535) return `${host}:${port}`;
    throw new SetupError(
      '--store must be etcd://HOST[:PORT],…[/PREFIX], or etcds://… for TLS. ' +
        'A prefix has letters, digits, slashes and any of "_.~-".',
    );
  });
  const tls = tlsOf(options, secure === 's');
  return { url, members, prefix: `${path || '/yangway'}/`, tls, auth: authOf(options), compacts };
}

function tlsOf({ storeCa, storeCert, storeKey }: StoreOptions, secure: boolean) {
  if ((storeCert === undefined) !== (storeKey === undefined)) {
    throw new SetupError('--store-cert and --store-key go together: give both.');
  }
  if (!secure && storeCa === undefined && storeCert === undefined) return undefined;
  const ca = read('--store-ca', storeCa);
  if (ca?.includes('-----BEGIN CERTIFICATE-----') === false) {
    throw new SetupError(
      `--store-ca ${storeCa} holds no certificate in PEM: name a file that does.`,
    );
  }
  const tls = { ca, cert: read('--store-cert', storeCert), key: read('--store-key', storeKey) };
  try {
    createSecureContext(tls);
  } catch (error) {
    throw new SetupError(
      `${storeCert} and ${storeKey} are no pair in PEM (${messageOf(error)}): ` +
        'name a certificate with --store-cert, and its key with --store-key.',
    );
  }
  return tls;
}

function authOf({ storeUser: username, storePasswordFile }: StoreOptions) {
  const inFile = read('--store-password-file', storePasswordFile)?.replace(/\r?\n$/, '');
  if (username === undefined) {
    if (inFile === undefined) return undefined;
    throw new SetupError('--store-password-file needs --store-user.');
  }
  const password = inFile ?? process.env[PASSWORD_VARIABLE];
  if (password) return { username, password };
  if (inFile === '') throw new SetupError(`${storePasswordFile} is empty: put the password in it.`);
  throw new SetupError(
    `--store-user needs a password: give --store-password-file, or set ${PASSWORD_VARIABLE}.`,
  );
}

function read(flag: string, file: string | undefined): string | undefined {
  try {
    return file === undefined ? undefined : readText(file);
  } catch (error) {
    const { code = 'it is not text' } = error as NodeJS.ErrnoException;
    throw new SetupError(
      `${flag} ${file} cannot be read (${code}): name a text file that this user may read.`,
    );
  }
}
