// The packets of ARP (RFC 826) and Neighbor Discovery (RFC 4861) that a gateway sends.
import { parseIp, parseMac } from '../../system/linux/addresses.js';
import { checksum, encodeIpPacket, pseudoHeader } from '../../system/linux/ip-packet.js';
import { ICMPV6, ON_LINK_HOP_LIMIT } from '../../system/nd/packet.js';

export const NEIGHBOR_SOLICITATION = 135;
export const ARP_LENGTH = 28;
export const ARP_OPERATION = { request: 1, reply: 2 };
/** Ethernet and IPv4, with the sizes of their addresses. */
const ARP_START = [0, 1, 8, 0, 6, 4];

interface Station {
  readonly mac: Buffer;
  readonly ip: Buffer;
}

export const arpPacket = (
  operation: keyof typeof ARP_OPERATION,
  sender: Station,
  target: Station,
): Buffer =>
  Buffer.concat([
    Buffer.of(...ARP_START, 0, ARP_OPERATION[operation]),
    sender.mac,
    sender.ip,
    target.mac,
    target.ip,
  ]);

/** With the sender's link-layer address. */
export const neighborSolicitation = (target: string, mac: string): Buffer =>
  Buffer.concat([
    Buffer.of(NEIGHBOR_SOLICITATION, 0, 0, 0, 0, 0, 0, 0),
    parseIp(target),
    Buffer.of(1, 1),
    parseMac(mac),
  ]);

/** A whole IPv6 packet around an ICMPv6 message, whose checksum it fills in. */
export function discoveryPacket(source: string, destination: string, message: Buffer): Buffer {
  const header = { source, destination, protocol: ICMPV6, ttl: ON_LINK_HOP_LIMIT };
  message.writeUInt16BE(checksum(pseudoHeader(header, message.length), message), 2);
  return encodeIpPacket(header, message);
}
