import { familyOf, type IpFamily } from '../../system/linux/addresses.js';
import { covers, lengthOf } from '../../system/linux/prefixes.js';
import type { findLink, Link } from '../../system/linux/rtnetlink/links.js';
import type { Route } from '../../system/linux/rtnetlink/routes.js';
import { readSysctl } from '../../system/linux/sysctl.js';

/** Whether the route that the kernel would choose for a whole prefix has a hop on a running link. */
export function isReachable(prefix: string, routes: readonly Route[], find: typeof findLink) {
  const candidates = routes
    .filter((route) => leadsTo(route, prefix))
    .sort(
      (a, b) =>
        lengthOf(b.destination) - lengthOf(a.destination) || (a.metric ?? 0) - (b.metric ?? 0),
    );
  for (const { type, link, multipath } of candidates) {
    if (type !== 'unicast') return false;
    const links = (multipath ?? [{ link }]).map((hop) => hop.link && find(hop.link));
    if (links.some((each) => each && each.running)) return true;
    if (links.some((each) => each && isUsedWhileDead(each, familyOf(prefix)))) return false;
  }
  return false;
}

/** A default route would make every network look reachable, so it counts only for itself. */
const leadsTo = ({ destination }: Route, prefix: string): boolean =>
  (lengthOf(destination) > 0 || lengthOf(prefix) === 0) && covers(destination, prefix);

/** Unless it is told otherwise, the kernel goes on routing to a link that has lost its carrier. */
function isUsedWhileDead({ up, name }: Link, family: IpFamily): boolean {
  const scopes = family === 'ipv4' ? ['all', name] : [name];
  const isIgnored = (scope: string) =>
    Number(readSysctl(`${family}/conf/${scope}/ignore_routes_with_linkdown`)) > 0;
  return up && !scopes.some(isIgnored);
}
