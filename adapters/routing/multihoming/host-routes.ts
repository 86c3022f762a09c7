// Routes of other programs that lead to a provider. They know nothing of sources.
import { covers, isUniqueLocal, lengthOf } from '../../system/linux/prefixes.js';
import type { Network } from '../network.js';
import type { NextHop, RouteSpec } from '../spec.js';
import type { Provider, Site } from './spec.js';

/** Each costs several routes of ours, which are reviewed at every change. */
export const MOST_HOST_ROUTES = 256;

/** Any router on an uplink's link is a provider's, under another address, unless hosts are there. */
export function providersAt({ uplinks, subnets }: Site, hop: NextHop): Provider[] {
  const onLink = uplinks.filter((uplink) => uplink.hop.interface === hop.interface);
  const named = onLink.filter((uplink) => uplink.hop.address === hop.address);
  const isLan = subnets.some((subnet) => subnet.interface === hop.interface);
  return (named.length > 0 || isLan ? named : onLink).map(({ provider }) => provider);
}

/**
 * The kernel matches the destination first, so such a route would draw the packets of every source.
 * These keep the sources of other providers on the way that they had among the site's `routes`.
 */
export function routesAroundHostRoutes(
  site: Site,
  routes: readonly RouteSpec[],
  destinations: readonly string[],
  network: Network,
): RouteSpec[] {
  const longestFirst = routes.toSorted(
    (a, b) =>
      lengthOf(b.destination) - lengthOf(a.destination) || Number(!a.source) - Number(!b.source),
  );
  const sources = [...new Set(routes.flatMap(({ source }) => source ?? []))];
  const providersOf = (hops: readonly NextHop[]) => hops.flatMap((hop) => providersAt(site, hop));

  return destinations.flatMap((destination) => {
    const takers = providersOf(network.hopsOfOthersTo(destination));
    if (takers.length === 0 || isUniqueLocal(destination)) return [];
    const around = longestFirst.filter((route) => covers(route.destination, destination));
    return sources.flatMap((source) => {
      const way = around.find((route) => (route.source ?? source) === source);
      if (!way?.source || way.destination === destination) return [];
      const own = providersOf(way.hops);
      return takers.every((taker) => own.includes(taker)) ? [] : { ...way, destination };
    });
  });
}
