// The routes through one next hop share a session, so one route's source-addr is that of them all.
import { nearEndOf, pathKey } from '../bfd/spec.js';
import type { Changes } from '../index.js';
import { groupBy } from '../system/linux/group-by.js';
import { lazy } from '../system/linux/native.js';
import type { OwnAddresses } from '../system/linux/own-addresses.js';
import { type Model, STATIC_ROUTES, type StaticRouteConfig } from './model.js';
import { hopsIn, nextHopOf, staticChangesIn } from './translate.js';

/** Only a commit that names a new source reads the other routes. */
export function checkBfdSources(changes: Changes<Model>, own: OwnAddresses): void {
  const bySession = lazy(() => {
    const routes = STATIC_ROUTES.flatMap((path) =>
      Array.from(changes.after.all(path), ({ value }): StaticRouteConfig => value),
    );
    const distinct = new Map(
      routes.flatMap(sourcesIn).map((each) => [`${each.session} ${each.source}`, each]),
    );
    return groupBy([...distinct.values()], ({ session }) => session);
  });
  for (const change of staticChangesIn(changes)) {
    if (change.kind === 'removed') continue;
    const former = change.before ? sourcesIn(change.before) : [];
    for (const { session, path, source } of sourcesIn(change.after)) {
      if (former.some((each) => each.session === session && each.source === source)) continue;
      if (!own.has(source, nearEndOf(path))) {
        throw change.refusal(
          `BFD cannot send from ${source}, which is not an address of this host.`,
        );
      }
      const other = bySession()
        .get(session)
        ?.find((each) => each.source !== source);
      if (!other) continue;
      throw change.refusal(
        `The route to ${other.route} shares the BFD session with ${path.destination}, and has the source-addr ${other.source}.`,
      );
    }
  }
}

function sourcesIn(config: StaticRouteConfig) {
  const route = config['destination-prefix'];
  return hopsIn(config).flatMap((hop) => {
    const path = hop['yangway-rib:bfd'] && nextHopOf(hop).bfd?.path;
    return path?.source ? { route, path, session: pathKey(path), source: path.source } : [];
  });
}
