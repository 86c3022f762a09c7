// What the kernel would refuse only after the adapters before this one had changed the host.
import type { Changes, Configuration } from '../index.js';
import type { AttachedWorker } from '../runtime/engine/attach-worker.js';
import { canonicalIp, familyOf, type IpFamily, isLinkLocal } from '../system/linux/addresses.js';
import { groupBy } from '../system/linux/group-by.js';
import { lazy } from '../system/linux/native.js';
import { listAddresses } from '../system/linux/rtnetlink/addresses.js';
import { linkFinder } from '../system/linux/rtnetlink/link-finder.js';
import { isAgents } from '../system/linux/rtnetlink/rtnetlink.js';
import { isRivalOf } from './kernel-routes.js';
import { mainRoutes } from './main-table.js';
import type { Model } from './model.js';
import { pack, type RoutingProtocol } from './protocol.js';
import { staticChangesIn, staticRouteOf } from './translate.js';

const addressesPath = (family: IpFamily) =>
  `/ietf-interfaces:interfaces/interface/ietf-ip:${family}/address`;

export async function checkAgainstHost(
  changes: Changes<Model>,
  router: AttachedWorker<RoutingProtocol>,
): Promise<void> {
  const wanted = staticChangesIn(changes).flatMap((change) =>
    change.kind === 'removed' ? [] : { change, route: staticRouteOf(change.after) },
  );
  const own = {
    ipv4: lazy(() => ownAddresses('ipv4', changes.after)),
    ipv6: lazy(() => ownAddresses('ipv6', changes.after)),
  };
  for (const { change, route } of wanted) {
    for (const { address, interface: name, assumesOnLink } of route.hops) {
      if (!address || (familyOf(address) === 'ipv4' && !assumesOnLink)) continue;
      if (!own[familyOf(address)]().has(scoped(address, name))) continue;
      throw change.refusal(
        `Cannot add the route to ${route.destination}: ${address} is a local address.`,
      );
    }
  }

  const placed = wanted.filter(
    ({ change, route }) => change.before?.['yangway-rib:metric'] !== route.metric,
  );
  if (placed.length === 0) return;
  const places = placed.map(({ route: { destination, metric } }) => ({ destination, metric }));
  // The router's knowledge spares most commits a look at the whole table.
  if ((await router.read('mayBeTaken', pack(places)).catch(() => true)) === false) return;
  const present = groupBy(mainRoutes(), ({ destination }) => destination);
  for (const { change, route } of placed) {
    const { destination, metric } = route;
    if (!present.get(destination)?.some((other) => isRivalOf(route, other))) continue;
    throw change.refusal(`Another program has a route to ${destination} with metric ${metric}.`);
  }
}

const scoped = (ip: string, link?: string) => (isLinkLocal(ip) ? `${ip}%${link}` : ip);

/** As they will be after the commit. */
function ownAddresses(family: IpFamily, after: Configuration<Model>): Set<string> {
  const find = linkFinder();
  const configured = (after as unknown as Configuration).all(addressesPath(family));
  return new Set([
    ...listAddresses({ family })
      .filter(({ mark }) => !isAgents(mark))
      .map(({ ip, link }) => scoped(ip, find(link)?.name)),
    ...Array.from(configured, ({ keys: [name, ip] }) =>
      scoped(canonicalIp(String(ip)), String(name)),
    ),
  ]);
}
