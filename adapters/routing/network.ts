import { isLinkLocal } from '../linux/addresses.js';
import { linkFinder } from '../linux/rtnetlink/link-finder.js';
import type { Link } from '../linux/rtnetlink/links.js';
import { listRoutes, MAIN_TABLE, type Route } from '../linux/rtnetlink/routes.js';
import { covers, lengthOf } from './prefixes.js';
import type { LiveHop, LiveRoute, NextHop, RouteSpec } from './route.js';

export const mainRoutes = (only?: Parameters<typeof listRoutes>[0]): Route[] =>
  listRoutes(only).filter(({ table }) => table === MAIN_TABLE);

/** The kernel's links and routes at one moment, and which next hops they make usable. */
export class Network {
  readonly findLink = linkFinder();
  /** The longest first. */
  readonly #onLink: readonly Route[];

  constructor(readonly routes: readonly Route[]) {
    this.#onLink = routes
      .filter(({ type, gateway, source }) => type === 'unicast' && !gateway && !source)
      .sort((a, b) => lengthOf(b.destination) - lengthOf(a.destination));
  }

  /** Linux itself would go on using a link that has lost its carrier. */
  runningLink(nameOrIndex: string | number | undefined): Link | undefined {
    const link = nameOrIndex === undefined ? undefined : this.findLink(nameOrIndex);
    return link?.running ? link : undefined;
  }

  resolveHop({ interface: name, address }: NextHop): LiveHop | undefined {
    const link =
      address === undefined || isLinkLocal(address)
        ? this.runningLink(name)
        : this.#linkTowards(address, name);
    return link && { link: link.index, interface: link.name, gateway: address };
  }

  /** With those of its next hops that are usable; undefined if none is. */
  resolve(route: RouteSpec): LiveRoute | undefined {
    const live = route.hops.flatMap((hop) => this.resolveHop(hop) ?? []);
    const hops = [...new Map(live.map((hop) => [`${hop.link} ${hop.gateway}`, hop])).values()];
    return route.special || hops.length > 0 ? { ...route, hops } : undefined;
  }

  #linkTowards(address: string, name: string | undefined): Link | undefined {
    for (const route of this.#onLink) {
      const link = covers(route.destination, address) && this.runningLink(route.link);
      if (link && (name === undefined || name === link.name)) return link;
    }
    return undefined;
  }
}
