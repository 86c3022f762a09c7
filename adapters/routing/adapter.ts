import { needingBuiltInBfd } from '../bfd/clients/built-in-only.js';
import {
  type AdapterContext,
  type Changes,
  type Configuration,
  defineAdapter,
  type Handlers,
  type Keys,
  type StateRequest,
} from '../index.js';
import { requireLinux } from '../system/linux/capabilities.js';
import { checkRibs, checkStaticRoutes } from './check.js';
import { checkAgainstHost } from './check-host.js';
import { checkInstances, instancesInEffect } from './instances.js';
import {
  ACTIVE_ROUTE,
  INSTANCE,
  IPV4_ROUTE,
  IPV6_ROUTE,
  type Model,
  MULTIHOMING,
  RIB,
  RIB_ROUTE,
  RIBS,
  STATIC_ROUTES,
  type StaticRouteConfig,
  UPLINK,
} from './model.js';
import { checkSite } from './multihoming/check.js';
import { siteState } from './multihoming/report.js';
import { activeRoute, ribRoutes } from './report.js';
import { Routing } from './routing.js';
import { staticRouteStates } from './static-report.js';
import { hopsIn, staticChangesIn } from './translate.js';

/** RFC 8349 and draft-ietf-rtgwg-enterprise-pa-multihoming-02 on Linux. */
export const routingAdapter = needingBuiltInBfd<Model>(
  defineAdapter<Model>({
    name: 'routing',
    config: [INSTANCE, ...STATIC_ROUTES, RIB, MULTIHOMING],
    after: ['interfaces', 'bfd'],
    start,
  }),
  usersOfBfd,
);

function* usersOfBfd(configuration: Configuration<Model>, changes?: Changes<Model>) {
  yield* [...configuration.all(UPLINK)].filter(({ value }) => value.bfd);
  const hasBfd = (route?: StaticRouteConfig) =>
    route && hopsIn(route).some((hop) => hop['yangway-rib:bfd']);
  if (changes) return yield* staticChangesIn(changes).filter(({ after }) => hasBfd(after));
  for (const path of STATIC_ROUTES) {
    for (const route of configuration.all(path)) if (hasBfd(route.value)) yield route;
  }
}

function start(context: AdapterContext<Model>): Handlers<Model> {
  requireLinux('CAP_NET_ADMIN', 'CAP_NET_RAW');
  const routing = new Routing(context);
  const { router } = routing;
  const inEffect =
    (path: (typeof STATIC_ROUTES)[number]) =>
    ({ keys }: StateRequest) => ({
      get: (routes: readonly Keys[]) =>
        staticRouteStates(
          router,
          routes.flatMap((route) => context.configuration.get(path, ...keys, ...route) ?? []),
        ),
    });

  return {
    async check(changes) {
      checkInstances(changes);
      checkRibs(changes);
      checkStaticRoutes(changes);
      await checkAgainstHost(changes, router);
      if (changes.of(MULTIHOMING).length > 0) checkSite(changes.after);
    },
    apply: (changes) => routing.apply(changes),
    state: {
      [INSTANCE]: () => instancesInEffect(context.configuration),
      [IPV4_ROUTE]: inEffect(IPV4_ROUTE),
      [IPV6_ROUTE]: inEffect(IPV6_ROUTE),
      [RIB]: () => RIBS,
      [RIB_ROUTE]: ({ keys, match }) => ribRoutes(keys[0], match),
      ...siteState(routing),
    },
    operations: {
      [ACTIVE_ROUTE]: (input, { keys }) => activeRoute(keys[0], input),
    },
    stop: () => router.detach(),
  };
}
