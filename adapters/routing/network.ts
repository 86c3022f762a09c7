import { isLinkLocal } from '../system/linux/addresses.js';
import { linkFinder } from '../system/linux/rtnetlink/link-finder.js';
import type { Link } from '../system/linux/rtnetlink/links.js';
import type { Route } from '../system/linux/rtnetlink/routes.js';
import { hopsOf, isOurs } from './kernel-routes.js';
import type { MainTable } from './main-table.js';
import type { LiveHop, NextHop } from './spec.js';

/** The kernel's links and routes at one moment, and which next hops they make usable. */
export class Network {
  readonly findLink = linkFinder();

  constructor(private readonly table: MainTable) {}

  /** Linux itself would go on using a link that has lost its carrier. */
  runningLink(nameOrIndex: string | number | undefined): Link | undefined {
    const link = nameOrIndex === undefined ? undefined : this.findLink(nameOrIndex);
    return link?.running ? link : undefined;
  }

  readonly resolveHop = (hop: NextHop): LiveHop | undefined => {
    const { interface: name, address, assumesOnLink } = hop;
    const link =
      address === undefined || assumesOnLink || isLinkLocal(address)
        ? this.runningLink(name)
        : this.#linkTowards(address, name);
    return link && { link: link.index, interface: link.name, gateway: address, assumesOnLink };
  };

  /** Whether a route of ours goes this way now. It may be one that an earlier process left. */
  isInUse({ link, gateway }: LiveHop, destination: string): boolean {
    const hops = this.table.routesTo(destination).filter(isOurs).flatMap(hopsOf);
    return hops.some((hop) => hop.link === link && hop.gateway === gateway);
  }

  /** The usable next hops of the best unscoped route that another program has there. */
  hopsOfOthersTo(destination: string): NextHop[] {
    const usableHops = (route: Route) =>
      hopsOf(route).flatMap(({ link, gateway: address, assumesOnLink }) => {
        const name = this.runningLink(link)?.name;
        const hop = { interface: name, address, assumesOnLink };
        return name !== undefined && this.resolveHop(hop) ? hop : [];
      });
    const [best = []] = this.table
      .routesTo(destination)
      .filter((route) => !isOurs(route) && !route.source)
      .toSorted((a, b) => (a.metric ?? 0) - (b.metric ?? 0))
      .map(usableHops)
      .filter((hops) => hops.length > 0);
    return best;
  }

  #linkTowards(address: string, name: string | undefined): Link | undefined {
    for (const route of this.table.onLinkRoutesTo(address)) {
      const link = this.runningLink(route.link);
      if (link && (name === undefined || name === link.name)) return link;
    }
    return undefined;
  }
}
