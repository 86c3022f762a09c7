// Whole IP packets, for sending and receiving past the kernel's IP layer.
import { formatIp, type IpFamily, parseIp } from './addresses.js';

export const ETHERTYPE = { ipv4: 0x0800, arp: 0x0806, ipv6: 0x86dd } as const;
/** The offset of the Protocol or Next Header field. */
export const PROTOCOL_AT = { ipv4: 9, ipv6: 6 } as const;
/** CS6 (RFC 4594). */
export const NETWORK_CONTROL = 0xc0;

const HEADER_LENGTH = { ipv4: 20, ipv6: 40 };
const DONT_FRAGMENT = 0x4000;
const IS_FRAGMENT = 0x3fff;

export interface IpHeader {
  readonly source: string;
  readonly destination: string;
  readonly protocol: number;
  /** Or the hop limit. */
  readonly ttl: number;
}

export interface IpPacket extends IpHeader {
  readonly payload: Buffer;
}

/** RFC 1071, over parts of which all but the last have an even length. 0 if they hold their own. */
export function checksum(...parts: readonly Buffer[]): number {
  let sum = 0;
  for (const part of parts) {
    for (let at = 0; at < part.length; at += 2) sum += ((part[at] ?? 0) << 8) | (part[at + 1] ?? 0);
  }
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >>> 16);
  return ~sum & 0xffff;
}

/** Laid out as for IPv4. That of RFC 8200 8.1 comes to the same sum. */
export const pseudoHeader = (header: Omit<IpHeader, 'ttl'>, length: number): Buffer =>
  Buffer.concat([addressesOf(header), Buffer.of(0, header.protocol, length >> 8, length)]);

/** In the class of network control. */
export function encodeIpPacket(header: IpHeader, payload: Buffer): Buffer {
  const { protocol, ttl } = header;
  const addresses = addressesOf(header);
  if (addresses.length > 8) {
    const start = Buffer.of(0, 0, 0, 0, payload.length >> 8, payload.length, protocol, ttl);
    start.writeUInt16BE((6 << 12) | (NETWORK_CONTROL << 4));
    return Buffer.concat([start, addresses, payload]);
  }
  const start = Buffer.of(0x45, NETWORK_CONTROL, 0, 0, 0, 0, 0, 0, ttl, protocol, 0, 0);
  start.writeUInt16BE(HEADER_LENGTH.ipv4 + payload.length, 2);
  start.writeUInt16BE(DONT_FRAGMENT, 6);
  start.writeUInt16BE(checksum(start, addresses), 10);
  return Buffer.concat([start, addresses, payload]);
}

/** Undefined for a packet that is damaged, cut short or an IPv4 fragment. Padding is left off. */
export function decodeIpPacket(family: IpFamily, bytes: Buffer): IpPacket | undefined {
  if (bytes.length < HEADER_LENGTH[family]) return undefined;
  const isIpv4 = family === 'ipv4';
  const start = isIpv4 ? (bytes.readUInt8(0) & 15) * 4 : HEADER_LENGTH.ipv6;
  const end = isIpv4 ? bytes.readUInt16BE(2) : start + bytes.readUInt16BE(4);
  if (bytes.readUInt8(0) >> 4 !== (isIpv4 ? 4 : 6)) return undefined;
  if (start < HEADER_LENGTH[family] || start > end || end > bytes.length) return undefined;
  if (isIpv4 && (bytes.readUInt16BE(6) & IS_FRAGMENT || checksum(bytes.subarray(0, start)))) {
    return undefined;
  }
  const [sourceAt, size] = isIpv4 ? [12, 4] : [8, 16];
  return {
    source: formatIp(bytes.subarray(sourceAt, sourceAt + size)),
    destination: formatIp(bytes.subarray(sourceAt + size, sourceAt + 2 * size)),
    protocol: bytes.readUInt8(PROTOCOL_AT[family]),
    ttl: bytes.readUInt8(isIpv4 ? 8 : 7),
    payload: bytes.subarray(start, end),
  };
}

const addressesOf = ({ source, destination }: Pick<IpHeader, 'source' | 'destination'>) =>
  Buffer.concat([parseIp(source), parseIp(destination)]);
