import { isIPv4, isIPv6 } from 'node:net';

export type IpFamily = 'ipv4' | 'ipv6';

/** AF_INET and AF_INET6. */
export const ADDRESS_FAMILY = { ipv4: 2, ipv6: 10 } as const;

export const familyOf = (ip: string): IpFamily => (ip.includes(':') ? 'ipv6' : 'ipv4');

const [DOT, COLON] = [0x2e, 0x3a];

/** How many bytes an address has. */
export const sizeOfIp = (ip: string): number => (ip.includes(':') ? 16 : 4);

/** The 4 or 16 bytes of an address without a zone. */
export const parseIp = (text: string): Buffer =>
  writeIp(text, Buffer.allocUnsafe(sizeOfIp(text)), 0);

/** Puts an address at `offset`. A bulk load calls it several times an entry. */
export function writeIp(text: string, bytes: Buffer, offset: number): Buffer {
  if (isIPv4(text)) return writeDotted(text, 0, bytes, offset);
  if (!isIPv6(text) || text.includes('%')) throw new Error(`"${text}" is not an IP address`);
  const dotted = text.includes('.') ? text.lastIndexOf(':') + 1 : text.length;
  const last = offset + 16;
  let [written, gap] = [offset, last];
  for (let at = 0; at < dotted; at++) {
    const start = at;
    let group = 0;
    for (let code; at < dotted && (code = text.charCodeAt(at)) !== COLON; at++) {
      group = group * 16 + hexDigit(code);
    }
    if (at === start) gap = written;
    else written = bytes.writeUInt16BE(group, written);
  }
  if (dotted < text.length) {
    writeDotted(text, dotted, bytes, written);
    written += 4;
  }
  if (written === last) return bytes;
  const gapEnd = gap + last - written;
  return bytes.copyWithin(gapEnd, gap, written).fill(0, gap, gapEnd);
}

const hexDigit = (code: number) => (code < COLON ? code - 0x30 : (code | 0x20) - 0x57);

function writeDotted(text: string, from: number, bytes: Buffer, offset: number): Buffer {
  for (let at = from, octet = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === DOT) offset++;
    bytes[offset] = octet = code === DOT ? 0 : octet * 10 + code - 0x30;
  }
  return bytes;
}

/** Dotted decimal, or the form of RFC 5952 section 4. */
export function formatIp(bytes: Buffer): string {
  if (bytes.length === 4) return `${bytes[0]}.${bytes[1]}.${bytes[2]}.${bytes[3]}`;
  const groups: string[] = [];
  let longest = { end: 0, length: 1 };
  let zeros = 0;
  for (let offset = 0; offset < 16; offset += 2) {
    const group = bytes.readUInt16BE(offset);
    groups.push(group.toString(16));
    zeros = group === 0 ? zeros + 1 : 0;
    if (zeros > longest.length) longest = { end: groups.length, length: zeros };
  }
  const { end, length } = longest;
  if (end === 0) return groups.join(':');
  return `${groups.slice(0, end - length).join(':')}::${groups.slice(end).join(':')}`;
}

/** As `formatIp` writes it, so that it can be compared with what the kernel reports. */
export const canonicalIp = (ip: string): string => (ip.includes(':') ? formatIp(parseIp(ip)) : ip);

/** Orders by family, then by value. */
export function sortedByIp<T>(items: Iterable<T>, ipOf: (item: T) => string): T[] {
  return Array.from(items, (item) => ({ item, bytes: parseIp(ipOf(item)) }))
    .sort((a, b) => a.bytes.length - b.bytes.length || a.bytes.compare(b.bytes))
    .map(({ item }) => item);
}

/** Whether two addresses are of one family and agree in their first `prefixLength` bits. */
export function sharePrefix(a: Buffer, b: Buffer, prefixLength: number): boolean {
  if (a.length !== b.length) return false;
  for (let bit = 0; bit < prefixLength; bit += 8) {
    const difference = a.readUInt8(bit / 8) ^ b.readUInt8(bit / 8);
    if (difference >> Math.max(0, bit + 8 - prefixLength) !== 0) return false;
  }
  return true;
}

export const BROADCAST_MAC = 'ff:ff:ff:ff:ff:ff';

/** A link-layer address of any length, written as colon-separated octets. */
export const parseMac = (text: string): Buffer =>
  writeMac(text, Buffer.allocUnsafe(sizeOfMac(text)), 0);

export const sizeOfMac = (text: string): number => Math.ceil(text.length / 3);

export function writeMac(text: string, bytes: Buffer, offset: number): Buffer {
  for (let at = 0; at < text.length; at += 3) {
    bytes[offset++] = hexDigit(text.charCodeAt(at)) * 16 + hexDigit(text.charCodeAt(at + 1));
  }
  return bytes;
}

export const formatMac = (bytes: Buffer): string => bytes.toString('hex').replace(/..\B/g, '$&:');

/** Whether it is an IPv6 address in fe80::/10. */
export const isLinkLocal = (ip: string): boolean => /^fe[89ab][\da-f]:/i.test(ip);

/** Whether it is in 127/8, or is ::1 in its canonical form. */
export const isLoopback = (ip: string): boolean => ip.startsWith('127.') || ip === '::1';

/** Whether a single interface could have it. */
export function isUnicast(address: string): boolean {
  const bytes = parseIp(address);
  const first = bytes.readUInt8(0);
  if (bytes.length === 4) return first !== 0 && first < 224;
  // Ten zero octets begin the unspecified, the loopback and the IPv4-mapped addresses.
  return first !== 0xff && (address === '::1' || bytes.subarray(0, 10).some(Boolean));
}
