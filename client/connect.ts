// RFC 6242.
import { connect as connectTcp, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import ssh2, { type ClientChannel, type ConnectConfig } from 'ssh2';
import { messageOf } from '../yang/error.js';
import { NetconfError } from './errors.js';
import { Exchange } from './exchange.js';
import { hostKeyAlgorithms, verifyHostKey } from './host-keys.js';
import { Session } from './session.js';
import type { ConnectOptions, NetconfSession } from './types.js';
import { within } from './within.js';

const DEFAULT_TIMEOUT_MS = 60_000;
/** So that a session that only listens learns that its server has gone. */
const KEEP_ALIVE_MS = 30_000;
const YUMA = 'http://netconfcentral.org/ns/yuma-';
const PROBE_INTERVAL_MS = 100;

/** Logs in and exchanges hellos, within `timeoutMs`. */
export async function connect(options: ConnectOptions): Promise<NetconfSession> {
  const { host, port = 830, timeoutMs = DEFAULT_TIMEOUT_MS, signal } = options;
  signal?.throwIfAborted();
  const settings = sshSettings(options);
  const server = host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
  const socket = connectTcp(port, host).setNoDelay().setKeepAlive(true, KEEP_ALIVE_MS);
  const open = async () => {
    const channel = await openChannel(socket, server, settings, options);
    const exchange = new Exchange(channel, socket, server);
    const hello = await exchange.hello;
    if (hello.capabilities.some((uri) => uri.startsWith(YUMA))) await untilAnswering(exchange);
    return new Session(exchange, hello, timeoutMs);
  };
  try {
    return await within(open(), `${server} did not open a session`, timeoutMs, signal);
  } catch (error) {
    socket.destroy();
    throw error;
  }
}

export function checkPrivateKey(text: string, passphrase?: string): void {
  const key = ssh2.utils.parseKey(text, passphrase);
  if (key instanceof Error || !key.isPrivateKey()) {
    const cause = key instanceof Error ? key.message : 'It is a public key';
    throw new NetconfError('authentication', `The private key cannot be used. ${cause}.`);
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
  const { username, password, privateKey, passphrase } = options;
  if (privateKey !== undefined) checkPrivateKey(privateKey, passphrase);
  const methods = [
    ...(privateKey === undefined ? [] : (['publickey'] as const)),
    ...(password === undefined ? [] : (['password', 'keyboard-interactive'] as const)),
  ];
  return {
    ...{ username, password, privateKey, passphrase },
    authHandler: methods.length > 0 ? methods : ['none'],
    tryKeyboard: password !== undefined,
    algorithms: { serverHostKey: hostKeyAlgorithms(options.hostKey) },
    readyTimeout: 0,
  };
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
    const hostVerifier = (blob: Buffer, verdict: (isTrusted: boolean) => void) =>
      void verifyHostKey(blob, hostKey, server).then(() => verdict(true), fail);
    ssh.connect({ ...settings, sock: socket, hostVerifier });
  });
}
