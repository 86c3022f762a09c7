import { needingBuiltInBfd } from '../bfd/clients/built-in-only.js';
import { type AdapterContext, defineAdapter, type Handlers, type StateRequest } from '../index.js';
import { requireLinux } from '../system/linux/capabilities.js';
import { canonicalPrefix } from '../system/linux/prefixes.js';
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
  UPLINK,
} from './model.js';
import { checkSite } from './multihoming/check.js';
import { siteState } from './multihoming/report.js';
import { activeRoute, ribRoutes } from './report.js';
import { Router } from './router.js';

/** RFC 8349 and draft-ietf-rtgwg-enterprise-pa-multihoming-02 on Linux. */
export const routingAdapter = needingBuiltInBfd<Model>(
  defineAdapter<Model>({
    name: 'routing',
    config: [INSTANCE, ...STATIC_ROUTES, RIB, MULTIHOMING],
    after: ['interfaces', 'bfd'],
    start,
  }),
  (configuration) => [...configuration.all(UPLINK)].filter(({ value }) => value.bfd),
);

function start(context: AdapterContext<Model>): Handlers<Model> {
  requireLinux('CAP_NET_ADMIN', 'CAP_NET_RAW');
  const router = new Router(context);
  const inEffect =
    (path: (typeof STATIC_ROUTES)[number]) =>
    ({ keys, entry = [] }: StateRequest) =>
      Array.from(context.configuration.all(path, ...keys, ...entry))
        .map(({ value }) => value['destination-prefix'])
        .filter((prefix) => router.installation.staticsInEffect.has(canonicalPrefix(prefix)))
        .map((prefix) => ({ 'destination-prefix': prefix }));

  return {
    check(changes) {
      checkInstances(changes);
      checkRibs(changes);
      checkStaticRoutes(changes);
      checkAgainstHost(changes, router.installation);
      if (changes.of(MULTIHOMING).length > 0) checkSite(changes.after);
    },
    apply: (changes) => router.apply(changes),
    state: {
      [INSTANCE]: () => instancesInEffect(context.configuration),
      [IPV4_ROUTE]: inEffect(IPV4_ROUTE),
      [IPV6_ROUTE]: inEffect(IPV6_ROUTE),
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
