// The socket in the state directory, at which a kept engine process waits for the next agent.
import { once } from 'node:events';
import { chmodSync, mkdirSync, openSync, closeSync, readlinkSync, rmSync } from 'node:fs';
import { connect, createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { checked, libc } from '../../system/linux/libc.js';
import { SOL_SOCKET } from '../../system/linux/sockets/socket.js';
import { descriptorOf } from './link.js';

const NAME = 'socket';
const SO_PEERCRED = 17;

/** A socket's address holds 107 bytes, which a state directory's path may exceed. */
const addressIn = (folder: number) => `/proc/self/fd/${folder}/${NAME}`;

export const ownNetwork = (): string => readlinkSync('/proc/self/ns/net');

/** Only this user can enter the folder. The items that pass there hold keys. */
export async function listenIn(folder: string, onSocket: (socket: Socket) => void): Promise<void> {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  chmodSync(folder, 0o700);
  removeSocketIn(folder);
  await once(createServer(onSocket).listen(addressIn(openSync(folder, 'r'))), 'listening');
}

export const removeSocketIn = (folder: string): void => rmSync(join(folder, NAME), { force: true });

/** Undefined if no process listens there. */
export async function connectIn(folder: string): Promise<Socket | undefined> {
  let descriptor: number | undefined;
  try {
    const socket = connect(addressIn((descriptor = openSync(folder, 'r'))));
    await once(socket, 'connect');
    return socket;
  } catch (thrown) {
    const { code } = thrown as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ECONNREFUSED') return undefined;
    throw thrown;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** The kernel's word, which a hung process cannot withhold. Undefined in another PID namespace. */
export function peerProcessOf(socket: Socket): number | undefined {
  const credentials = new Int32Array(3);
  const length = Uint32Array.of(credentials.byteLength);
  const fd = descriptorOf(socket);
  checked(libc().getsockopt(fd, SOL_SOCKET, SO_PEERCRED, credentials, length), 'name the peer');
  return credentials[0] || undefined;
}
