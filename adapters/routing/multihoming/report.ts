import type { Handlers } from '../../index.js';
import { ANYWHERE } from '../../system/linux/prefixes.js';
import { FORWARDING, type Model, SCOPED_ROUTE, SUBNET, UPLINK } from '../model.js';
import type { Router } from '../router.js';
import { type LiveRoute, routeKey } from '../spec.js';
import { forwardingTables } from './tables.js';

export function siteState(router: Router): Handlers<Model>['state'] {
  return {
    [UPLINK]: () => Array.from(router.uplinks.states, ([name, state]) => ({ name, state })),
    [SCOPED_ROUTE]: () =>
      router.site.routes
        .filter((route) => router.installation.routes.has(routeKey(route)))
        .map(({ source, destination }) => ({
          'source-prefix': source,
          'destination-prefix': destination,
        })),
    [SUBNET]: ({ keys }) =>
      router.lans
        .offers()
        .filter(({ offer }) => offer.subnet.interface === keys[0])
        .map(({ source, offer }) => ({
          provider: offer.subnet.provider.name,
          advertised: {
            'router-address': source,
            'default-router': offer.isDefaultRouter,
            deprecated: offer.isDeprecated,
            route: [...offer.routes],
          },
        })),
    [FORWARDING]() {
      const { scopes } = router.site;
      if (scopes.length === 0) return undefined;
      const tables = forwardingTables([...router.installation.routes.values()], scopes);
      return {
        'wrong-source-packets': router.filter.refused(),
        table: Array.from(tables, ([scope, routes]) => ({
          'source-prefix': scope,
          route: routes.map((route) => entryOf(route, scope)),
        })),
      };
    },
  };
}

const entryOf = ({ source = ANYWHERE, destination, special, hops }: LiveRoute, scope: string) => ({
  'destination-prefix': destination,
  'inherited-from': source === scope ? undefined : source,
  'special-next-hop': special,
  'next-hop': hops.map((hop) => ({
    'outgoing-interface': hop.interface,
    'next-hop-address': hop.gateway,
  })),
});
