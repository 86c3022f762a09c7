import { canonicalIp, formatIp, parseIp, sharePrefix, sizeOfIp } from './addresses.js';

/** As a destination, IPv6's default route. As a source, the scope of the unscoped table. */
export const ANYWHERE = '::/0';

export function addressIn(prefix: string): string {
  const slash = prefix.indexOf('/');
  return slash < 0 ? prefix : prefix.slice(0, slash);
}

/** An address alone counts as a prefix of full length. */
export function lengthOf(prefix: string): number {
  const slash = prefix.indexOf('/');
  return slash < 0 ? 8 * sizeOfIp(prefix) : Number(prefix.slice(slash + 1));
}

export const splitPrefix = (prefix: string): [address: Buffer, length: number] => [
  parseIp(addressIn(prefix)),
  lengthOf(prefix),
];

/** As the kernel's are written, so that the two can be compared. */
export const canonicalPrefix = (prefix: string): string =>
  `${canonicalIp(addressIn(prefix))}/${lengthOf(prefix)}`;

/** The prefix of this length in which an address lies. */
export function prefixAround(address: string, length: number): string {
  const bytes = parseIp(address);
  bytes.forEach((octet, at) => {
    bytes[at] = octet & (0xff00 >> Math.min(Math.max(length - 8 * at, 0), 8));
  });
  return `${formatIp(bytes)}/${length}`;
}

/** Whether a prefix, or an address, lies within `outer`. */
export const covers = (outer: string, inner: string): boolean =>
  lengthOf(outer) <= lengthOf(inner) &&
  sharePrefix(parseIp(addressIn(outer)), parseIp(addressIn(inner)), lengthOf(outer));

/** RFC 4193. */
export const isUniqueLocal = (prefix: string): boolean => covers('fc00::/7', prefix);
