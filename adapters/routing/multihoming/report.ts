import type { Handlers } from '../../index.js';
import { ANYWHERE } from '../../system/linux/prefixes.js';
import { FORWARDING, type Model, SCOPED_ROUTE, SUBNET, UPLINK } from '../model.js';
import { unpack } from '../protocol.js';
import type { Routing } from '../routing.js';
import { type LiveRoute, routeKey } from '../spec.js';

export function siteState(routing: Routing): Handlers<Model>['state'] {
  const { router } = routing;
  return {
    [UPLINK]: async () =>
      Array.from((await router.read('uplinks', undefined)) ?? [], ([name, state]) => ({
        name,
        state,
      })),
    async [SCOPED_ROUTE]() {
      const { routes } = routing.site;
      const installed = new Set(await router.read('installed', routes.map(routeKey)));
      return routes
        .filter((route) => installed.has(routeKey(route)))
        .map(({ source, destination }) => ({
          'source-prefix': source,
          'destination-prefix': destination,
        }));
    },
    [SUBNET]: async ({ keys }) =>
      ((await router.read('offers', undefined)) ?? [])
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
    async [FORWARDING]() {
      if (routing.site.scopes.length === 0) return undefined;
      const answer = await router.read('forwarding', undefined);
      if (!answer) return undefined;
      const { refused, tables } = unpack(answer);
      return {
        'wrong-source-packets': refused,
        table: tables.map(([scope, routes]) => ({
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
