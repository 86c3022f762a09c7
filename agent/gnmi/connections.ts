import type { Socket } from 'node:net';
import type { TLSSocket } from 'node:tls';

type Addresses = Partial<Pick<Socket, 'localAddress' | 'remoteAddress' | 'remotePort'>>;

interface Connection {
  readonly socket: TLSSocket;
  /** Each RPC logs in, and they need not be of one user. */
  readonly users: Set<string>;
}

const TCP_KEEP_ALIVE_MS = 60_000;

/** gRPC does not tell which socket a call came from, but its addresses do. */
const keyOf = ({ localAddress, remoteAddress, remotePort }: Addresses) =>
  `${localAddress} ${remoteAddress} ${remotePort}`;

export class Connections {
  private readonly open = new Map<string, Connection>();

  /** It is closed unless somebody logs in on it within `loginMs`. */
  add(socket: TLSSocket, loginMs: number): void {
    const key = keyOf(socket);
    const connection = { socket, users: new Set<string>() };
    this.open.set(key, connection);
    socket.setNoDelay(true).setKeepAlive(true, TCP_KEEP_ALIVE_MS);
    const timer = setTimeout(() => connection.users.size === 0 && socket.destroy(), loginMs);
    socket.on('error', () => socket.destroy());
    socket.on('close', () => {
      clearTimeout(timer);
      if (this.open.get(key) === connection) this.open.delete(key);
    });
  }

  find(addresses: Addresses): TLSSocket | undefined {
    return this.open.get(keyOf(addresses))?.socket;
  }

  loggedIn(socket: TLSSocket, user: string): void {
    this.open.get(keyOf(socket))?.users.add(user);
  }

  /** Without a user, all of them. */
  drop(user?: string): void {
    for (const { socket, users } of this.open.values()) {
      if (user === undefined || users.has(user)) socket.destroy();
    }
  }
}
