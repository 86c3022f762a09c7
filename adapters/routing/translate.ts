// The static routes of RFC 8349, from every instance of the protocol.
import type { SessionSpec } from '../bfd/spec.js';
import { timersOf } from '../bfd/timers.js';
import type { Change, Changes, Configuration, Configured } from '../index.js';
import { canonicalIp, familyOf } from '../system/linux/addresses.js';
import { canonicalPrefix } from '../system/linux/prefixes.js';
import {
  IPV4_ROUTE,
  IPV6_ROUTE,
  type Model,
  STATIC,
  STATIC_ROUTES,
  type StaticRouteConfig,
} from './model.js';
import type { NextHop, RouteSpec } from './spec.js';

export interface NextHopConfig {
  readonly 'outgoing-interface'?: string;
  readonly 'next-hop-address'?: string;
  readonly 'yangway-rib:on-link'?: boolean;
  readonly 'yangway-rib:preference'?: number;
  readonly 'yangway-rib:bfd'?: StaticRouteConfig['next-hop']['yangway-rib:bfd'];
}

export function nextHopOf(config: NextHopConfig): NextHop {
  const address = config['next-hop-address'];
  const hop = { interface: config['outgoing-interface'], address: address && canonicalIp(address) };
  return {
    ...hop,
    assumesOnLink: config['yangway-rib:on-link'] ? true : undefined,
    preference: config['yangway-rib:preference'],
    bfd: sessionOf(config, hop),
  };
}

function sessionOf(
  { 'yangway-rib:bfd': bfd }: NextHopConfig,
  { interface: name, address }: NextHop,
): SessionSpec | undefined {
  if (!bfd || !name || !address) return undefined;
  const source = bfd['source-addr'] && canonicalIp(bfd['source-addr']);
  const path = { kind: 'single-hop', interface: name, destination: address, source } as const;
  return { path, ...timersOf(bfd) };
}

export function hopsIn({ 'next-hop': next }: StaticRouteConfig): readonly NextHopConfig[] {
  if (next['special-next-hop']) return [];
  const list: readonly NextHopConfig[] = next['next-hop-list']?.['next-hop'] ?? [];
  return list.length > 0 ? list : [next];
}

export const staticRouteOf = (config: StaticRouteConfig): RouteSpec => ({
  destination: canonicalPrefix(config['destination-prefix']),
  special: config['next-hop']['special-next-hop'],
  metric: config['yangway-rib:metric'],
  hops: hopsIn(config).map(nextHopOf),
});

export const staticChangesIn = (changes: Changes<Model>) =>
  STATIC_ROUTES.flatMap((path): readonly Change<StaticRouteConfig>[] => changes.of(path));

/** Finds the routes that the instances have to a destination. */
export function staticRouteFinder(configuration: Configuration<Model>) {
  const instances = Array.from(configuration.all(STATIC), ({ keys }) => keys);
  return (destination: string): Configured<StaticRouteConfig>[] => {
    const path = familyOf(destination) === 'ipv6' ? IPV6_ROUTE : IPV4_ROUTE;
    return instances.flatMap((keys) => [...configuration.all(path, ...keys, destination)]);
  };
}
