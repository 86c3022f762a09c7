import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Server } from 'node:https';
import type { Socket } from 'node:net';

/** Over all connections, and beside the one request that each may always have. */
const MOST_WAITING = 2048;

/**
 * RFC 9112 9.3.2: a client may send requests without waiting for replies, and Node reads them all,
 * even before a login. Drops the connection that makes too many wait.
 */
export function boundPipelining(server: Server): void {
  const unanswered = new Map<Socket, number>();
  let waiting = 0;
  const count = (socket: Socket, now: number) => {
    waiting += Math.max(0, now - 1) - Math.max(0, (unanswered.get(socket) ?? 0) - 1);
    unanswered.set(socket, now);
  };
  const watch = ({ socket }: IncomingMessage, response: ServerResponse) => {
    if (socket.destroyed) return;
    if (!unanswered.has(socket)) {
      socket.once('close', () => {
        count(socket, 0);
        unanswered.delete(socket);
      });
    }
    const before = unanswered.get(socket) ?? 0;
    count(socket, before + 1);
    response.once('finish', () => {
      const left = unanswered.get(socket);
      if (left) count(socket, left - 1);
    });
    if (before > 0 && waiting > MOST_WAITING) socket.destroy();
  };
  server.on('request', watch).on('checkContinue', watch);
}
