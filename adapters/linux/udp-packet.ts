import { checksum, encodeIpPacket, type IpHeader, pseudoHeader } from './ip-packet.js';

const UDP = 17;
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
