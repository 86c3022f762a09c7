// RFC 6242.
import { createConnection, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import ssh2, {
  type Algorithms,
  type AuthenticationType,
  type AuthHandlerMiddleware,
  type ClientChannel,
  type ConnectConfig,
} from 'ssh2';
import { messageOf } from '../yang/error.js';
import { NetconfError } from './errors.js';
import { Exchange } from './exchange.js';
import { hostKeyAlgorithms, verifyHostKey } from './host-keys.js';
import { LEGACY_ALGORITHMS } from './legacy-algorithms.js';
import { usablePrivateKey } from './private-key.js';
import { Session } from './session.js';
import { SshAgent } from './ssh-agent.js';
import type { ConnectOptions } from './types.js';
import { within } from './within.js';

const DEFAULT_TIMEOUT_MS = 60_000;
/** So that a session that only listens learns that its server has gone. */
const KEEP_ALIVE_MS = 30_000;
export const PRIVATE_CANDIDATE = 'urn:ietf:params:netconf:capability:private-candidate:1.0';
export const YUMA = 'http://netconfcentral.org/ns/yuma-';
const PROBE_INTERVAL_MS = 100;

/** `connect`, unchecked and with the members of a session that are not public. */
export async function openSession(options: ConnectOptions): Promise<Session> {
  const { host, port = 830, socketPath, timeoutMs = DEFAULT_TIMEOUT_MS, signal } = options;
  signal?.throwIfAborted();
  const settings = sshSettings(options);
  const address = host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
  const server = socketPath ? host : address;
  const socket = socketPath
    ? createConnection(socketPath)
    : createConnection(port, host).setNoDelay().setKeepAlive(true, KEEP_ALIVE_MS);
  const open = async () => {
    const channel = await openChannel(socket, server, settings, options);
    const { capabilities = [], privateCandidate } = options;
    const offered = privateCandidate ? [...capabilities, PRIVATE_CANDIDATE] : capabilities;
    const exchange = new Exchange(channel, socket, server, offered);
    const hello = await exchange.hello;
    if (hello.capabilities.some((uri) => uri.startsWith(YUMA))) await untilAnswering(exchange);
    const session = new Session(exchange, hello, timeoutMs);
    // Its edits would go to the shared candidate, and its commit would take others' along.
    if (privateCandidate && !session.supports(PRIVATE_CANDIDATE)) {
      throw new NetconfError('protocol', `${server} does not offer private candidates.`);
    }
    return session;
  };
  try {
    return await within(open(), `${server} did not open a session`, timeoutMs, signal);
  } catch (error) {
    socket.destroy();
    throw error;
  }
}

/** Yuma's netconfd loses a request that it reads together with the hello. */
async function untilAnswering(exchange: Exchange): Promise<void> {
  const answers: Promise<boolean>[] = [];
  const answered = () => true;
  do {
    answers.push(exchange.request('<get><filter/></get>', true).then(answered, answered));
  } while (!(await Promise.race([...answers, sleep(PROBE_INTERVAL_MS, false)])));
}

function sshSettings(options: ConnectOptions): ConnectConfig {
  const { username, password, privateKey, passphrase, sshAgent } = options;
  return {
    ...{ username, password, passphrase },
    privateKey: privateKey === undefined ? undefined : usablePrivateKey(privateKey, passphrase),
    agent: sshAgent ? new SshAgent(sshAgent, options.sshAgentKey) : undefined,
    tryKeyboard: password !== undefined,
    algorithms: algorithmsFor(options),
    readyTimeout: 0,
  };
}

function algorithmsFor({ hostKey, legacyAlgorithms }: ConnectOptions): Algorithms {
  const serverHostKey = hostKeyAlgorithms(hostKey);
  if (!legacyAlgorithms) return { serverHostKey };
  const appended = <Name>(append: Name[]) => ({ append, prepend: [], remove: [] });
  return {
    serverHostKey: hostKeyAlgorithms(hostKey, LEGACY_ALGORITHMS.serverHostKey),
    kex: appended(LEGACY_ALGORITHMS.kex),
    cipher: appended(LEGACY_ALGORITHMS.cipher),
    hmac: appended(LEGACY_ALGORITHMS.hmac),
  };
}

function loginMethods({ password, privateKey, agent }: ConnectConfig): AuthenticationType[] {
  const methods = [
    ...(privateKey === undefined ? [] : (['publickey'] as const)),
    ...(agent === undefined ? [] : (['agent'] as const)),
    ...(password === undefined ? [] : (['password', 'keyboard-interactive'] as const)),
  ];
  return methods.length > 0 ? methods : ['none'];
}

function openChannel(
  socket: Socket,
  server: string,
  settings: ConnectConfig,
  { username, password = '', hostKey }: ConnectOptions,
): Promise<ClientChannel> {
  return new Promise((resolve, reject) => {
    const ssh = new ssh2.Client();
    const fail = (error: Error) => {
      reject(error);
      socket.destroy();
    };
    ssh.on('error', ({ level, message }) => {
      // An SSH agent that is gone, or will not sign, leaves the other methods.
      if (level === 'agent') return;
      if (level === 'client-authentication') {
        fail(new NetconfError('authentication', `${server} refused the login of "${username}".`));
      } else if (level === 'client-socket') {
        fail(new NetconfError('unreachable', `${server} cannot be reached: ${message}.`));
      } else {
        fail(new NetconfError('protocol', `SSH with ${server} failed: ${message}`));
      }
    });
    socket.on('close', () => fail(new NetconfError('closed', `${server} hung up.`)));
    // Many devices ask for the password only in this way.
    ssh.on('keyboard-interactive', (_name, _instructions, _language, prompts, answer) =>
      answer(prompts.map(({ echo }) => (echo ? '' : password))),
    );
    ssh.on('ready', () =>
      ssh.subsys('netconf', (error, channel) => {
        if (!error) return resolve(channel);
        fail(
          new NetconfError('protocol', `${server} gave no NETCONF session: ${messageOf(error)}.`),
        );
      }),
    );
    // ssh2 goes on reading with the old keys while a verifier is pending, which corrupts the stream.
    // So the key exchange is let through at once, and it is the login that waits for the verdict.
    let first: { blob: Buffer; isTrusted: Promise<boolean> } | undefined;
    const hostVerifier = (blob: Buffer) => {
      first ??= {
        blob: Buffer.from(blob),
        isTrusted: verifyHostKey(blob, hostKey, server).then(
          () => true,
          (error: Error) => (fail(error), false),
        ),
      };
      return blob.equals(first.blob);
    };
    const methods = loginMethods(settings);
    const authHandler: AuthHandlerMiddleware = (_left, _isPartial, next) =>
      void first?.isTrusted.then((isTrusted) => {
        // False says that no method is left, which ssh2's types omit.
        if (isTrusted) next(methods.shift() ?? (false as never));
      });
    ssh.connect({ ...settings, sock: socket, hostVerifier, authHandler });
  });
}
