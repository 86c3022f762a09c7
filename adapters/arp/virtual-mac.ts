import { listAddresses } from '../system/linux/rtnetlink/addresses.js';
import type { Link } from '../system/linux/rtnetlink/links.js';
import { OWNER_MARK } from '../system/linux/rtnetlink/rtnetlink.js';

/**
 * The addresses that VRRP answers for on another link, with a virtual MAC. This link's own MAC must
 * not be named for them (RFC 9568 8.1.2), and VRRP's filter cannot stop what a packet socket sends.
 */
export function behindVirtualMac(link: Link): Set<string> {
  const virtual = listAddresses({ family: 'ipv4' }).filter(
    (address) => address.mark === OWNER_MARK.vrrp && address.link !== link.index,
  );
  return new Set(virtual.map(({ ip }) => ip));
}
