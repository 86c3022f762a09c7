// The routes that keep packets from a provider that they are not meant for.
import { isLinkLocal } from '../../system/linux/addresses.js';
import { ANYWHERE, covers, isUniqueLocal, prefixAround } from '../../system/linux/prefixes.js';
import { type Address, listAddresses } from '../../system/linux/rtnetlink/addresses.js';
import type { Network } from '../network.js';
import { LAST_RESORT, type RouteSpec } from '../spec.js';
import { providersAt } from './host-routes.js';
import type { Site, Uplink } from './spec.js';

/** RFC 4193 4.3. */
const ALL_UNIQUE_LOCAL = 'fc00::/7';

/**
 * A provider sends the whole of its prefix here, so what no subnet takes must not go back (RFC 7084
 * WPD-5). A router without uplinks has none of these: its default route leads further into the site.
 */
export function discardRoutes(site: Site, network: Network): RouteSpec[] {
  const { providers, uplinks } = site;
  if (uplinks.length === 0) return [];
  const discard = (destination: string): RouteSpec => ({
    destination,
    special: 'unreachable',
    metric: LAST_RESORT,
    hops: [],
  });
  // Other sites' ULAs stay where the host itself sent them, unless that is to a provider.
  const hops = network
    .hopsOfOthersTo(ANYWHERE)
    .filter((hop) => providersAt(site, hop).length === 0);
  const otherSites =
    hops.length > 0
      ? { destination: ALL_UNIQUE_LOCAL, metric: LAST_RESORT, hops }
      : discard(ALL_UNIQUE_LOCAL);
  return [...providers.map(({ prefix }) => discard(prefix)), otherSites];
}

/** The router's address on a provider's link is that provider's, and no other would carry it. */
export function routesOfOwnAddresses(
  { providers, uplinks }: Site,
  working: readonly Uplink[],
  network: Network,
): RouteSpec[] {
  if (uplinks.length === 0) return [];
  const destinations = [...new Set(uplinks.flatMap((uplink) => uplink.destinations))];
  const hasNoScope = ({ ip }: Address) =>
    !isLinkLocal(ip) && !isUniqueLocal(ip) && !providers.some(({ prefix }) => covers(prefix, ip));

  return listAddresses({ family: 'ipv6' })
    .filter(hasNoScope)
    .flatMap((address) => {
      const owners = ownersOf(address, uplinks, network);
      if (owners.length === 0) return [];
      const ofProvider = working.filter(({ provider }) =>
        owners.some((owner) => owner.provider === provider),
      );
      return destinations.map((destination): RouteSpec => {
        const reaches = (uplink: Uplink) =>
          uplink.destinations.some((to) => covers(to, destination));
        const direct = ofProvider.filter((uplink) => owners.includes(uplink) && reaches(uplink));
        const hops = (direct.length > 0 ? direct : ofProvider.filter(reaches)).map(
          ({ hop }) => hop,
        );
        const special = hops.length === 0 ? 'unreachable' : undefined;
        return { source: `${address.ip}/128`, destination, special, hops };
      });
    });
}

/** Where providers share a link, the subnet of the address tells them apart. */
function ownersOf(address: Address, uplinks: readonly Uplink[], network: Network): Uplink[] {
  const onLink = uplinks.filter(
    ({ hop }) => network.findLink(hop.interface)?.index === address.link,
  );
  const subnet = prefixAround(address.ip, address.prefixLength);
  const inSubnet = onLink.filter(({ hop }) => covers(subnet, hop.address));
  if (inSubnet.length > 0) return inSubnet;
  return new Set(onLink.map(({ provider }) => provider)).size === 1 ? onLink : [];
}
