// The multihoming configuration, and the routes that it originates.
import type { SessionSpec } from '../../bfd/spec.js';
import { timersOf } from '../../bfd/timers.js';
import type { Configuration } from '../../contract/changes.js';
import { canonicalIp } from '../../linux/addresses.js';
import { groupBy } from '../../linux/group-by.js';
import { type Model, MULTIHOMING } from '../model.js';
import { canonicalPrefix } from '../prefixes.js';
import { type NextHop, nextHopOf, type RouteSpec } from '../route.js';

const PREFERENCES = ['high', 'medium', 'low'] as const;

export type Preference = (typeof PREFERENCES)[number];

export interface Provider {
  readonly name: string;
  readonly prefix: string;
  readonly preference: Preference;
  readonly mayBeDefault: boolean;
  readonly dnsServers: readonly string[];
  readonly searchDomains: readonly string[];
}

export interface Uplink {
  readonly name: string;
  readonly provider: Provider;
  readonly hop: Required<NextHop>;
  readonly destinations: readonly string[];
  readonly bfd?: SessionSpec;
}

/** Times are in seconds. */
export interface Subnet {
  readonly interface: string;
  readonly provider: Provider;
  readonly prefix: string;
  readonly maxInterval: number;
  readonly validLifetime: number;
  readonly preferredLifetime: number;
}

export interface Site {
  readonly providers: readonly Provider[];
  readonly uplinks: readonly Uplink[];
  readonly subnets: readonly Subnet[];
  readonly routes: readonly Required<Pick<RouteSpec, 'source' | 'destination' | 'hops'>>[];
  /** The source prefixes that have a forwarding table. */
  readonly scopes: readonly string[];
}

export const NO_SITE: Site = { providers: [], uplinks: [], subnets: [], routes: [], scopes: [] };

export function siteOf(configuration: Configuration<Model>): Site {
  const config = configuration.get(MULTIHOMING);
  const providers = (config?.provider ?? []).map((provider) => ({
    name: provider.name,
    prefix: canonicalPrefix(provider.prefix),
    preference: provider.preference,
    mayBeDefault: provider['default-router'],
    dnsServers: provider['dns-server'] ?? [],
    searchDomains: provider['dns-search'] ?? [],
  }));
  const named = (name: string) => providers.filter((provider) => provider.name === name);

  const uplinks = (config?.uplink ?? []).flatMap((uplink) => {
    const hop = { interface: uplink.interface, address: canonicalIp(uplink['next-hop-address']) };
    const path = {
      kind: 'single-hop',
      interface: hop.interface,
      destination: hop.address,
    } as const;
    return named(uplink.provider).map((provider) => ({
      name: uplink.name,
      provider,
      hop,
      destinations: uplink.destination.map(canonicalPrefix),
      bfd: uplink.bfd && { path, ...timersOf(uplink.bfd) },
    }));
  });
  const subnets = (config?.lan ?? []).flatMap((lan) =>
    (lan.subnet ?? []).flatMap((subnet) =>
      named(subnet.provider).map((provider) => ({
        interface: lan.interface,
        provider,
        prefix: canonicalPrefix(subnet.prefix),
        maxInterval: lan['max-interval'],
        validLifetime: lan['valid-lifetime'],
        preferredLifetime: lan['preferred-lifetime'],
      })),
    ),
  );
  const routes = (config?.route ?? []).map((route) => ({
    source: canonicalPrefix(route['source-prefix']),
    destination: canonicalPrefix(route['destination-prefix']),
    hops: [nextHopOf(route)],
  }));
  const scopes = [...providers.map(({ prefix }) => prefix), ...routes.map(({ source }) => source)];
  return { providers, uplinks, subnets, routes, scopes: [...new Set(scopes)] };
}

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
