import { familyOf, type IpFamily } from '../system/linux/addresses.js';
import { isVirtual } from '../system/linux/managed/virtual-addresses.js';
import type { Monitor } from '../system/linux/netlink/monitor.js';
import { covers, lengthOf } from '../system/linux/prefixes.js';
import { linkFinder } from '../system/linux/rtnetlink/link-finder.js';
import { listRoutes, MAIN_TABLE, type Route } from '../system/linux/rtnetlink/routes.js';
import { watchNetwork } from '../system/linux/rtnetlink/watch.js';
import type { InstanceConfig } from './model.js';

type Track = InstanceConfig['track'];

export const isTracking = ({ interfaces, networks }: Track): boolean =>
  Boolean(interfaces.interface?.length || networks.network?.length);

/** A default route would make every network look reachable, so it counts only for itself. */
function leadsTo({ destination, table, source }: Route, prefix: string): boolean {
  if (table !== MAIN_TABLE || source !== undefined) return false;
  return (lengthOf(destination) > 0 || lengthOf(prefix) === 0) && covers(destination, prefix);
}

/** One look at the kernel, for any number of groups. It reads only what is asked about. */
export class Survey {
  readonly #findLink = linkFinder();
  readonly #routes: Partial<Record<IpFamily, Route[]>> = {};
  readonly #reachable = new Map<string, boolean>();

  decrementFor({ interfaces, networks }: Track): number {
    const lost = [
      ...(interfaces.interface ?? []).filter((each) => !this.#findLink(each.interface)?.running),
      ...(networks.network ?? []).filter(({ prefix }) => !this.#reaches(prefix)),
    ];
    return lost.reduce((sum, each) => sum + each['priority-decrement'], 0);
  }

  /** Whether the most specific routes that cover the prefix include one over a running link. */
  #reaches(prefix: string): boolean {
    const known = this.#reachable.get(prefix);
    if (known !== undefined) return known;
    const family = familyOf(prefix);
    const all = (this.#routes[family] ??= listRoutes({ family }));
    const covering = all.filter((route) => leadsTo(route, prefix));
    const longest = Math.max(...covering.map(({ destination }) => lengthOf(destination)));
    const reaches = covering.some(
      ({ destination, type, link }) =>
        lengthOf(destination) === longest &&
        type === 'unicast' &&
        (link === undefined || this.#findLink(link)?.running),
    );
    this.#reachable.set(prefix, reaches);
    return reaches;
  }
}

/** Calls `onChange` when something that is tracked may have come or gone. */
export function watchTracked(prefixes: ReadonlySet<string>, onChange: () => void): Monitor {
  if (prefixes.size === 0) return watchNetwork({ onLink: onChange, onOverflow: onChange });
  return watchNetwork({
    // The kernel sends no event for the IPv4 routes that go with a link or an address.
    onLink: onChange,
    onAddress(address) {
      if (!isVirtual(address)) onChange();
    },
    onRoute(route) {
      if ([...prefixes].some((prefix) => leadsTo(route, prefix))) onChange();
    },
    onOverflow: onChange,
  });
}
