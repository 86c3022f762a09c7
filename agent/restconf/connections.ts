import { once } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Server } from 'node:https';
import type { Socket } from 'node:net';
import type { Limits } from '../limits.js';

/** How long a shutdown waits for the replies that are under way. */
const GRACE_MS = 2000;

/** The open connections: how many there may be, whose they are, and when they end. */
export class Connections {
  /** From before the TLS handshake, which Node's own list leaves out. */
  private readonly sockets = new Set<Socket>();
  private readonly admitted = new Set<Socket>();
  private readonly underWay = new Map<ServerResponse, string>();

  constructor(private readonly limits: Limits) {}

  watch(server: Server): void {
    const { limits } = this;
    // Those past the limit get as far as an answer that says so.
    server.maxConnections = 2 * limits.connections;
    server.on('connection', (socket: Socket) => keepWhileOpen(this.sockets, socket));
    server.on('secureConnection', (socket) => {
      if (this.admitted.size < limits.connections) keepWhileOpen(this.admitted, socket);
    });
  }

  isAdmitted(socket: Socket): boolean {
    return this.admitted.has(socket);
  }

  /** Notes whose request this is, until it is answered. */
  assign(response: ServerResponse, user: string): void {
    if (response.closed) return;
    this.underWay.set(response, user);
    response.once('close', () => this.underWay.delete(response));
  }

  isReplying(socket: Socket): boolean {
    return [...this.underWay.keys()].some((reply) => reply.socket === socket && reply.headersSent);
  }

  /** Cuts off the user's uploads, downloads and event streams. */
  dropUser(name: string): void {
    for (const [response, user] of this.underWay) if (user === name) response.destroy();
  }

  /**
   * Closing on a client that is still sending could lose it the reply, so the rest of a refused
   * body is thrown away as it comes, for a while.
   */
  discardBody(request: IncomingMessage): void {
    if (request.complete) return;
    const giveUp = () => request.complete || request.socket.destroy();
    const timer = setTimeout(giveUp, this.limits['hello-seconds'] * 1000).unref();
    request.once('close', () => clearTimeout(timer)).resume();
  }

  async close(server: Server): Promise<void> {
    const closed = once(server.close(), 'close');
    const signal = AbortSignal.timeout(GRACE_MS);
    const replies = [...this.underWay.keys()];
    await Promise.allSettled(replies.map((response) => once(response, 'close', { signal })));
    for (const socket of this.sockets) socket.destroy();
    await closed;
  }
}

function keepWhileOpen(sockets: Set<Socket>, socket: Socket): void {
  sockets.add(socket);
  socket.once('close', () => sockets.delete(socket));
}
