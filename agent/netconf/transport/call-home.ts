import { once } from 'node:events';
import { connect, isIPv6, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Log } from '../../../datastore/log.js';
import { SetupError } from '../../../datastore/setup-error.js';
import { messageOf } from '../../../yang/error.js';
import { retryDelay } from '../../serving/retry-delay.js';

/** RFC 8071 6. */
export const CALL_HOME_PORTS = { ssh: 4334, tls: 4335 };
export type CallHomeProtocol = keyof typeof CALL_HOME_PORTS;

const CONNECT_TIMEOUT_MS = 30_000;

export interface CallHomeClient {
  readonly host: string;
  readonly port: number;
  readonly localAddress?: string;
}

/** `HOST[:PORT]`. An IPv6 address needs brackets only before a port. */
export function parseCallHome(text: string, protocol: CallHomeProtocol = 'ssh'): CallHomeClient {
  const usual = CALL_HOME_PORTS[protocol];
  if (isIPv6(text)) return { host: text, port: usual };
  const [, address, name, digits] = /^(?:\[(.+)\]|([\w.-]+))(?::(\d+))?$/.exec(text) ?? [];
  const host = address !== undefined && isIPv6(address) ? address : name;
  const port = Number(digits ?? usual);
  if (host !== undefined && port >= 1 && port <= 65535) return { host, port };
  const flag = protocol === 'ssh' ? '--call-home' : '--call-home-tls';
  const message = `${flag} takes HOST or HOST:PORT, as 192.0.2.1:${usual} or [2001:db8::1]:${usual}, not "${text}".`;
  throw new SetupError(message);
}

export interface CallHomeOptions {
  /** Runs the server's side of SSH or TLS. Resolves, once it is over, to whether the client logged in. */
  readonly serve: (socket: Socket) => Promise<boolean>;
  readonly log: Log;
  readonly signal: AbortSignal;
}

/** Keeps one connection to the client (RFC 8071 4.1) until the signal is given. */
export async function callHome(client: CallHomeClient, options: CallHomeOptions): Promise<void> {
  const { serve, log, signal } = options;
  for (let failures = 0; !signal.aborted; failures++) {
    try {
      const socket = await dial(client, signal);
      log.info(client, 'called home');
      if (await serve(socket)) failures = 0;
    } catch (error) {
      if (!signal.aborted) log.warn({ ...client, reason: messageOf(error) }, 'call home failed');
    }
    if (signal.aborted) return;
    const delay = Math.round(retryDelay(failures));
    log.debug({ ...client, delay }, 'calling home again after a delay');
    await sleep(delay, undefined, { signal }).catch(() => undefined);
  }
}

export async function dial(client: CallHomeClient, signal: AbortSignal): Promise<Socket> {
  const socket = connect({ ...client, timeout: CONNECT_TIMEOUT_MS });
  socket.on('timeout', () => socket.destroy(new Error('The client did not answer.')));
  try {
    await once(socket, 'connect', { signal });
    return socket.setTimeout(0);
  } catch (error) {
    socket.destroy();
    throw error;
  }
}
