// The session channel: lines of JSON over TLS, with a key that the planes have shared by NETCONF.
import { once } from 'node:events';
import { connect, createServer, type Server, type TLSSocket } from 'node:tls';
import type { Invitation } from './messages.js';

/** Node tells a server who has called only up to TLS 1.2. */
const TLS = { ciphers: 'ECDHE-PSK-CHACHA20-POLY1305', maxVersion: 'TLSv1.2' } as const;
const HANDSHAKE_MS = 5000;
const LONGEST_LINE = 16 << 20;

export class SessionChannel<In, Out> {
  /** Resolves with the reason. */
  readonly closed: Promise<string>;
  /** If it throws, the channel closes. */
  onMessage: (message: In) => void = () => undefined;
  #partial = '';

  constructor(readonly socket: TLSSocket) {
    let reason = 'The session channel was closed.';
    socket.setNoDelay(true).setEncoding('utf8');
    socket.on('error', (error: Error) => (reason = error.message));
    socket.on('data', (text: string) => this.#take(text));
    this.closed = new Promise((resolve) => socket.on('close', () => resolve(reason)));
  }

  send(message: Out): void {
    if (!this.socket.destroyed) this.socket.write(`${JSON.stringify(message)}\n`);
  }

  close(reason?: string): void {
    this.socket.destroy(reason === undefined ? undefined : new Error(reason));
  }

  #take(text: string): void {
    const lines = text.split('\n');
    lines[0] = this.#partial + lines[0];
    this.#partial = lines.pop() ?? '';
    try {
      if (this.#partial.length > LONGEST_LINE) throw new Error('A message is too long.');
      for (const line of lines) if (!this.socket.destroyed) this.onMessage(JSON.parse(line) as In);
    } catch (error) {
      this.socket.destroy(error as Error);
    }
  }
}

/** The user plane's side. */
export async function callControlPlane(invitation: Invitation): Promise<TLSSocket> {
  const { address: host, port, identity, key } = invitation;
  const pskCallback = () => ({ identity, psk: Buffer.from(key, 'hex') });
  // There is no certificate: the key proves who has answered.
  const socket = connect({ ...TLS, host, port, pskCallback, checkServerIdentity: () => undefined });
  const giveUp = () => socket.destroy(new Error(`${host} did not answer on port ${port}`));
  const timer = setTimeout(giveUp, HANDSHAKE_MS);
  await once(socket, 'secureConnect').finally(() => clearTimeout(timer));
  return socket;
}

export interface Guest {
  readonly key: string;
  arrive(socket: TLSSocket): void;
}

/** The control plane's side. It does not listen yet. */
export function serveUserPlanes(guestOf: (identity: string) => Guest | undefined): Server {
  const callers = new WeakMap<TLSSocket, Guest | undefined>();
  const pskCallback = (socket: TLSSocket, identity: string) => {
    const guest = guestOf(identity);
    callers.set(socket, guest);
    return guest ? Buffer.from(guest.key, 'hex') : null;
  };
  return createServer({ ...TLS, pskCallback, handshakeTimeout: HANDSHAKE_MS }, (socket) => {
    const guest = callers.get(socket);
    if (guest) guest.arrive(socket);
    else socket.destroy();
  }).on('tlsClientError', (_, socket) => socket.destroy());
}
