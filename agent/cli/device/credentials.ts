import { type ConnectOptions, NetconfError } from '../../../client/index.js';
import { needsPassphrase } from '../../../client/private-key.js';
import { readIfPresent } from '../../../datastore/store/secret-file.js';
import { readText } from '../../../yang/files/read-text.js';
import { askSecret, passwordIn } from '../secret-input.js';

export interface CredentialOptions {
  readonly identity?: string;
  readonly passwordFile?: string;
}

export type Credentials = Pick<
  ConnectOptions,
  'password' | 'privateKey' | 'passphrase' | 'sshAgent' | 'sshAgentKey'
>;

const PUBLIC_KEY = /^(ssh|ecdsa)-\S+ AAAA/;
/** A server may hang up on an agent that has many keys. */
const REFUSALS = ['authentication', 'closed', 'protocol'];

/** Tries the SSH agent where the user would have to be asked for a secret, and then asks. */
export async function tryCredentials<T>(
  options: CredentialOptions,
  { username, host }: ConnectOptions,
  open: (credentials: Credentials) => Promise<T>,
): Promise<T> {
  const { identity, passwordFile } = options;
  const { SSH_AUTH_SOCK: sshAgent, YANGWAY_PASSWORD } = process.env;
  // One secret serves as the passphrase of a key, or else as the password.
  const secret = passwordFile === undefined ? YANGWAY_PASSWORD : passwordIn(readText(passwordFile));
  const key = identity === undefined ? undefined : readKey(identity);
  if (sshAgent && key && PUBLIC_KEY.test(key)) return open({ sshAgent, sshAgentKey: key });
  if (key !== undefined && !needsPassphrase(key)) return open({ privateKey: key });

  const canAsk = process.stdin.isTTY;
  if (sshAgent && secret === undefined) {
    const sshAgentKey = identity && readIfPresent(`${identity}.pub`);
    try {
      return await open({ sshAgent, sshAgentKey });
    } catch (error) {
      const isRefused = error instanceof NetconfError && REFUSALS.includes(error.code);
      if (!isRefused || (!canAsk && key === undefined)) throw error;
    }
  }
  const prompt = identity ? `Passphrase of ${identity}` : `Password of ${username}@${host}`;
  const text = secret ?? (canAsk ? await askSecret(prompt) : undefined);
  return open(key === undefined ? { password: text } : { privateKey: key, passphrase: text });
}

/** ssh2 is strict about line ends and indentation; editors are not. */
const readKey = (file: string) =>
  readText(file)
    .replace(/^[ \t]+|[ \t]+$/gm, '')
    .replace(/\r\n?/g, '\n');
