// A route on its way from the configuration to the kernel.
import { pathKey, type SessionSpec } from '../bfd/spec.js';
import type { RouteHop } from '../system/linux/rtnetlink/nexthops.js';

/** Behind connected routes, and ahead of what IPv6 learns from router advertisements. */
export const METRIC = 512;
/** Behind any route that the host has of its own to the same prefix. */
export const LAST_RESORT = 0xffff_fffe;

/** How BFD's state names the sessions of static routes. */
export const STATIC_CLIENT = 'static-routes';

export const sessionKey = (client: string, { path }: SessionSpec): string =>
  `${client} ${pathKey(path)}`;

export type SpecialNextHop = 'blackhole' | 'unreachable' | 'prohibit' | 'receive';

/** As configured: with an interface, an address or both. */
export interface NextHop {
  readonly interface?: string;
  readonly address?: string;
  readonly assumesOnLink?: boolean;
  /** Of the usable next hops of a route, those with the lowest are used (RFC 9403). */
  readonly preference?: number;
  readonly bfd?: SessionSpec;
}

export type HopState = 'active' | 'standby' | 'unreachable' | 'bfd-down';

/** A next hop that can be used now. */
export interface LiveHop extends RouteHop {
  readonly interface: string;
}

export interface Scoped {
  /** Absent from an unscoped route. */
  readonly source?: string;
  readonly destination: string;
}

export interface RouteSpec<Hop = NextHop> extends Scoped {
  readonly special?: SpecialNextHop;
  /** `METRIC` when absent. */
  readonly metric?: number;
  readonly hops: readonly Hop[];
}

export type LiveRoute = RouteSpec<LiveHop>;

export const routeKey = ({ destination, source }: Scoped): string =>
  source === undefined ? destination : `${destination} from ${source}`;

/** With the most preferred of its next hops that are usable; undefined if none is. */
export function resolveRoute(
  route: RouteSpec,
  resolveHop: (hop: NextHop) => LiveHop | undefined,
): LiveRoute | undefined {
  // Most have one, and can be many thousands.
  const [only] = route.hops;
  if (only && route.hops.length === 1 && !route.special) {
    const { destination, source, metric } = route;
    const hop = resolveHop(only);
    return hop && { destination, source, metric, hops: [hop] };
  }
  const usable = route.hops.filter(resolveHop);
  const live = mostPreferred(usable).flatMap((hop) => resolveHop(hop) ?? []);
  const hops = [...new Map(live.map((hop) => [`${hop.link} ${hop.gateway}`, hop])).values()];
  return route.special || hops.length > 0 ? { ...route, hops } : undefined;
}

export function mostPreferred(hops: readonly NextHop[]): NextHop[] {
  const best = Math.min(...hops.map(({ preference = 0 }) => preference));
  return hops.filter(({ preference = 0 }) => preference === best);
}
