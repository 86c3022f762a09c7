import { sessionFault } from '../bfd/faults.js';
import type { Changes } from '../index.js';
import { familyOf, isLinkLocal, isUnicast } from '../system/linux/addresses.js';
import { groupBy } from '../system/linux/group-by.js';
import { type Model, RIB, RIBS, type StaticRouteConfig } from './model.js';
import {
  hopsIn,
  type NextHopConfig,
  nextHopOf,
  staticChangesIn,
  staticRouteFinder,
} from './translate.js';

const NEEDS_BOTH = 'needs both an outgoing-interface and a next-hop-address.';

/** An entry may be configured, for its description, but no RIB can be added. */
export function checkRibs(changes: Changes<Model>): void {
  for (const rib of changes.of(RIB)) {
    if (rib.kind === 'removed') continue;
    const { name, 'address-family': family } = rib.after;
    const known = RIBS.find((each) => each.name === name);
    if (!known) throw rib.refusal('The only RIBs are ipv4-master and ipv6-master.');
    if (known['address-family'] !== family) {
      throw rib.refusal(`The family of ${name} is ${known['address-family']}.`, 'address-family');
    }
  }
}

export function checkStaticRoutes(changes: Changes<Model>): void {
  const routesTo = staticRouteFinder(changes.after);
  for (const change of staticChangesIn(changes)) {
    if (change.kind === 'removed') continue;
    const destination = change.after['destination-prefix'];
    const [other] = routesTo(destination).filter(({ keys }) => keys[1] !== change.keys[1]);
    if (other) {
      const instance = String(other.keys[1]);
      throw change.refusal(`The instance "${instance}" already has a route to ${destination}.`);
    }
    const fault = staticRouteFault(change.after);
    if (fault) throw change.refusal(fault, 'next-hop');
  }
}

/** Why a route could never work, as a sentence. */
export function staticRouteFault(route: StaticRouteConfig): string | undefined {
  const hops = hopsIn(route);
  const fault = hops.map(nextHopFault).find(Boolean);
  if (fault || hops.length < 2 || familyOf(route['destination-prefix']) === 'ipv4') return fault;
  const sharingLoad = [...groupBy(hops, (hop) => hop['yangway-rib:preference']).values()]
    .filter((equals) => equals.length > 1)
    .flat();
  if (sharingLoad.every((hop) => hop['next-hop-address'])) return undefined;
  return 'Linux needs an address for each of several IPv6 next hops.';
}

export function nextHopFault(hop: NextHopConfig): string | undefined {
  const { 'next-hop-address': address, 'outgoing-interface': name } = hop;
  const hasBoth = address !== undefined && name !== undefined;
  if (hop['yangway-rib:on-link'] && !hasBoth) return `on-link ${NEEDS_BOTH}`;
  if (hop['yangway-rib:bfd'] && !hasBoth) return `BFD ${NEEDS_BOTH}`;
  if (address === undefined) {
    return name ? undefined : 'A next hop needs an outgoing-interface or a next-hop-address.';
  }
  if (address.includes('%')) return `Write ${address} without a zone: the interface gives it.`;
  if (!isUnicast(address)) return `${address} is not a unicast address.`;
  if (isLinkLocal(address) && !name) {
    return `${address} is link-local, and needs an outgoing-interface.`;
  }
  const bfd = hop['yangway-rib:bfd'] && nextHopOf(hop).bfd;
  return bfd && sessionFault(bfd);
}
