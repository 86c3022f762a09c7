// What the kernel would refuse only after the adapters before this one had changed the host.
import type { Changes, Configuration } from '../index.js';
import type { AttachedWorker } from '../runtime/engine/attach-worker.js';
import { familyOf } from '../system/linux/addresses.js';
import { groupBy } from '../system/linux/group-by.js';
import { OwnAddresses } from '../system/linux/own-addresses.js';
import { checkBfdSources } from './check-bfd-sources.js';
import { isRivalOf } from './kernel-routes.js';
import { mainRoutes } from './main-table.js';
import type { Model } from './model.js';
import { pack, type RoutingProtocol } from './protocol.js';
import { staticChangesIn, staticRouteOf } from './translate.js';

export async function checkAgainstHost(
  changes: Changes<Model>,
  router: AttachedWorker<RoutingProtocol>,
): Promise<void> {
  const wanted = staticChangesIn(changes).flatMap((change) =>
    change.kind === 'removed' ? [] : { change, route: staticRouteOf(change.after) },
  );
  const own = new OwnAddresses(changes.after as unknown as Configuration);
  for (const { change, route } of wanted) {
    for (const { address, interface: name, assumesOnLink, bfd } of route.hops) {
      if (!address || (familyOf(address) === 'ipv4' && !assumesOnLink && !bfd)) continue;
      if (!own.has(address, name)) continue;
      throw change.refusal(
        `Cannot add the route to ${route.destination}: ${address} is a local address.`,
      );
    }
  }
  checkBfdSources(changes, own);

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
