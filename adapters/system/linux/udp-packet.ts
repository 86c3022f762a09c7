import type { IpFamily } from './addresses.js';
import {
  checksum,
  decodeIpPacket,
  encodeIpPacket,
  type IpHeader,
  pseudoHeader,
} from './ip-packet.js';

export const HOP_BY_HOP = 0;
export const UDP = 17;
const UDP_HEADER = 8;

export interface UdpHeaders extends Omit<IpHeader, 'protocol'> {
  readonly sourcePort: number;
  readonly destinationPort: number;
}

/** A whole IPv4 or IPv6 packet, for sending past the kernel's routing. */
export function udpPacket(headers: UdpHeaders, payload: Buffer): Buffer {
  const header = { ...headers, protocol: UDP };
  const udp = Buffer.concat([Buffer.alloc(UDP_HEADER), payload]);
  udp.writeUInt16BE(headers.sourcePort, 0);
  udp.writeUInt16BE(headers.destinationPort, 2);
  udp.writeUInt16BE(udp.length, 4);
  udp.writeUInt16BE(checksum(pseudoHeader(header, udp.length), udp) || 0xffff, 6);
  return encodeIpPacket(header, udp);
}

export interface UdpDatagram extends Omit<UdpHeaders, 'ttl'> {
  readonly payload: Buffer;
}

/**
 * Undefined unless it is a whole IP packet with a whole datagram. Do not `verify` the checksum
 * of what a socket may have sent: over a virtual link it has not been filled in.
 */
export function decodeUdp(
  family: IpFamily,
  bytes: Buffer,
  { verify }: { readonly verify: boolean },
): UdpDatagram | undefined {
  const packet = decodeIpPacket(family, bytes);
  if (!packet) return undefined;
  const { source, destination, protocol, payload } = packet;
  const hasOptions = family === 'ipv6' && protocol === HOP_BY_HOP;
  const rest = payload.subarray(hasOptions ? 8 * ((payload[1] ?? 0) + 1) : 0);
  if ((hasOptions ? payload[0] : protocol) !== UDP || rest.length < UDP_HEADER) return undefined;
  const length = rest.readUInt16BE(4);
  if (length < UDP_HEADER || length > rest.length) return undefined;
  const udp = rest.subarray(0, length);
  const isChecked = verify && (family === 'ipv6' || udp.readUInt16BE(6) !== 0);
  if (isChecked && checksum(pseudoHeader({ source, destination, protocol: UDP }, length), udp)) {
    return undefined;
  }
  const [sourcePort, destinationPort] = [udp.readUInt16BE(0), udp.readUInt16BE(2)];
  return { source, destination, sourcePort, destinationPort, payload: udp.subarray(UDP_HEADER) };
}
