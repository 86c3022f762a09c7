// The VRRP message: RFC 9568 5 for version 3, RFC 3768 5 for version 2.
import { familyOf, formatIp, parseIp } from '../../system/linux/addresses.js';
import { checksum, type IpPacket, pseudoHeader } from '../../system/linux/ip-packet.js';
import type { ChecksumForm, PacketError } from '../spec.js';

export const VRRP_PROTOCOL = 112;
export const VRRP_GROUP = { ipv4: '224.0.0.18', ipv6: 'ff02::12' } as const;
export const FULL_TTL = 255;

export const ADVERTISEMENT = 1;
/** draft-nitish-vrrp-bfd-p2p-01 3.3. */
export const BACKUP_ADVERTISEMENT = 2;

const HEADER_LENGTH = 8;
const V2_AUTHENTICATION_DATA = 8;
/** The last of the four reserved bits: a Master Discriminator follows the addresses. */
const B_FLAG = 0x1000;
const DISCRIMINATOR_LENGTH = 4;

export interface Advertisement {
  /** From the IP header. */
  readonly source: string;
  readonly version: 2 | 3;
  readonly type: number;
  readonly vrid: number;
  readonly priority: number;
  /** In milliseconds. */
  readonly interval: number;
  readonly addresses: readonly string[];
  /** Only version 3 over IPv4 has a choice. Absent in a received packet that fits both forms. */
  readonly checksum?: ChecksumForm;
  /** That of the master's multipoint BFD session. */
  readonly discriminator?: number;
}

/** For the multicast group, or for a unicast `peer`. */
export function encodeAdvertisement(advertisement: Advertisement, peer?: string): Buffer {
  const { source, version, type, vrid, priority, interval, addresses, discriminator } =
    advertisement;
  const family = familyOf(source);
  const v3Trailer = discriminator === undefined ? 0 : DISCRIMINATOR_LENGTH;
  const bytes = Buffer.concat([
    Buffer.of((version << 4) | type, vrid, priority, addresses.length, 0, 0, 0, 0),
    ...addresses.map(parseIp),
    Buffer.alloc(version === 2 ? V2_AUTHENTICATION_DATA : v3Trailer),
  ]);
  if (version === 2) {
    bytes.writeUInt8(interval / 1000, 5);
  } else {
    bytes.writeUInt16BE((interval / 10) | (v3Trailer && B_FLAG), 4);
    if (discriminator !== undefined) bytes.writeUInt32BE(discriminator, bytes.length - v3Trailer);
  }
  const isBare = version === 2 || (family === 'ipv4' && advertisement.checksum === 'rfc9568');
  const header = { source, destination: peer ?? VRRP_GROUP[family], protocol: VRRP_PROTOCOL };
  const sum = isBare ? checksum(bytes) : checksum(pseudoHeader(header, bytes.length), bytes);
  bytes.writeUInt16BE(sum, 6);
  return bytes;
}

/** 0, which no group has, if the message is too short to say. */
export const vridOf = (message: Buffer): number => message[1] ?? 0;

/** Makes those checks of RFC 9568 7.1 that need no configuration. */
export function decodeAdvertisement(
  packet: IpPacket,
  minTtl = FULL_TTL,
): Advertisement | PacketError {
  const { source, payload: bytes } = packet;
  const isIpv4 = familyOf(source) === 'ipv4';
  const version = (bytes[0] ?? 0) >> 4;
  if (packet.ttl < minTtl) return 'ip-ttl-error';
  if (version !== 3 && !(version === 2 && isIpv4)) return 'version-error';
  const [count, size] = [bytes[3] ?? 0, isIpv4 ? 4 : 16];
  const end = HEADER_LENGTH + count * size;
  const shortest = end + (version === 2 ? V2_AUTHENTICATION_DATA : 0);
  if (bytes.length < shortest) return 'packet-length-error';

  const fitsBare = isIpv4 && checksum(bytes) === 0;
  const fitsPseudo = version === 3 && checksum(pseudoHeader(packet, bytes.length), bytes) === 0;
  if (!fitsBare && !fitsPseudo) return 'checksum-error';
  if (version === 2 && bytes.readUInt8(4) !== 0) return 'authentication-error';

  const word = bytes.readUInt16BE(4);
  const hasDiscriminator = word & B_FLAG && bytes.length >= end + DISCRIMINATOR_LENGTH;
  const form = fitsBare ? 'rfc9568' : 'pseudo-header';
  return {
    source,
    version,
    type: bytes.readUInt8(0) & 15,
    vrid: vridOf(bytes),
    priority: bytes.readUInt8(2),
    interval: version === 2 ? word * 1000 : (word & 0xfff) * 10,
    addresses: Array.from({ length: count }, (_, index) => {
      const at = HEADER_LENGTH + index * size;
      return formatIp(bytes.subarray(at, at + size));
    }),
    checksum: version === 3 && isIpv4 && fitsBare !== fitsPseudo ? form : undefined,
    discriminator: (hasDiscriminator && bytes.readUInt32BE(end)) || undefined,
  };
}
