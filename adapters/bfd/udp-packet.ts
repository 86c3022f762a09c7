import { parseIp } from '../linux/addresses.js';
import { TRAFFIC_CLASS } from './source-socket.js';

const UDP = 17;
const UDP_HEADER = 8;
const DONT_FRAGMENT = 0x4000;

export interface UdpHeaders {
  readonly source: string;
  readonly destination: string;
  readonly sourcePort: number;
  readonly destinationPort: number;
  readonly ttl: number;
}

/** A whole IPv4 or IPv6 packet, for sending past the kernel's routing. */
export function udpPacket(headers: UdpHeaders, payload: Buffer): Buffer {
  const addresses = Buffer.concat([parseIp(headers.source), parseIp(headers.destination)]);
  const udp = Buffer.concat([Buffer.alloc(UDP_HEADER), payload]);
  udp.writeUInt16BE(headers.sourcePort, 0);
  udp.writeUInt16BE(headers.destinationPort, 2);
  udp.writeUInt16BE(udp.length, 4);
  // The pseudo-headers of both families come to the same sum.
  const pseudoHeader = Buffer.of(...addresses, 0, UDP, udp.length >> 8, udp.length);
  udp.writeUInt16BE(checksum(Buffer.concat([pseudoHeader, udp])) || 0xffff, 6);
  const header = addresses.length === 8 ? ipv4Header : ipv6Header;
  return Buffer.concat([header(addresses, headers.ttl, udp.length), udp]);
}

function ipv4Header(addresses: Buffer, ttl: number, length: number): Buffer {
  const header = Buffer.of(0x45, TRAFFIC_CLASS, 0, 0, 0, 0, 0, 0, ttl, UDP, 0, 0, ...addresses);
  header.writeUInt16BE(header.length + length, 2);
  header.writeUInt16BE(DONT_FRAGMENT, 6);
  header.writeUInt16BE(checksum(header), 10);
  return header;
}

function ipv6Header(addresses: Buffer, ttl: number, length: number): Buffer {
  const header = Buffer.of(0, 0, 0, 0, 0, 0, UDP, ttl, ...addresses);
  header.writeUInt16BE((6 << 12) | (TRAFFIC_CLASS << 4), 0);
  header.writeUInt16BE(length, 4);
  return header;
}

/** RFC 1071. */
function checksum(bytes: Buffer): number {
  let sum = bytes.reduce((total, octet, at) => total + (at % 2 === 0 ? octet << 8 : octet), 0);
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >>> 16);
  return ~sum & 0xffff;
}
