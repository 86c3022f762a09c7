import { connect, isIPv6, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Log } from '../../../datastore/log.js';
import { SetupError } from '../../../datastore/setup-error.js';
import { firstOf } from './link.js';

/** RFC 8071 6. */
const DEFAULT_PORT = 4334;
const CONNECT_TIMEOUT_MS = 30_000;
const FIRST_DELAY_MS = 1000;
const LONGEST_DELAY_MS = 60_000;

export interface CallHomeClient {
  readonly host: string;
  readonly port: number;
}

/** `HOST[:PORT]`. An IPv6 address needs brackets only before a port. */
export function parseCallHome(text: string): CallHomeClient {
  if (isIPv6(text)) return { host: text, port: DEFAULT_PORT };
  const [, address, name, digits] = /^(?:\[(.+)\]|([\w.-]+))(?::(\d+))?$/.exec(text) ?? [];
  const host = address !== undefined && isIPv6(address) ? address : name;
  const port = Number(digits ?? DEFAULT_PORT);
  if (host !== undefined && port >= 1 && port <= 65535) return { host, port };
  const message = `--call-home takes HOST or HOST:PORT, as 192.0.2.1:4334 or [2001:db8::1]:4334, not "${text}".`;
  throw new SetupError(message);
}

/** Doubles with each failure in a row, less up to a quarter so that a fleet does not call in step. */
export function retryDelay(failures: number, random = Math.random()): number {
  return Math.min(FIRST_DELAY_MS * 2 ** failures, LONGEST_DELAY_MS) * (1 - random / 4);
}

export interface CallHomeOptions {
  /** Runs the server's side of SSH. Resolves, once it is over, to whether the client logged in. */
  readonly serve: (socket: Socket) => Promise<boolean>;
  readonly log: Log;
  readonly signal: AbortSignal;
}

/** Keeps one connection to the client (RFC 8071 4.1) until the signal is given. */
export async function callHome(client: CallHomeClient, options: CallHomeOptions): Promise<void> {
  const { log, signal } = options;
  for (let failures = 0; !signal.aborted; failures++) {
    if (await call(client, options)) failures = 0;
    if (signal.aborted) return;
    const delay = Math.round(retryDelay(failures));
    log.debug({ ...client, delay }, 'calling home again after a delay');
    await sleep(delay, undefined, { signal }).catch(() => undefined);
  }
}

async function call(client: CallHomeClient, options: CallHomeOptions): Promise<boolean> {
  const { serve, log, signal } = options;
  const socket = connect({ ...client, timeout: CONNECT_TIMEOUT_MS });
  const giveUp = () => socket.destroy();
  signal.addEventListener('abort', giveUp);
  socket.on('timeout', () => socket.destroy(new Error('The client did not answer.')));
  socket.on('error', ({ message }) => log.warn({ ...client, reason: message }, 'call home failed'));
  await firstOf([socket, 'connect'], [socket, 'close']);
  signal.removeEventListener('abort', giveUp);
  if (socket.destroyed) return false;
  log.info(client, 'called home');
  return serve(socket.setTimeout(0));
}
