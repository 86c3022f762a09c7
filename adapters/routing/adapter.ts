import { needingBuiltInBfd } from '../bfd/clients/built-in-only.js';
import { type AdapterContext, defineAdapter, type Handlers } from '../index.js';
import { requireLinux } from '../linux/capabilities.js';
import {
  ACTIVE_ROUTE,
  IPV4_ROUTE,
  IPV6_ROUTE,
  type Model,
  MULTIHOMING,
  RIB,
  RIB_ROUTE,
  UPLINK,
} from './model.js';
import { checkSite } from './multihoming/check.js';
import { siteState } from './multihoming/report.js';
import { canonicalPrefix } from './prefixes.js';
import { activeRoute, checkRibs, ribRoutes, RIBS } from './rib.js';
import { Router } from './router.js';
import { checkStaticRoutes } from './static-routes.js';

/** RFC 8349 and draft-ietf-rtgwg-enterprise-pa-multihoming-02 on Linux. */
export const routingAdapter = needingBuiltInBfd<Model>(
  defineAdapter<Model>({
    name: 'routing',
    config: [IPV4_ROUTE, IPV6_ROUTE, RIB, MULTIHOMING],
    after: ['interfaces', 'bfd'],
    start,
  }),
  (configuration) => [...configuration.all(UPLINK)].filter(({ value }) => value.bfd),
);

function start(context: AdapterContext<Model>): Handlers<Model> {
  requireLinux('CAP_NET_ADMIN', 'CAP_NET_RAW');
  const router = new Router(context);
  const inEffect = (routes: Iterable<{ value: { 'destination-prefix': string } }>) =>
    Array.from(routes, ({ value }) => value['destination-prefix'])
      .filter((prefix) => router.staticsInEffect.has(canonicalPrefix(prefix)))
      .map((prefix) => ({ 'destination-prefix': prefix }));

  return {
    check({ after }) {
      checkRibs(after);
      checkStaticRoutes(after);
      checkSite(after);
    },
    apply: (changes) => router.apply(changes),
    state: {
      [IPV4_ROUTE]: ({ keys }) => inEffect(context.configuration.all(IPV4_ROUTE, ...keys)),
      [IPV6_ROUTE]: ({ keys }) => inEffect(context.configuration.all(IPV6_ROUTE, ...keys)),
      [RIB]: () => RIBS,
      [RIB_ROUTE]: ({ keys }) => ribRoutes(keys[0]),
      ...siteState(router),
    },
    operations: {
      [ACTIVE_ROUTE]: (input, { keys }) => activeRoute(keys[0], input),
    },
    stop: () => router.stop(),
  };
}
