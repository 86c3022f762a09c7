import type { SessionSpec } from '../../bfd/spec.js';
import type { NextHop, RouteSpec } from '../spec.js';

export const PREFERENCES = ['high', 'medium', 'low'] as const;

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
  readonly hop: Required<Pick<NextHop, 'interface' | 'address'>>;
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
