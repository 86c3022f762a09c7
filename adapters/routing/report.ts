// The kernel's main table, as the two system-controlled RIBs of RFC 8349 5.2.
import type { ListByPosition, StateRequest } from '../index.js';
import { familyOf, type IpFamily } from '../system/linux/addresses.js';
import { groupBy } from '../system/linux/group-by.js';
import { ANYWHERE, covers, lengthOf } from '../system/linux/prefixes.js';
import { linkFinder } from '../system/linux/rtnetlink/link-finder.js';
import type { Route } from '../system/linux/rtnetlink/routes.js';
import { hopsOf, isOurs, isStandIn } from './kernel-routes.js';
import { RTPROT } from '../system/linux/rtnetlink/rtnetlink.js';
import { mainRoutes } from './main-table.js';
import { type ACTIVE_ROUTE, type Model, type RIB_ROUTE, RIBS } from './model.js';
import { routeKey, type SpecialNextHop } from './spec.js';

type ActiveRoute = Model['operations'][typeof ACTIVE_ROUTE];

const MEMBERS = {
  ipv4: {
    destination: 'ietf-ipv4-unicast-routing:destination-prefix',
    nextHop: 'ietf-ipv4-unicast-routing:next-hop-address',
    listedHop: 'ietf-ipv4-unicast-routing:address',
  },
  ipv6: {
    destination: 'ietf-ipv6-unicast-routing:destination-prefix',
    nextHop: 'ietf-ipv6-unicast-routing:next-hop-address',
    listedHop: 'ietf-ipv6-unicast-routing:address',
  },
} as const;

const SPECIAL: Partial<Record<string, SpecialNextHop>> = {
  blackhole: 'blackhole',
  unreachable: 'unreachable',
  prohibit: 'prohibit',
  local: 'receive',
};

export function ribRoutes(
  rib: unknown,
  match: StateRequest['match'] = {},
): ListByPosition<Model['state'][typeof RIB_ROUTE]> {
  const family = familyOfRib(rib);
  const destination = match[MEMBERS[family].destination];
  const routes = routesOf(family).filter(
    (route) => destination === undefined || route.destination === destination,
  );
  return {
    size: routes.length,
    *slice(start, end) {
      const findLink = linkFinder();
      const page = routes.slice(start, end);
      const destinations = new Set(page.map((route) => route.destination));
      const rivals = routes.slice(0, start).filter((route) => destinations.has(route.destination));
      const seen = new Set(rivals.map(routeKey));
      for (const route of page) {
        const isActive = !seen.has(routeKey(route));
        seen.add(routeKey(route));
        yield {
          ...describe(route, family, MEMBERS[family].listedHop, findLink),
          'route-preference': route.metric ?? 0,
          active: isActive ? [null] : undefined,
        };
      }
    },
  };
}

/** The longest destination wins, then the longest source, and then the lowest metric. */
export function activeRoute(
  rib: unknown,
  input: ActiveRoute['input'],
): ActiveRoute['output'] | undefined {
  const family = familyOfRib(rib);
  const zoned =
    family === 'ipv4'
      ? input['ietf-ipv4-unicast-routing:destination-address']
      : input['ietf-ipv6-unicast-routing:destination-address'];
  if (zoned === undefined) return undefined;
  const [to, from] = [zoned.replace(/%.*/, ''), input['yangway-rib:source-address']];
  const [best] = routesOf(family)
    .filter(({ destination }) => covers(destination, to))
    .filter(({ source }) => !source || (from !== undefined && covers(source, from)))
    .sort(
      (a, b) =>
        lengthOf(b.destination) - lengthOf(a.destination) ||
        lengthOf(b.source ?? ANYWHERE) - lengthOf(a.source ?? ANYWHERE),
    );
  if (!best) return undefined;
  const route = describe(best, family, MEMBERS[family].nextHop, linkFinder());
  return { route: { ...route, active: [null] } };
}

/** Finds the route of another's that the kernel prefers to ours, for the same destination. */
export function hostRouteFinder(family: IpFamily) {
  const findLink = linkFinder();
  const foreign = mainRoutes({ family })
    .filter((route) => !isOurs(route) && !route.source)
    .sort(byMetric);
  const byDestination = groupBy(foreign, ({ destination }) => destination);
  return (destination: string, ourMetric: number) => {
    const [best] = byDestination.get(destination) ?? [];
    if (!best || (best.metric ?? 0) >= ourMetric) return undefined;
    const [hop] = hopsOf(best);
    return {
      'source-protocol': protocolOf(best),
      metric: best.metric ?? 0,
      'outgoing-interface': hop && findLink(hop.link)?.name,
      'next-hop-address': hop?.gateway,
    };
  };
}

const byMetric = (a: Route, b: Route) => (a.metric ?? 0) - (b.metric ?? 0);

const familyOfRib = (name: unknown): IpFamily => (name === RIBS[0].name ? 'ipv4' : 'ipv6');

/** The lowest metric first. */
const routesOf = (family: IpFamily) =>
  mainRoutes({ family })
    .filter((route) => !isStandIn(route) && (hopsOf(route).length > 0 || specialOf(route)))
    .sort(byMetric);

const specialOf = ({ type = 'unicast' }: Route) => SPECIAL[type];

/** The modules call the address of a listed next hop one thing in a RIB, and another in a reply. */
function describe(
  route: Route,
  family: IpFamily,
  listedHop: string,
  findLink: ReturnType<typeof linkFinder>,
) {
  const { destination, nextHop } = MEMBERS[family];
  const hops = hopsOf(route).map(({ link, gateway }) => ({
    'outgoing-interface': findLink(link)?.name,
    // The model has no place for the IPv6 next hop of an IPv4 route (RFC 8950).
    [route.multipath ? listedHop : nextHop]:
      gateway && familyOf(gateway) === family ? gateway : undefined,
  }));
  return {
    [destination]: route.destination,
    'yangway-rib:source-prefix': route.source,
    'source-protocol': protocolOf(route),
    'next-hop': route.multipath
      ? { 'next-hop-list': { 'next-hop': hops } }
      : (hops[0] ?? { 'special-next-hop': specialOf(route) }),
  };
}

function protocolOf(route: Route) {
  if (route.mark === RTPROT.KERNEL) return 'ietf-routing:direct' as const;
  const isStatic = isOurs(route) || route.mark === RTPROT.BOOT || route.mark === RTPROT.STATIC;
  return isStatic ? ('ietf-routing:static' as const) : ('yangway-rib:external' as const);
}
