import { once, setMaxListeners } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Server } from 'node:https';
import type { Socket } from 'node:net';
import type { Limits } from '../serving/limits.js';

/** How long a shutdown waits for the replies that are under way. */
const GRACE_MS = 2000;

/** The open connections: how many there may be, whose they are, and when they end. */
export class Connections {
  /** From before the TLS handshake, which Node's own list leaves out. */
  private readonly sockets = new Set<Socket>();
  /** Those within the limit, each with the user of every reply that is under way on it. */
  private readonly admitted = new Map<Socket, Map<ServerResponse, string>>();

  constructor(private readonly limits: Limits) {}

  watch(server: Server): void {
    const { sockets, admitted, limits } = this;
    // Those past the limit get as far as an answer that says so.
    server.maxConnections = 2 * limits.connections;
    server.on('connection', (socket: Socket) => {
      sockets.add(socket.once('close', () => sockets.delete(socket)));
    });
    server.on('secureConnection', (socket) => {
      if (admitted.size >= limits.connections) return;
      admitted.set(socket, new Map());
      socket.once('close', () => admitted.delete(socket));
    });
  }

  get size(): number {
    return this.admitted.size;
  }

  isAdmitted(socket: Socket): boolean {
    return this.admitted.has(socket);
  }

  /** Notes whose request this is, until it is answered. */
  assign(response: ServerResponse, user: string): void {
    const replies = this.admitted.get(response.req.socket)?.set(response, user);
    response.once('close', () => replies?.delete(response));
  }

  isReplying(socket: Socket): boolean {
    return [...(this.admitted.get(socket)?.keys() ?? [])].some((reply) => reply.headersSent);
  }

  /** Cuts off the user's uploads, downloads and event streams. */
  dropUser(name: string): void {
    for (const [socket, replies] of this.admitted) {
      if ([...replies.values()].includes(name)) socket.destroy();
    }
  }

  /** Likewise for every user. */
  dropAll(): void {
    for (const [socket, replies] of this.admitted) if (replies.size > 0) socket.destroy();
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
    setMaxListeners(0, signal);
    const replies = [...this.admitted.values()].flatMap((each) => [...each.keys()]);
    await Promise.allSettled(replies.map((response) => once(response, 'close', { signal })));
    for (const socket of this.sockets) socket.destroy();
    await closed;
  }
}
