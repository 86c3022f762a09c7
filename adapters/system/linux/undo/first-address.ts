// A link's first IPv4 address is the source for every route that suggests no other.
import { familyOf } from '../addresses.js';
import { groupBy } from '../group-by.js';
import { lazy } from '../native.js';
import type { Address } from '../rtnetlink/addresses.js';
import type { Belonging } from './belonging.js';
import { addresses, addressOf, addressSlot, isSecondary, subnetOf } from './kinds/addresses.js';

/** The link and the scope, within which the kernel keeps addresses in the order of their arrival. */
export const rankOf = (message: Buffer): string => message.toString('hex', 3, 8);

const decoded = (message: Buffer) => addressOf(message) as Address;

/** Asks the kernel once. Within a rank, the primaries come first. */
export function addressRanks(): (address: Belonging) => readonly Buffer[] {
  const copy = (message: Buffer) =>
    familyOf(addressOf(message)?.ip ?? '::') === 'ipv4' ? Buffer.from(message) : undefined;
  const ranks = lazy(() => groupBy(addresses.list([], copy), rankOf));
  return ({ message }) => ranks().get(rankOf(message)) ?? [];
}

export const isFirst = ({ slot }: Belonging, [first]: readonly Buffer[]): boolean =>
  first !== undefined && addressSlot(decoded(first)) === slot;

/** The addresses of the other subnets that stand before it. */
export function subnetsAhead({ message }: Belonging, rank: readonly Buffer[]): Buffer[] {
  const place = rank.findIndex((each) => subnetOf(each) === subnetOf(message));
  const { ip } = decoded(message);
  const ahead = rank.slice(0, Math.max(place, 0)).filter((each) => decoded(each).ip !== ip);
  const subnets = new Set(ahead.filter((each) => !isSecondary(decoded(each))).map(subnetOf));
  return rank.filter((each) => subnets.has(subnetOf(each)));
}

/** The kernel can only append, so the others go to the back, a subnet at a time. */
export function becomeFirst(address: Belonging): void {
  for (const subnet of groupBy(subnetsAhead(address, addressRanks()(address)), subnetOf).values()) {
    for (const message of subnet.toReversed()) addresses.remove?.(message);
    for (const message of subnet) addresses.put(message, { age: 0, position: 'last' });
  }
}
