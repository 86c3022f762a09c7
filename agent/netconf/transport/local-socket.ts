// The way in for whoever owns the state directory: SSH on a Unix socket there. Such a user can read
// the host key and write the file of users, so a password would prove nothing more.
import { once } from 'node:events';
import { chmodSync, closeSync, openSync, rmSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import type { Log } from '../../../datastore/log.js';
import { messageOf } from '../../../yang/error.js';

export const LOCAL_SOCKET = 'netconf.sock';

/** The size of `sun_path` is 104 on the BSDs, and 108 on Linux. */
const LONGEST_PATH = 103;

/** A path that fits a socket's address. It holds until `release`. */
export function localSocketIn(stateDir: string): { path: string; release: () => void } {
  const path = join(stateDir, LOCAL_SOCKET);
  if (Buffer.byteLength(path) <= LONGEST_PATH) return { path, release: () => undefined };
  const folder = openSync(stateDir, 'r');
  return { path: `/proc/self/fd/${folder}/${LOCAL_SOCKET}`, release: () => closeSync(folder) };
}

/** Returns what stops it. An agent whose disk is full or read-only serves without it. */
export async function listenLocally(
  stateDir: string,
  serve: (socket: Socket) => void,
  log: Log,
): Promise<() => void> {
  const { path, release } = localSocketIn(stateDir);
  // Others may connect before the mode is set, so until then nobody is served.
  const server = createServer((socket) => socket.destroy());
  const stop = () => {
    server.close();
    release();
  };
  try {
    rmSync(path, { force: true });
    await once(server.listen(path), 'listening');
    chmodSync(path, 0o600);
    await nextPoll();
    server.removeAllListeners('connection').on('connection', serve);
    server.on('error', ({ message }) => log.error({ reason: message }, 'cannot accept a client'));
  } catch (error) {
    log.warn({ reason: messageOf(error) }, 'no local socket: commands need --device and a login');
  }
  return stop;
}

/** The event loop has polled once between two of its check phases. */
const nextPoll = () => new Promise((resolve) => setImmediate(() => setImmediate(resolve)));
