import { isDeepStrictEqual } from 'node:util';
import { familyOf, isLinkLocal } from '../system/linux/addresses.js';
import type { Network } from './network.js';
import type { Paths, Verdict } from './paths.js';
import {
  type HopState,
  LAST_RESORT,
  type LiveHop,
  type LiveRoute,
  mostPreferred,
  type NextHop,
  resolveRoute,
  type RouteSpec,
  sessionKey,
  STATIC_CLIENT,
} from './spec.js';

interface SharedHop {
  readonly hop: NextHop;
  readonly destinations: Set<string>;
  /** Absent until a route has asked for it. */
  resolved?: { readonly live?: LiveHop };
}

/** Not `halted`: a static route has no other way to know that its path works (RFC 5882 3.2). */
const EXCUSED: readonly Verdict[] = ['new'];

const hopKey = ({ address, interface: name, assumesOnLink, bfd }: NextHop) =>
  `${address} ${!assumesOnLink} ${!bfd}${name === undefined ? '' : ` ${name}`}`;

/** The static routes. Many have one next hop, which is resolved once for them all. */
export class StaticRoutes {
  readonly #byDestination = new Map<string, RouteSpec>();
  readonly #hops = new Map<string, SharedHop>();

  constructor(private readonly paths?: Paths) {}

  get size(): number {
    return this.#byDestination.size;
  }

  add(route: RouteSpec): void {
    this.#byDestination.set(route.destination, route);
    for (const hop of route.hops) this.#share(hop).destinations.add(route.destination);
  }

  delete(destination: string): void {
    for (const hop of this.#byDestination.get(destination)?.hops ?? []) {
      const { destinations } = this.#share(hop);
      destinations.delete(destination);
      if (destinations.size === 0) this.#hops.delete(hopKey(hop));
    }
    this.#byDestination.delete(destination);
  }

  /** By its next hops as they were last resolved. Undefined if there is none that is usable. */
  liveRouteTo(destination: string, network: Network): LiveRoute | undefined {
    const route = this.#byDestination.get(destination);
    return route && resolveRoute(route, (hop) => this.#usable(hop, destination, network));
  }

  /** In the order of the route's next hops. */
  hopStates(destination: string, network: Network): HopState[] {
    const hops = this.#byDestination.get(destination)?.hops ?? [];
    const usable = hops.filter((hop) => this.#usable(hop, destination, network));
    const active = mostPreferred(usable);
    return hops.map((hop) => {
      if (usable.includes(hop)) return active.includes(hop) ? 'active' : 'standby';
      return this.#resolved(hop, network) ? 'bfd-down' : 'unreachable';
    });
  }

  /** The destinations of the routes that follow a session. */
  *following(session: string): Generator<string> {
    for (const { hop, destinations } of this.#hops.values()) {
      if (hop.bfd && sessionKey(STATIC_CLIENT, hop.bfd) === session) yield* destinations;
    }
  }

  /** IPv6 sends nothing without a route, so BFD could not reach a next hop that is only on-link. */
  *routesForBfd(network: Network): Generator<LiveRoute> {
    for (const { hop } of this.#hops.values()) {
      const { address, assumesOnLink, bfd } = hop;
      if (!assumesOnLink || !bfd || !address) continue;
      if (familyOf(address) === 'ipv4' || isLinkLocal(address)) continue;
      const live = network.resolveHop({ interface: hop.interface });
      if (live) yield { destination: `${address}/128`, metric: LAST_RESORT, hops: [live] };
    }
  }

  /** Resolves every next hop again, and returns the destinations of those that have changed. */
  *resolveAgain(network: Network): Generator<string> {
    for (const shared of this.#hops.values()) {
      const before = shared.resolved;
      shared.resolved = { live: network.resolveHop(shared.hop) };
      if (!isDeepStrictEqual(before, shared.resolved)) yield* shared.destinations;
    }
  }

  #usable(hop: NextHop, destination: string, network: Network): LiveHop | undefined {
    const live = this.#resolved(hop, network);
    if (!live || !hop.bfd) return live;
    const isInUse = () => network.isInUse(live, destination);
    const session = sessionKey(STATIC_CLIENT, hop.bfd);
    return this.paths?.isAlive(session, EXCUSED, isInUse) ? live : undefined;
  }

  #resolved(hop: NextHop, network: Network): LiveHop | undefined {
    return (this.#share(hop).resolved ??= { live: network.resolveHop(hop) }).live;
  }

  #share(hop: NextHop): SharedHop {
    const key = hopKey(hop);
    const shared = this.#hops.get(key) ?? { hop, destinations: new Set() };
    this.#hops.set(key, shared);
    return shared;
  }
}
