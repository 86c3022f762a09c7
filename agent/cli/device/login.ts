import { homedir, userInfo } from 'node:os';
import { join } from 'node:path';
import {
  type ConnectOptions,
  NetconfError,
  RpcError,
  type RpcErrorDetail,
} from '../../../client/index.js';
import { openSession } from '../../../client/connect.js';
import type { Session } from '../../../client/session.js';
import { readText } from '../../../yang/files/read-text.js';
import { readIfPresent } from '../../../datastore/store/secret-file.js';
import { paint, styled, wantsColour } from '../../shell/output/line.js';
import { EXIT, UsageError } from '../exit-status.js';
import { terminalSafe } from '../output.js';
import { type CredentialOptions, type Credentials, tryCredentials } from './credentials.js';
import { respellErrorPath } from './error-path.js';
import { knownKeysOf } from './known-hosts.js';
import { localDirectoryFor, localHostKeys, localLogin, type LocalOptions } from './local-login.js';
import { listModules } from './module-list.js';

export interface LoginOptions extends LocalOptions, CredentialOptions {
  readonly device: string;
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
  onRefusal?: (errors: readonly RpcErrorDetail[]) => void,
): Promise<void> {
  const { identity, passwordFile, hostKey, knownHosts, timeout, capabilities } = options;
  const credential =
    identity ?? passwordFile ?? hostKey ?? knownHosts ?? process.env.YANGWAY_PASSWORD;
  const directory = localDirectoryFor(options, credential !== undefined);
  const account = directory === undefined ? accountFor(options) : localLogin(directory);
  let login = account;
  let session: Session | undefined;
  try {
    const open = (credentials?: Credentials) => {
      login = { ...account, timeoutMs: timeout * 1000, capabilities, ...credentials };
      return openSession(login);
    };
    session = await (directory === undefined ? tryCredentials(options, account, open) : open());
    await work(session, login);
    await session.close();
  } catch (error) {
    if (!(error instanceof NetconfError)) throw error;
    if (directory !== undefined && error.code === 'unreachable') {
      throw new UsageError(`No agent answers on ${directory}. ${error.message}`);
    }
    if (options.isDeviceDefault && error.code === 'unreachable') {
      throw new UsageError(
        `${error.message} Start an agent with "yangway serve", or name one with --state-dir or --device.`,
      );
    }
    if (!(error instanceof RpcError)) throw new UsageError(error.message + adviceOn(error, login));
    const errors = session ? await respelt(session, error.errors) : error.errors;
    const hasColour = process.stderr.isTTY && wantsColour(process.env);
    onRefusal?.(errors);
    for (const { severity, message, tag, path } of errors) {
      const text = `${severity}: ${message ?? 'The server refused.'} (${tag})`;
      console.error(paint(styled(severity === 'warning' ? 'warn' : 'bad', text), hasColour));
      if (path) console.error(terminalSafe(`  path: ${path}`));
    }
    process.exitCode = EXIT.invalidInput;
    await session?.close();
  } finally {
    session?.destroy();
  }
}

async function respelt(session: Session, errors: readonly RpcErrorDetail[]) {
  if (errors.every(({ path }) => !path)) return errors;
  const modules = await listModules(session).catch(() => []);
  return errors.map((error) => ({ ...error, path: respellErrorPath(error, modules) }));
}

function adviceOn(
  { code, message }: NetconfError,
  { hostKey, legacyAlgorithms, password, privateKey, sshAgent }: ConnectOptions,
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
    ? `${sshAgent ? ' No key of the SSH agent was taken.' : ''} Give --identity, --password-file or YANGWAY_PASSWORD.`
    : '';
}

function accountFor(options: LoginOptions): ConnectOptions {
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
  const own = options.isDeviceDefault && options.knownHosts === undefined ? localHostKeys() : [];
  const hostKey = options.hostKey ?? [...knownKeysOf(known(), host, port), ...own];
  const { legacyAlgorithms } = options;
  return {
    host,
    port,
    username,
    hostKey,
    legacyAlgorithms,
  };
}
