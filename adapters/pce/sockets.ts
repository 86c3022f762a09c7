import { once } from 'node:events';
import { createServer, type Server, type Socket } from 'node:net';
import { messageOf } from '../../yang/error.js';
import type { Log } from '../index.js';
import type { PceEngine } from './engine.js';

/** A router that leaves this much unread is cut off. */
const MOST_UNSENT_BYTES = 16 << 20;
/** For a Close message to leave before the connection is cut. */
const LINGER_MS = 2000;

/** Gives the connections on one address to the engine, once there is one. */
export async function listen(
  { address, port }: { address: string; port: number },
  current: () => PceEngine | undefined,
  log: Pick<Log, 'warn'>,
): Promise<Server> {
  const server = createServer({ noDelay: true, keepAlive: true }, (socket) => {
    serve(socket, current(), log);
  });
  try {
    await once(server.listen(port, address), 'listening');
  } catch (cause) {
    throw new Error(`The PCE cannot listen on ${address} port ${port}: ${messageOf(cause)}`, {
      cause,
    });
  }
  return server.on('error', (error) => log.warn({ error: error.message }, 'the listener failed'));
}

function serve(socket: Socket, engine: PceEngine | undefined, log: Pick<Log, 'warn'>): void {
  const peer = socket.remoteAddress ?? '';
  let reason = 'the connection was closed';
  socket.on('error', (error) => (reason = error.message));
  const session = engine?.accept(peer, {
    write(bytes) {
      if (socket.writableLength <= MOST_UNSENT_BYTES) socket.write(bytes);
      else socket.destroy(new Error('the router does not read'));
    },
    end() {
      socket.end();
      setTimeout(() => socket.destroy(), LINGER_MS).unref();
    },
  });
  if (!engine) socket.destroy();
  if (!session) log.warn({ peer }, 'refused a connection: no such peer, or it has a session');
  socket.on('data', (bytes) => {
    try {
      session?.receive(bytes);
    } catch (error) {
      // One router's message must not end the others' sessions.
      log.warn({ peer, error: messageOf(error) }, 'could not process a message');
      session?.close(messageOf(error));
    }
  });
  socket.on('close', () => session?.end(reason));
}
