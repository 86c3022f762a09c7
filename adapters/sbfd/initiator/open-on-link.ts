import { FULL_TTL } from '../../bfd/spec.js';
import { NETWORK_CONTROL } from '../../system/linux/ip-packet.js';
import { IpSocket } from '../../system/linux/sockets/ip-socket.js';
import { SO_REUSEADDR, SOL_SOCKET } from '../../system/linux/sockets/socket.js';

/**
 * To IPv6, the link in a message that has a source address is only a hint; only a socket that is bound
 * to the link keeps to it. Replies may come by any link, so this is a second socket on the same port.
 */
export function openOnLink(first: IpSocket, link: number): IpSocket {
  const { family, port } = first;
  first.setOption(SOL_SOCKET, SO_REUSEADDR, 1);
  try {
    const traits = { ttl: FULL_TTL, trafficClass: NETWORK_CONTROL, reuseAddress: true };
    return new IpSocket({ family, protocol: 'udp', port, link, ...traits });
  } finally {
    first.setOption(SOL_SOCKET, SO_REUSEADDR, 0);
  }
}
