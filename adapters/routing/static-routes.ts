import { isDeepStrictEqual } from 'node:util';
import type { Network } from './network.js';
import {
  type LiveHop,
  type LiveRoute,
  type NextHop,
  resolveRoute,
  type RouteSpec,
} from './spec.js';

interface SharedHop {
  readonly hop: NextHop;
  readonly destinations: Set<string>;
  /** Absent until a route has asked for it. */
  resolved?: { readonly live?: LiveHop };
}

const hopKey = ({ address, interface: name }: NextHop) => JSON.stringify([address, name]);

/** The static routes. Many have one next hop, which is resolved once for them all. */
export class StaticRoutes {
  readonly #byDestination = new Map<string, RouteSpec>();
  readonly #hops = new Map<string, SharedHop>();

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
    const resolveHop = (hop: NextHop) =>
      (this.#share(hop).resolved ??= { live: network.resolveHop(hop) }).live;
    return route && resolveRoute(route, resolveHop);
  }

  /** Resolves every next hop again, and returns the destinations of those that have changed. */
  *resolveAgain(network: Network): Generator<string> {
    for (const shared of this.#hops.values()) {
      const before = shared.resolved;
      shared.resolved = { live: network.resolveHop(shared.hop) };
      if (!isDeepStrictEqual(before, shared.resolved)) yield* shared.destinations;
    }
  }

  #share(hop: NextHop): SharedHop {
    const key = hopKey(hop);
    const shared = this.#hops.get(key) ?? { hop, destinations: new Set() };
    this.#hops.set(key, shared);
    return shared;
  }
}
