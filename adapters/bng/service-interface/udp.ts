import { createSocket, type RemoteInfo, type Socket, type SocketType } from 'node:dgram';
import { once } from 'node:events';

/** For bursts. The kernel gives no more than net.core.rmem_max. */
const RECEIVE_BUFFER = 8 << 20;

type Listener = (packet: Buffer, from: RemoteInfo) => void;

/** Every address here is a number already, and Node's lookup would cost a turn for each packet. */
export function udpSocket(type: SocketType, listener: Listener): Socket {
  const family = type === 'udp6' ? 6 : 4;
  return createSocket(
    {
      type,
      recvBufferSize: RECEIVE_BUFFER,
      lookup: (address, _, done) => done(null, address, family),
    },
    listener,
  );
}

/** On every address of both families, or of IPv4 where there is no IPv6. */
export async function listenUdp(port: number, listener: Listener): Promise<Socket> {
  async function bind(type: SocketType, address: string) {
    const socket = udpSocket(type, listener);
    const listening = once(socket, 'listening');
    socket.bind(port, address);
    await listening.catch((error: Error) => {
      socket.close();
      throw error;
    });
    return socket.on('error', () => undefined);
  }
  return bind('udp6', '::').catch((error: NodeJS.ErrnoException) =>
    error.code === 'EAFNOSUPPORT' ? bind('udp4', '0.0.0.0') : Promise.reject(error),
  );
}

/** An IPv4 peer of an IPv6 socket has a prefix. */
export const plainAddress = (address: string): string => address.replace(/^::ffff:(?=\d+\.)/, '');
