import { PYTHON } from '../support/needs.js';
import type { Namespace } from './namespace.js';

const SERVER = `
import socket, sys
server = socket.create_server((sys.argv[1], int(sys.argv[2])), family=socket.AF_INET6 if ':' in sys.argv[1] else socket.AF_INET)
print('ready', flush=True)
peer = server.accept()[0]
size = 0
while data := peer.recv(1 << 20):
    size += len(data)
peer.sendall(bytes(size))
peer.close()`;

const CLIENT = `
import socket, sys
peer = socket.create_connection((sys.argv[1], int(sys.argv[2])), 20)
peer.sendall(bytes(int(sys.argv[3])))
peer.shutdown(socket.SHUT_WR)
size = 0
while data := peer.recv(1 << 20):
    size += len(data)
print(size, peer.getsockopt(socket.IPPROTO_TCP, socket.TCP_MAXSEG))`;

const KNOCK = `
import socket, sys
socket.create_connection((sys.argv[1], int(sys.argv[2])), float(sys.argv[3]))`;

const python = (script: string, ...args: unknown[]) => [
  PYTHON,
  '-ISc',
  script,
  ...args.map(String),
];

/** Sends bytes to a server that it starts, and takes as many back. `segment` is the client's largest payload. */
export async function echoOverTcp(
  client: Namespace,
  server: Namespace,
  address: string,
  bytes: number,
) {
  const listener = server.spawn(python(SERVER, address, 5002));
  await listener.printed(/^ready/);
  const [received, segment] = (await client.run(python(CLIENT, address, 5002, bytes)))
    .split(' ')
    .map(Number);
  await listener.exited;
  return { received, segment };
}

export const connects = async (client: Namespace, address: string, port: number, seconds: number) =>
  (await client.spawn(python(KNOCK, address, port, seconds)).exited) === 0;
