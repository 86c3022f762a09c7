import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';

/** The socket, but with input that never ends: at its end, ssh2 would refuse to send any more. */
export function withoutEnd(socket: Socket): Socket {
  const stream = new Duplex({
    read() {},
    write(bytes: Buffer, _encoding, done) {
      if (socket.writable) socket.write(bytes);
      done();
    },
    final(done) {
      socket.end();
      done();
    },
    destroy(error, done) {
      socket.destroy();
      done(error);
    },
  });
  socket.allowHalfOpen = true;
  socket.on('data', (bytes) => stream.push(bytes));
  socket.on('error', (error) => stream.emit('error', error));
  socket.on('close', () => stream.destroy());
  return stream.on('error', () => undefined).setMaxListeners(0) as Socket;
}
