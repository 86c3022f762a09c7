// RFC 7589.
import type { Socket } from 'node:net';
import { createServer, type Server, type TLSSocket } from 'node:tls';
import { SetupError } from '../../../datastore/setup-error.js';
import type { LiveTls } from '../../tls/live-tls.js';
import type { Users } from '../../users/users.js';
import type { Connection, Connections, SessionHost } from './connections.js';
import { firstOf, type Link } from './link.js';

export interface TlsOptions {
  readonly tls: LiveTls;
  readonly users: Users;
  readonly connections: Connections;
  readonly sessions: SessionHost;
}

/** Node does not tell which TCP socket a TLS socket came from, but their addresses do. */
const addressesOf = (socket: Socket) =>
  `${socket.localAddress} ${socket.remoteAddress} ${socket.remotePort}`;

export function checkClientCa({ clients }: LiveTls, flag: string): void {
  if (!clients)
    throw new SetupError(`${flag} needs --client-ca: clients log in with a certificate.`);
}

/** The server's side of TLS on a socket. Resolves, once that closes, to whether a user logged in. */
export async function serveTls(socket: Socket, options: TlsOptions): Promise<boolean> {
  let hasLoggedIn = false;
  const sessions: SessionHost = {
    isFull: options.sessions.isFull,
    open(link) {
      hasLoggedIn = true;
      options.sessions.open(link);
    },
  };
  createTlsServer({ ...options, sessions }).emit('connection', socket);
  await firstOf([socket, 'close']);
  return hasLoggedIn;
}

export function createTlsServer({ tls, users, connections, sessions }: TlsOptions): Server {
  const admitted = new Map<string, Connection>();
  const server = createServer({ ...tls.serverOptions, allowHalfOpen: true });

  server.on('connection', (socket: Socket) => {
    const connection = connections.admit(socket);
    if (!connection) return void socket.destroy();
    const addresses = addressesOf(socket);
    admitted.set(addresses, connection);
    socket.on('close', () => admitted.delete(addresses));
  });
  server.on('tlsClientError', (_, socket) => socket.destroy());
  server.on('secureConnection', (socket) => {
    socket.on('error', () => socket.destroy());
    const connection = admitted.get(addressesOf(socket));
    if (!connection || sessions.isFull) return void socket.destroy();
    const verdict = tls.clients?.identify(socket) ?? {
      refusal: 'the client showed no certificate',
    };
    if ('refusal' in verdict || !users.find(verdict.name)) {
      const reason = 'refusal' in verdict ? verdict.refusal : `there is no user "${verdict.name}"`;
      connection.loginFailed(undefined, 'certificate', reason);
      return void socket.destroy();
    }
    connection.loggedIn(verdict.name, 'certificate');
    sessions.open({ ...socketLink(socket, connection, verdict.name), groups: verdict.groups });
  });
  return server;
}

function socketLink(socket: TLSSocket, connection: Connection, user: string): Link {
  return {
    transport: 'netconf-tls',
    user,
    sourceHost: connection.sourceHost,
    helloDeadline: connection.sessionOpened(),
    input: socket,
    closed: firstOf([socket, 'close']),
    write: (text) =>
      socket.write(text) ? undefined : firstOf([socket, 'drain'], [socket, 'close']),
    end: () => void socket.resume().end(() => connection.becameIdle()),
    abort: () => void socket.destroy(),
  };
}
