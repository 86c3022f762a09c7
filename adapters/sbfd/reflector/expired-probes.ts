// The kernel discards a packet whose TTL runs out, so such probes are taken below IP (RFC 7881 5.1.1).
import type { IpFamily } from '../../system/linux/addresses.js';
import { ETHERTYPE, PROTOCOL_AT } from '../../system/linux/ip-packet.js';
import { PacketSocket } from '../../system/linux/sockets/packet-socket.js';
import { decodeUdp, UDP } from '../../system/linux/udp-packet.js';
import { SBFD_PORT } from '../spec.js';
import { LOOPBACK_LINK } from '../../system/linux/rtnetlink/links.js';
import type { Probe } from './reflector.js';

const LONGEST_PROBE = 512;
const TTL_AT = { ipv4: 8, ipv6: 7 };

/** Puts the length of the IP header in X. */
const LOAD_HEADER_LENGTH = { ipv4: [0xb1, 0, 0, 0], ipv6: [0x01, 0, 0, 40] } as const;

const filterFor = (family: IpFamily) =>
  [
    [0x30, 0, 0, TTL_AT[family]], // Load the TTL.
    [0x25, 6, 0, 1], // Above 1, it goes on.
    [0x30, 0, 0, PROTOCOL_AT[family]],
    [0x15, 0, 4, UDP],
    LOAD_HEADER_LENGTH[family],
    [0x48, 0, 0, 2], // Load the destination port.
    [0x15, 0, 1, SBFD_PORT],
    [0x06, 0, 0, LONGEST_PROBE], // Accept.
    [0x06, 0, 0, 0], // Drop.
  ] as const;

/** Undefined unless it is a whole IP packet for the S-BFD port. */
export function decodeProbe(family: IpFamily, bytes: Buffer, link: number): Probe | undefined {
  const udp = decodeUdp(family, bytes, { verify: false });
  if (udp?.destinationPort !== SBFD_PORT) return undefined;
  const { source, destination, sourcePort, payload } = udp;
  return { family, source, destination, link, sourcePort, payload };
}

/** Delivers the probes that reach this node with a TTL of 1, whoever they are addressed to. */
export function listenForExpiry(family: IpFamily, onProbe: (probe: Probe) => void): PacketSocket {
  return new PacketSocket({ etherType: ETHERTYPE[family] }).setUp((socket) => {
    socket.attachFilter(filterFor(family));
    socket.receive(
      ({ payload, link, recipient }) => {
        if (recipient !== 'host' || link === LOOPBACK_LINK) return;
        const probe = decodeProbe(family, payload, link);
        if (probe) onProbe(probe);
      },
      { maxSize: LONGEST_PROBE },
    );
  });
}
