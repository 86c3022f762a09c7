import type { IncomingMessage } from 'node:http';
import { isIPv6 } from 'node:net';
import type { Session } from '../../datastore/session.js';

export const API_ROOT = '/restconf';

const AUTHORITY = /^(?:[\w.-]+|\[[\da-f:.]+\])(?::\d+)?$/i;
const origins = new WeakMap<Session, string>();

/** The agent may have many names and addresses; the one that a client used works for it. */
export function rememberOrigin(session: Session, { headers, socket }: IncomingMessage): void {
  const { host = '' } = headers;
  if (AUTHORITY.test(host)) return void origins.set(session, `https://${host}`);
  const { localAddress = 'localhost', localPort } = socket;
  const address = isIPv6(localAddress) ? `[${localAddress}]` : localAddress;
  origins.set(session, `https://${address}:${localPort}`);
}

/** The URL of `path` below the API's root. For a NETCONF session it has no scheme and host. */
export function urlFor(session: Session, path: string): string {
  return `${origins.get(session) ?? ''}${API_ROOT}${path}`;
}
