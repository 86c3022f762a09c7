// The routes that a site originates.
import { groupBy } from '../../system/linux/group-by.js';
import type { RouteSpec } from '../spec.js';
import { PREFERENCES, type Provider, type Site, type Uplink } from './spec.js';
import { uniqueLocalBarriers } from './tables.js';

/**
 * As in figure 4, an uplink originates each destination both scoped and unscoped. Uplinks of one
 * provider share the load, and the unscoped route is that of the most preferred provider.
 */
export function routesOfSite(site: Site, working: readonly Uplink[]): RouteSpec[] {
  const rank = ({ preference }: Provider) => PREFERENCES.indexOf(preference);
  const scoped = [...site.providers]
    .sort((a, b) => rank(a) - rank(b) || a.name.localeCompare(b.name))
    .flatMap((provider) => {
      const offers = working
        .filter((uplink) => uplink.provider === provider)
        .flatMap(({ destinations, hop }) => destinations.map((to) => ({ to, hop })));
      return Array.from(
        groupBy(offers, ({ to }) => to),
        ([destination, all]) => ({
          source: provider.prefix,
          destination,
          hops: all.map(({ hop }) => hop),
        }),
      );
    });
  const unscoped = new Map<string, RouteSpec>();
  for (const { destination, hops } of scoped) {
    if (!unscoped.has(destination)) unscoped.set(destination, { destination, hops });
  }
  const onLink = site.subnets.map((subnet) => ({
    destination: subnet.prefix,
    hops: [{ interface: subnet.interface }],
  }));
  return [...site.routes, ...scoped, ...unscoped.values(), ...onLink];
}

/** Every destination that can get a scoped route: for ULAs, `::/0` has one that rejects. */
export const scopedDestinations = ({ routes, uplinks, scopes }: Site): Set<string> =>
  new Set([
    ...[...routes, ...uniqueLocalBarriers(scopes)].map(({ destination }) => destination),
    ...uplinks.flatMap(({ destinations }) => destinations),
  ]);
