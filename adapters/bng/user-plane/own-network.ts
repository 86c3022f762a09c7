// What a user plane needs for itself, and no user, gateway or segment may take from it.
import { isLinkLocal } from '../../system/linux/addresses.js';
import { covers, lengthOf, prefixAround } from '../../system/linux/prefixes.js';
import { listAddresses } from '../../system/linux/rtnetlink/addresses.js';
import { findLink } from '../../system/linux/rtnetlink/links.js';
import { OWNER_MARK } from '../../system/linux/rtnetlink/rtnetlink.js';
import type { Holding } from '../holdings.js';

const GATEWAY_MARKS: readonly (number | undefined)[] = [OWNER_MARK.bngUser, OWNER_MARK.bngSession];

/** The subnets of its links, but for the access interfaces. */
export function connectedSubnets(isAccess: (name: string) => boolean): Holding[] {
  const addresses = listAddresses().filter(
    ({ ip, mark }) => !GATEWAY_MARKS.includes(mark) && !isLinkLocal(ip),
  );
  return addresses.flatMap(({ link, ip, peer, prefixLength }) => {
    // Without a subnet it takes no route, and the state of a user that has it says so.
    if (!peer && prefixLength === lengthOf(ip)) return [];
    const { name, kind, parent = 0 } = findLink(link) ?? {};
    // A dummy link leads nowhere, and a macvlan to where its parent does.
    const outlet = kind === 'macvlan' ? (findLink(parent)?.name ?? name) : name;
    if (outlet === undefined || kind === 'dummy' || isAccess(outlet)) return [];
    const prefix = prefixAround(peer ?? ip, prefixLength);
    return [{ prefix, own: ip, title: `${prefix}, the subnet of ${name}` }];
  });
}

/** A wider one is no harm: the subnet's own route comes first. */
export function segmentCollisionOf(
  prefix: string,
  subnets: readonly Holding[],
): string | undefined {
  const subnet = subnets.find((each) => covers(each.prefix, prefix));
  return subnet && `${prefix} collides with ${subnet.title}.`;
}
