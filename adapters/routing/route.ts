// A route on its way from the configuration to the kernel.
import { canonicalIp } from '../linux/addresses.js';
import type { RouteHop } from '../linux/rtnetlink/routes.js';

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

export interface NextHopConfig {
  readonly 'outgoing-interface'?: string;
  readonly 'next-hop-address'?: string;
}

export function nextHopOf(config: NextHopConfig): NextHop {
  const address = config['next-hop-address'];
  return { interface: config['outgoing-interface'], address: address && canonicalIp(address) };
}
