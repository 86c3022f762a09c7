import { canonicalIp, parseIp, sharePrefix } from '../linux/addresses.js';

/** As a destination, the default route. As a source, the scope of the unscoped table. */
export const ANYWHERE = '::/0';

export const addressIn = (prefix: string): string => prefix.replace(/\/.*/, '');

/** An address alone counts as a prefix of full length. */
export const lengthOf = (prefix: string): number =>
  Number(prefix.split('/')[1] ?? (prefix.includes(':') ? 128 : 32));

/** As the kernel's are written, so that the two can be compared. */
export const canonicalPrefix = (prefix: string): string =>
  `${canonicalIp(addressIn(prefix))}/${lengthOf(prefix)}`;

/** Whether a prefix, or an address, lies within `outer`. */
export const covers = (outer: string, inner: string): boolean =>
  lengthOf(outer) <= lengthOf(inner) &&
  sharePrefix(parseIp(addressIn(outer)), parseIp(addressIn(inner)), lengthOf(outer));

/** RFC 4193. */
export const isUniqueLocal = (prefix: string): boolean => covers('fc00::/7', prefix);
