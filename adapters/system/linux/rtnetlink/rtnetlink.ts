import { ADDRESS_FAMILY, type IpFamily } from '../addresses.js';
import { lazy } from '../native.js';
import { NETLINK_ROUTE } from '../netlink/message.js';
import { Netlink } from '../netlink/netlink.js';

/** Requests are synchronous and leave nothing behind, so one socket serves the whole process. */
export const rtnetlink = lazy(() => new Netlink(NETLINK_ROUTE));

/**
 * The `proto` that marks addresses, neighbours and routes as made by one of our adapters.
 * No routing daemon is known to use these numbers (see /etc/iproute2/rt_protos).
 */
export const OWNER_MARK = {
  interfaces: 121,
  arp: 122,
  vrrp: 112,
  routing: 127,
  redundancy: 123,
  bngUser: 131,
  bngSegment: 132,
  bngSession: 133,
  bngSessionSegment: 134,
} as const;

const MARKS: ReadonlySet<number | undefined> = new Set(Object.values(OWNER_MARK));

export const isAgents = (mark: number | undefined): boolean => MARKS.has(mark);

/** The marks that Linux and ip(8) give to routes. */
export const RTPROT = { KERNEL: 2, BOOT: 3, STATIC: 4, RA: 9 };

/** The family that the first octet of an address, neighbour or route message names. */
export function familyIn(body: Buffer): IpFamily | undefined {
  if (body[0] === ADDRESS_FAMILY.ipv4) return 'ipv4';
  return body[0] === ADDRESS_FAMILY.ipv6 ? 'ipv6' : undefined;
}

/** A zeroed fixed header that starts with a family, or with AF_UNSPEC. */
export function headerFor(size: number, family?: IpFamily): Buffer {
  const header = Buffer.allocUnsafe(size).fill(0);
  if (family) header.writeUInt8(ADDRESS_FAMILY[family]);
  return header;
}
