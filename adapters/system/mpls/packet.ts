// A UDP datagram under a label stack (RFC 3032), which may be empty.
import type { RandomSource } from '../../runtime/engine/clock.js';
import { familyOf, formatIp, type IpFamily } from '../linux/addresses.js';
import { checksum } from '../linux/ip-packet.js';
import { decodeUdp, HOP_BY_HOP, type UdpDatagram, udpPacket } from '../linux/udp-packet.js';

export const MPLS_ETHERTYPE = 0x8847;

export const LABEL = {
  ipv4Null: 0,
  routerAlert: 1,
  ipv6Null: 2,
  implicitNull: 3,
  entropyIndicator: 7,
} as const;

/** The IPv4 option, and the IPv6 header with value 69, that comes before UDP (RFC 8029 2.2). */
export const ROUTER_ALERT = {
  ipv4: Buffer.of(148, 4, 0, 0),
  ipv6: Buffer.of(17, 0, 5, 2, 0, 69, 1, 0),
};

const NETWORK_CONTROL_CLASS = 6;
const BOTTOM = 0x100;

export interface LabelledDatagram extends UdpDatagram {
  /** Top first. */
  readonly labels: readonly number[];
  /** Of the top label. That of IP is 1. */
  readonly labelTtl: number;
  readonly routerAlert?: boolean;
}

/** From 127/8 or ::ffff:127.0.0.0/104, which nothing routes if the LSP breaks (RFC 8029 2.1). */
export function randomLoopback(family: IpFamily, random: RandomSource): string {
  const bytes = Buffer.alloc(16).fill(0xff, 10, 12);
  bytes.writeUInt32BE(0x7f000001 + Math.floor(random() * 0xfffffe), 12);
  return formatIp(family === 'ipv4' ? bytes.subarray(12) : bytes);
}

/** Whether it is in those ranges (RFC 8029 2.1, RFC 7881 5.1). */
export const isLabelledDestination = (address: string): boolean =>
  /^(127\.|::ffff:7f[\da-f]{2}:[\da-f]+$)/.test(address);

export function encodeLabelled(datagram: LabelledDatagram): Buffer {
  const { labels, labelTtl, source, routerAlert, payload } = datagram;
  const stack = Buffer.alloc(4 * labels.length);
  labels.forEach((label, at) => {
    // An entropy label must never be forwarded on.
    const innerTtl = labels[at - 1] === LABEL.entropyIndicator ? 0 : 255;
    const flags = (NETWORK_CONTROL_CLASS << 9) | (at === labels.length - 1 ? BOTTOM : 0);
    stack.writeUInt32BE(((label << 12) | flags | (at === 0 ? labelTtl : innerTtl)) >>> 0, 4 * at);
  });
  const ip = udpPacket({ ...datagram, ttl: 1 }, payload);
  return Buffer.concat([stack, routerAlert ? withRouterAlert(familyOf(source), ip) : ip]);
}

function withRouterAlert(family: IpFamily, ip: Buffer): Buffer {
  const at = family === 'ipv4' ? 20 : 40;
  const bytes = Buffer.concat([ip.subarray(0, at), ROUTER_ALERT[family], ip.subarray(at)]);
  if (family === 'ipv6') {
    bytes.writeUInt16BE(bytes.length - at, 4);
    bytes[6] = HOP_BY_HOP;
  } else {
    bytes[0] = 0x46;
    bytes.writeUInt16BE(bytes.length, 2);
    bytes.writeUInt16BE(checksum(bytes.fill(0, 10, 12).subarray(0, 24)), 10);
  }
  return bytes;
}

/** Undefined unless it is a whole, undamaged UDP datagram. Entropy labels are left out. */
export function decodeLabelled(bytes: Buffer, hasLabels: boolean): LabelledDatagram | undefined {
  const labels: number[] = [];
  let at = 0;
  for (let isBottom = !hasLabels, isEntropy = false; !isBottom; at += 4) {
    if (at + 4 > bytes.length) return undefined;
    const entry = bytes.readUInt32BE(at);
    const isIndicator: boolean = !isEntropy && entry >>> 12 === LABEL.entropyIndicator;
    if (!isIndicator && !isEntropy) labels.push(entry >>> 12);
    isEntropy = isIndicator;
    isBottom = (entry & BOTTOM) !== 0;
  }
  const family = (bytes[at] ?? 0) >> 4 === 4 ? 'ipv4' : 'ipv6';
  const udp = decodeUdp(family, bytes.subarray(at), { verify: true });
  return udp && { ...udp, labels, labelTtl: hasLabels ? bytes.readUInt8(3) : 0 };
}
