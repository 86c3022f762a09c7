import { refuse } from './explain.js';
import type { Rejection } from './rejection.js';

const IPV6_GROUPS = 8;
const HEX_GROUP = /^[\da-f]{1,4}$/i;
/** Lower case with no zero to drop, and a "::" for two groups or more. Most addresses are so. */
const PLAINLY_CANONICAL =
  /^(?:[1-9a-f][\da-f]{0,3}:){1,4}:(?:[1-9a-f][\da-f]{0,3}(?::[1-9a-f][\da-f]{0,3})?)?$/;
const DOTTED_QUAD = /^\d+\.\d+\.\d+\.\d+$/;

/** Clears all but the first `length` bits of an address in words of `width` bits. */
function masked(words: readonly number[], width: number, length: number): number[] {
  return words.map((word, index) => {
    const cleared = Math.min(width, Math.max(0, (index + 1) * width - length));
    return (word >> cleared) << cleared;
  });
}

/** The groups on one side of a "::". What is not a group gives NaN. */
function readGroups(text: string): number[] {
  const groups: number[] = [];
  for (const part of text === '' ? [] : text.split(':')) {
    if (HEX_GROUP.test(part)) groups.push(parseInt(part, 16));
    else if (!DOTTED_QUAD.test(part)) groups.push(NaN);
    else {
      const address = part.split('.').reduce((sum, octet) => sum * 256 + Number(octet), 0);
      groups.push(address >>> 16, address & 0xffff);
    }
  }
  return groups;
}

/** RFC 4291 2.2. The type's patterns let some wrong numbers of groups through. */
function readIpv6(text: string): number[] | undefined {
  const [groups = [], tail, excess] = text.split('::').map(readGroups);
  if (tail) {
    do groups.push(0);
    while (groups.length + tail.length < IPV6_GROUPS);
    groups.push(...tail);
  }
  return excess || groups.length !== IPV6_GROUPS || groups.includes(NaN) ? undefined : groups;
}

/** RFC 5952 4, and its section 5 for IPv4-mapped addresses. */
function writeIpv6(groups: readonly number[]): string {
  let [start, longest] = [0, 0];
  for (let index = 0, run = 0; index < IPV6_GROUPS; index++) {
    run = groups[index] === 0 ? run + 1 : 0;
    if (run > longest) [start, longest] = [index + 1 - run, run];
  }
  if (start === 0 && longest === 5 && groups[5] === 0xffff) {
    const octets = groups.slice(6).flatMap((group) => [group >> 8, group & 0xff]);
    return `::ffff:${octets.join('.')}`;
  }
  const hex = groups.map((group) => group.toString(16));
  if (longest < 2) return hex.join(':');
  return `${hex.slice(0, start).join(':')}::${hex.slice(start + longest).join(':')}`;
}

const notIpv6 = (text: string) =>
  refuse(text, () => ({
    problem: 'is not an IPv6 address',
    expected: 'eight groups, or fewer with one "::" (RFC 4291 2.2)',
  }));

/** A zone or a prefix length after the address stays as it is. */
export function canonicalIpv6Address(text: string): string | Rejection {
  if (PLAINLY_CANONICAL.test(text)) return text;
  const end = text.search(/[%/]|$/);
  const groups = readIpv6(text.slice(0, end));
  return groups ? writeIpv6(groups) + text.slice(end) : notIpv6(text);
}

export function canonicalIpv6Prefix(text: string): string | Rejection {
  const slash = text.indexOf('/');
  const length = Number(text.slice(slash + 1));
  const groups = readIpv6(text.slice(0, slash));
  return groups ? `${writeIpv6(masked(groups, 16, length))}/${length}` : notIpv6(text);
}

export function canonicalIpv4Prefix(text: string): string {
  let address = 0;
  let number = 0;
  for (let index = 0; index < text.length; index++) {
    const digit = text.charCodeAt(index) - 0x30;
    if (digit < 0) address = address * 256 + number;
    number = digit < 0 ? 0 : number * 10 + digit;
  }
  const length = number;
  if (address % 2 ** (32 - length) === 0) return text;
  const octets = [24, 16, 8, 0].map((shift) => (address >>> shift) & 0xff);
  return `${masked(octets, 8, length).join('.')}/${length}`;
}
