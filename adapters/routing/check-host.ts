// What the kernel would refuse only after the adapters before this one had changed the host.
import type { Changes, Configuration } from '../index.js';
import { canonicalIp, familyOf, isLinkLocal } from '../system/linux/addresses.js';
import { lazy } from '../system/linux/native.js';
import { canonicalPrefix } from '../system/linux/prefixes.js';
import { listAddresses } from '../system/linux/rtnetlink/addresses.js';
import { linkFinder } from '../system/linux/rtnetlink/link-finder.js';
import { isAgents } from '../system/linux/rtnetlink/rtnetlink.js';
import type { Route } from '../system/linux/rtnetlink/routes.js';
import type { Installation } from './installation.js';
import { isOurs, METRIC } from './kernel-routes.js';
import { mainRoutes } from './main-table.js';
import type { Model } from './model.js';
import { hopsIn, nextHopOf, staticChangesIn } from './translate.js';

const IPV6_ADDRESS = '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/address';

export function checkAgainstHost(changes: Changes<Model>, installation: Installation): void {
  const own = lazy(() => ownIpv6Addresses(changes.after));
  const taken = lazy(
    () =>
      new Set(
        mainRoutes()
          .filter(isRival)
          .map((each) => each.destination),
      ),
  );
  for (const change of staticChangesIn(changes)) {
    if (change.kind === 'removed') continue;
    const destination = canonicalPrefix(change.after['destination-prefix']);
    for (const { address, interface: name } of hopsIn(change.after).map(nextHopOf)) {
      if (!address || familyOf(address) === 'ipv4' || !own().has(scoped(address, name))) continue;
      throw change.refusal(
        `Cannot add the route to ${destination}: ${address} is a local address.`,
      );
    }
    // The table is followed only while there are routes to keep.
    const isSuspect =
      !installation.hasStatics || installation.table.routesTo(destination).some(isRival);
    if (change.kind === 'created' && isSuspect && taken().has(destination)) {
      throw change.refusal(`Another program has a route to ${destination} with metric ${METRIC}.`);
    }
  }
}

const isRival = (route: Route) => route.metric === METRIC && !route.source && !isOurs(route);

const scoped = (ip: string, link?: string) => (isLinkLocal(ip) ? `${ip}%${link}` : ip);

/** As they will be after the commit. */
function ownIpv6Addresses(after: Configuration<Model>): Set<string> {
  const find = linkFinder();
  const configured = (after as unknown as Configuration).all(IPV6_ADDRESS);
  return new Set([
    ...listAddresses({ family: 'ipv6' })
      .filter(({ mark }) => !isAgents(mark))
      .map(({ ip, link }) => scoped(ip, find(link)?.name)),
    ...Array.from(configured, ({ keys: [name, ip] }) =>
      scoped(canonicalIp(String(ip)), String(name)),
    ),
  ]);
}
