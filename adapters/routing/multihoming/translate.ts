import { timersOf } from '../../bfd/timers.js';
import type { Configuration } from '../../index.js';
import { canonicalIp } from '../../system/linux/addresses.js';
import { canonicalPrefix } from '../../system/linux/prefixes.js';
import { type Model, MULTIHOMING } from '../model.js';
import { nextHopOf } from '../translate.js';
import type { Site } from './spec.js';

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
