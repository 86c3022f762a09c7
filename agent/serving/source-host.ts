import type { Socket } from 'node:net';

/** The peer's address. A socket that listens on `::` gives an IPv4 one in its mapped form. */
export const sourceHostOf = (socket: Socket): string | undefined =>
  socket.remoteAddress?.replace(/^::ffff:(?=\d+\.)/, '');
