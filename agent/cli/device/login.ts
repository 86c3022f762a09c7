import { homedir, userInfo } from 'node:os';
import { join } from 'node:path';
import { type ConnectOptions, NetconfError, RpcError } from '../../../client/index.js';
import { openSession } from '../../../client/connect.js';
import type { Session } from '../../../client/session.js';
import { needsPassphrase } from '../../../client/private-key.js';
import { readText } from '../../../yang/files/read-text.js';
import { readIfPresent } from '../../../datastore/store/secret-file.js';
import { EXIT, UsageError } from '../exit-status.js';
import { terminalSafe } from '../output.js';
import { askSecret, passwordIn } from '../secret-input.js';
import { knownKeysOf } from './known-hosts.js';
import { localDirectoryFor, localLogin, type LocalOptions } from './local-login.js';

export interface LoginOptions extends LocalOptions {
  readonly device: string;
  readonly identity?: string;
  readonly passwordFile?: string;
  readonly hostKey?: string;
  readonly knownHosts?: string;
  readonly legacyAlgorithms?: boolean;
  readonly timeout: number;
  /** For the hello. */
  readonly capabilities?: readonly string[];
}

const DEVICE = /^(?:(.+)@)?(?:\[([^\]]+)\]|([^:@[\]]+))(?::(\d{1,5}))?$/;

/** Runs a command's work in a session, and words what the server or the network refuses. */
export async function withSession(
  options: LoginOptions,
  work: (session: Session, login: ConnectOptions) => Promise<void>,
): Promise<void> {
  const { identity, passwordFile, hostKey, knownHosts, timeout, capabilities } = options;
  const credential =
    identity ?? passwordFile ?? hostKey ?? knownHosts ?? process.env.YANGWAY_PASSWORD;
  const directory = localDirectoryFor(options, credential !== undefined);
  const account = directory === undefined ? await loginFor(options) : localLogin(directory);
  const login = { ...account, timeoutMs: timeout * 1000, capabilities };
  let session: Session | undefined;
  try {
    session = await openSession(login);
    await work(session, login);
    await session.close();
  } catch (error) {
    if (!(error instanceof NetconfError)) throw error;
    if (directory !== undefined && error.code === 'unreachable') {
      throw new UsageError(`No agent answers on ${directory}. ${error.message}`);
    }
    if (!(error instanceof RpcError)) throw new UsageError(error.message + adviceOn(error, login));
    for (const { severity, message, tag, path } of error.errors) {
      console.error(terminalSafe(`${severity}: ${message ?? 'The server refused.'} (${tag})`));
      if (path) console.error(terminalSafe(`  path: ${path}`));
    }
    process.exitCode = EXIT.invalidInput;
    await session?.close();
  } finally {
    session?.destroy();
  }
}

function adviceOn(
  { code, message }: NetconfError,
  { hostKey, legacyAlgorithms, password, privateKey }: ConnectOptions,
): string {
  if (code === 'host-key') {
    return hostKey.length > 0
      ? ' It is not the one that you expect: find out why before you go on.'
      : " If that is the server's key, give it with --host-key.";
  }
  if (code === 'protocol' && message.includes('no matching') && !legacyAlgorithms) {
    return '. If the server is old, give --legacy-algorithms.';
  }
  const hasNothing = password === undefined && privateKey === undefined;
  return code === 'authentication' && hasNothing
    ? ' Give --identity, --password-file or YANGWAY_PASSWORD.'
    : '';
}

async function loginFor(options: LoginOptions): Promise<ConnectOptions> {
  const [, username = userInfo().username, bracketed, plain, digits = '830'] =
    DEVICE.exec(options.device) ?? [];
  const [host, port] = [bracketed ?? plain, Number(digits)];
  if (host === undefined || port > 65_535) {
    throw new UsageError(
      `--device ${options.device}: expected [USER@]HOST[:PORT], with an IPv6 address in brackets`,
    );
  }
  const known = () =>
    options.knownHosts === undefined
      ? (readIfPresent(join(homedir(), '.ssh', 'known_hosts')) ?? '')
      : readText(options.knownHosts);
  const hostKey = options.hostKey ?? knownKeysOf(known(), host, port);
  const credentials = await credentialsFor(options, `${username}@${host}`);
  const { legacyAlgorithms } = options;
  return {
    host,
    port,
    username,
    hostKey,
    legacyAlgorithms,
    ...credentials,
  };
}

/** One secret serves as the passphrase of a key, or else as the password. */
async function credentialsFor({ identity, passwordFile }: LoginOptions, account: string) {
  const secret = async (prompt: string) => {
    if (passwordFile !== undefined) return passwordIn(readText(passwordFile));
    return process.env.YANGWAY_PASSWORD ?? (process.stdin.isTTY ? askSecret(prompt) : undefined);
  };
  if (identity === undefined) return { password: await secret(`Password of ${account}`) };
  // ssh2 is strict about line ends and indentation; editors are not.
  const privateKey = readText(identity)
    .replace(/^[ \t]+|[ \t]+$/gm, '')
    .replace(/\r\n?/g, '\n');
  return {
    privateKey,
    passphrase: needsPassphrase(privateKey) ? await secret(`Passphrase of ${identity}`) : undefined,
  };
}
