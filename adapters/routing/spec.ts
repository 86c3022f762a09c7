// A route on its way from the configuration to the kernel.
import type { RouteHop } from '../system/linux/rtnetlink/nexthops.js';

export type SpecialNextHop = 'blackhole' | 'unreachable' | 'prohibit' | 'receive';

/** As configured: with an interface, an address or both. */
export interface NextHop {
  readonly interface?: string;
  readonly address?: string;
}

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
  readonly hops: readonly Hop[];
}

export type LiveRoute = RouteSpec<LiveHop>;

export const routeKey = ({ destination, source }: Scoped): string =>
  source === undefined ? destination : `${destination} from ${source}`;

/** With those of its next hops that are usable; undefined if none is. */
export function resolveRoute(
  route: RouteSpec,
  resolveHop: (hop: NextHop) => LiveHop | undefined,
): LiveRoute | undefined {
  const live = route.hops.flatMap((hop) => resolveHop(hop) ?? []);
  const hops = [...new Map(live.map((hop) => [`${hop.link} ${hop.gateway}`, hop])).values()];
  return route.special || hops.length > 0 ? { ...route, hops } : undefined;
}
