// The static routes of RFC 8349, from every instance of the protocol.
import type { Configuration } from '../contract/changes.js';
import { isLinkLocal, isUnicast } from '../linux/addresses.js';
import { IPV4_ROUTE, IPV6_ROUTE, type Model, type StaticRouteConfig } from './model.js';
import { canonicalPrefix } from './prefixes.js';
import { type NextHopConfig, nextHopOf, type RouteSpec } from './route.js';

const configuredIn = (configuration: Configuration<Model>) => [
  ...configuration.all(IPV4_ROUTE),
  ...configuration.all(IPV6_ROUTE),
];

function hopsIn({ 'next-hop': next }: StaticRouteConfig): readonly NextHopConfig[] {
  if (next['special-next-hop']) return [];
  const list: readonly NextHopConfig[] = next['next-hop-list']?.['next-hop'] ?? [];
  return list.length > 0 ? list : [next];
}

export const staticRoutesOf = (configuration: Configuration<Model>): RouteSpec[] =>
  configuredIn(configuration).map(({ value }) => ({
    destination: canonicalPrefix(value['destination-prefix']),
    special: value['next-hop']['special-next-hop'],
    hops: hopsIn(value).map(nextHopOf),
  }));

export function checkStaticRoutes(configuration: Configuration<Model>): void {
  const instances = new Map<string, string>();
  for (const route of configuredIn(configuration)) {
    const destination = route.value['destination-prefix'];
    const other = instances.get(destination);
    if (other !== undefined) {
      throw route.refusal(`The instance "${other}" already has a route to ${destination}.`);
    }
    instances.set(destination, String(route.keys[1]));

    const hops = hopsIn(route.value);
    for (const hop of hops) {
      const fault = faultOfNextHop(hop);
      if (fault) throw route.refusal(fault, 'next-hop');
      if (hops.length > 1 && destination.includes(':') && !hop['next-hop-address']) {
        const message = 'Linux needs an address for each of several IPv6 next hops.';
        throw route.refusal(message, 'next-hop');
      }
    }
  }
}

/** Why a next hop could never work, as a sentence. */
export function faultOfNextHop(hop: NextHopConfig): string | undefined {
  const { 'next-hop-address': address, 'outgoing-interface': name } = hop;
  if (address === undefined) {
    return name ? undefined : 'A next hop needs an outgoing-interface or a next-hop-address.';
  }
  if (address.includes('%')) return `Write ${address} without a zone: the interface gives it.`;
  if (!isUnicast(address)) return `${address} is not a unicast address.`;
  if (isLinkLocal(address) && !name) {
    return `${address} is link-local, and needs an outgoing-interface.`;
  }
  return undefined;
}
