// Brings the main table to the routes that are wanted, and touches no route of another's.
import { familyOf } from '../system/linux/addresses.js';
import { lazy } from '../system/linux/native.js';
import { LOOPBACK_LINK } from '../system/linux/rtnetlink/links.js';
import { deleteRoute, type Route, setRoute } from '../system/linux/rtnetlink/routes.js';
import type { RouteHop } from '../system/linux/rtnetlink/nexthops.js';
import { OWNER_MARK, rtnetlink, RTPROT } from '../system/linux/rtnetlink/rtnetlink.js';
import { failedWith } from '../system/linux/system-error.js';
import { type LiveRoute, METRIC, routeKey, type RouteSpec } from './spec.js';

/** Together they match every source. Linux takes `from ::/0` for no source at all. */
const HALVES = ['::/1', '8000::/1'];

export interface RouteRefusal {
  readonly destination: string;
  readonly reason: string;
  /** The route is at fault, and not the state of its link. */
  readonly isLasting: boolean;
}

export const isOurs = ({ mark }: Route): boolean => mark === OWNER_MARK.routing;

/** Whether another's route to the same destination has the place that an unscoped one needs. */
export const isRivalOf = ({ metric = METRIC }: Pick<RouteSpec, 'metric'>, other: Route): boolean =>
  other.metric === metric && !other.source && !isOurs(other);

/** Whether it only stands in for a hidden route. */
export const isStandIn = (route: Route): boolean =>
  isOurs(route) && HALVES.includes(route.source ?? '');

export function hopsOf(route: Route): readonly RouteHop[] {
  const { type = 'unicast', multipath, link, gateway, assumesOnLink } = route;
  if (type !== 'unicast') return [];
  return multipath ?? (link === undefined ? [] : [{ link, gateway, assumesOnLink }]);
}

/**
 * Returns the refusals, by `routeKey`. Both lists are complete for the destinations in either.
 * `held` has the routes that were installed before, by their keys.
 */
export function installRoutes(
  routes: readonly LiveRoute[],
  present: readonly Route[],
  held: ReadonlyMap<string, LiveRoute>,
) {
  const refusals = new Map<string, RouteRefusal>();
  const installed = new Map(present.filter(isOurs).map((route) => [slotOf(route), route]));
  // `ip route change` puts its default mark on our route. A program that names itself is let be.
  const isOursChanged = (route: Route) =>
    route.mark === RTPROT.BOOT &&
    held.has(routeKey(route)) &&
    route.metric === (held.get(routeKey(route))?.metric ?? METRIC) &&
    !installed.has(slotOf(route));
  const foreign = present.filter((route) => !isOurs(route) && !isOursChanged(route));
  const taken = new Set(foreign.map(slotOf));
  const byKey = lazy(() => new Map(routes.map((route) => [routeKey(route), route])));
  for (const [slot, route] of installed) {
    if (!mayBeShared(route)) continue;
    const known = (held.get(routeKey(route)) ?? byKey().get(routeKey(route)))?.hops ?? [];
    if (!yieldIfShared(route, known, taken.has(slot))) continue;
    installed.delete(slot);
    taken.add(slot);
  }
  const own = routes.map(kernelRouteOf).filter((route) => {
    if (!taken.has(slotOf(route))) return true;
    const reason = `Another program has a route to ${routeKey(route)} with metric ${route.metric}`;
    refusals.set(routeKey(route), { destination: route.destination, reason, isLasting: true });
    return false;
  });

  // Stand-ins come before the routes that make them necessary, and go after them.
  const standIns = standInsFor(own, foreign).filter((route) => !taken.has(slotOf(route)));
  const wanted = new Map([...standIns, ...own].map((route) => [slotOf(route), route]));
  const missing = [...wanted.values()].filter((route) => {
    const current = installed.get(slotOf(route));
    return !current || current.isTuned || actionOf(current) !== actionOf(route);
  });
  const surplus = [...installed.values()]
    .filter((route) => !wanted.has(slotOf(route)))
    .sort((a, b) => Number(isStandIn(a)) - Number(isStandIn(b)));

  for (const { index, error } of rtnetlink().executeAll(missing.map(setRoute))) {
    const route = missing[index];
    const refusal = { reason: error.message, isLasting: failedWith(error, 'EINVAL') };
    if (route) refusals.set(routeKey(route), { ...refusal, destination: route.destination });
  }
  removeRoutes(
    surplus.map(({ destination, source, metric, mark }) => ({ destination, source, metric, mark })),
  );
  return refusals;
}

/**
 * IPv6 joins the routes of one slot that have gateways, whoever made them. It lists them as one,
 * with the mark of the first, and replaces or removes them as one.
 */
export const mayBeShared = (route: Route): boolean =>
  isOurs(route) &&
  route.multipath !== undefined &&
  familyOf(route.destination) === 'ipv6' &&
  !isStandIn(route);

/**
 * Removes the next hops that are not `known`, if they are ours: only so does the kernel tell.
 * If one is another's, all of ours go, and it returns true.
 */
function yieldIfShared(route: Route, known: readonly RouteHop[], hasRival: boolean): boolean {
  const { destination, source, metric, mark } = route;
  const removeOurs = (hops: readonly RouteHop[]) =>
    removeRoutes(
      hops.map(({ link, gateway }) => ({ destination, source, metric, mark, link, gateway })),
    );
  const strangers = hopsOf(route).filter(
    (hop) => !known.some(({ link, gateway }) => link === hop.link && gateway === hop.gateway),
  );
  if (!hasRival && (strangers.length === 0 || removeOurs(strangers))) return false;
  removeOurs(hopsOf(route));
  return true;
}

/** Whether all were there. */
function removeRoutes(routes: readonly Route[]): boolean {
  const failures = rtnetlink().executeAll(routes.map(deleteRoute));
  for (const { error } of failures) if (!failedWith(error, 'ESRCH')) throw error;
  return failures.length === 0;
}

/**
 * Once a destination has a source-specific route, Linux no longer sees its plain routes: other
 * sources fall through to a shorter destination. So each is repeated for both halves of all sources.
 */
function standInsFor(own: readonly Route[], foreign: readonly Route[]): Route[] {
  const hidden = new Set(own.filter(({ source }) => source).map(({ destination }) => destination));
  return [...foreign, ...own]
    .filter(({ source, destination }) => !source && hidden.has(destination))
    .flatMap((route) => HALVES.map((source) => ({ ...route, source, mark: OWNER_MARK.routing })));
}

/** Spreading an object would take a tenth of the time of a large change. */
function kernelRouteOf({ destination, source, special, metric = METRIC, hops }: LiveRoute): Route {
  const mark = OWNER_MARK.routing;
  if (special === 'receive')
    return { destination, source, metric, mark, type: 'local', link: LOOPBACK_LINK };
  if (special) return { destination, source, metric, mark, type: special };
  if (hops.length > 1) return { destination, source, metric, mark, multipath: hops };
  const { link, gateway, assumesOnLink } = hops[0] ?? {};
  return { destination, source, metric, mark, link, gateway, assumesOnLink };
}

/** Whether the kernel has this route and no other. It says no to any but the plainest kind. */
export function isExactly(present: readonly Route[], wanted: LiveRoute): boolean {
  const { special, metric = METRIC, hops } = wanted;
  const [route, hop] = [present[0], hops[0]];
  if (!route || !hop || present.length > 1 || hops.length > 1 || special) return false;
  if (!isOurs(route) || route.type !== 'unicast' || route.metric !== metric) return false;
  if (route.source ?? route.multipath ?? route.preferredSource ?? route.isTuned) return false;
  return (
    route.link === hop.link &&
    route.gateway === hop.gateway &&
    !route.assumesOnLink === !hop.assumesOnLink
  );
}

/** Adding a route replaces the one in the same slot. */
export const slotOf = (route: Route): string => `${routeKey(route)} ${route.metric}`;

/** What it does with a packet. */
export function actionOf(route: Route): string {
  const hops = hopsOf(route).map((hop) => `${hop.link} ${hop.gateway} ${!hop.assumesOnLink}`);
  return [route.type ?? 'unicast', route.preferredSource, ...hops.sort()].join();
}
