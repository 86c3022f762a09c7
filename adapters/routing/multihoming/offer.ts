// What hosts are told of a provider follows from its scoped routes: sections 4.2.2 to 4.7.1.
import { ANYWHERE, covers, isUniqueLocal } from '../../system/linux/prefixes.js';
import type { Scoped } from '../spec.js';
import type { Subnet } from './spec.js';

/** What a host keeps for a lifetime, and so has to be told to drop. */
export interface Options {
  readonly routes: readonly string[];
  readonly dnsServers: readonly string[];
  readonly searchDomains: readonly string[];
}

export interface Offer extends Options {
  readonly subnet: Subnet;
  readonly isDefaultRouter: boolean;
  readonly isDeprecated: boolean;
}

export const NO_OPTIONS: Options = { routes: [], dnsServers: [], searchDomains: [] };

export const emptyOffer = (subnet: Subnet): Offer => ({
  ...NO_OPTIONS,
  subnet,
  isDefaultRouter: false,
  isDeprecated: true,
});

export function offerFor(subnet: Subnet, installed: readonly Scoped[]): Offer {
  const { prefix, mayBeDefault, dnsServers, searchDomains } = subnet.provider;
  const reachable = installed
    .filter(({ source }) => source !== undefined && covers(source, subnet.prefix))
    .map(({ destination }) => destination);
  // 4.5.2: ULAs reach the site whatever the uplinks do.
  if (isUniqueLocal(prefix)) reachable.push(prefix);
  // 4.3.2: the prefix is deprecated only when no destination at all is left for it.
  if (reachable.length === 0) return emptyOffer(subnet);

  const inSite = (server: string) => covers(prefix, server) || isUniqueLocal(server);
  const servers = dnsServers.filter(
    (server) => inSite(server) || reachable.some((destination) => covers(destination, server)),
  );
  const specific = reachable.filter((destination) => destination !== ANYWHERE);
  // 4.7.1: a provider's resolver is to be asked from that provider's addresses.
  const toServers = servers
    .filter((server) => !inSite(server) && !specific.some((route) => covers(route, server)))
    .map((server) => `${server}/128`);
  return {
    subnet,
    isDefaultRouter: mayBeDefault && reachable.includes(ANYWHERE),
    isDeprecated: false,
    routes: [...new Set([...specific, ...toServers])].sort(),
    dnsServers: servers,
    searchDomains,
  };
}
