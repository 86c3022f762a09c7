import { IpSocket } from '../linux/sockets/ip-socket.js';
import { ICMPV6, isSolicitation, ON_LINK_HOP_LIMIT, ROUTER_SOLICITATION } from './packet.js';

const ICMP6_FILTER = 1;
const ALL_ROUTERS = 'ff02::2';

/** Hears the valid Router Solicitations of a link. On what it sends, the kernel does the checksum. */
export function openRouterSocket(link: number, onSolicitation: () => void): IpSocket {
  const blocked = Buffer.alloc(32, 0xff);
  blocked[ROUTER_SOLICITATION >> 3] = ~(1 << (ROUTER_SOLICITATION & 7));
  const options = { family: 'ipv6', protocol: ICMPV6, link, ttl: ON_LINK_HOP_LIMIT } as const;
  return new IpSocket(options).setUp((socket) => {
    socket.setOption(ICMPV6, ICMP6_FILTER, blocked);
    socket.joinGroup(ALL_ROUTERS, link);
    socket.receive((packet) => {
      if (isSolicitation(packet)) onSolicitation();
    });
  });
}
