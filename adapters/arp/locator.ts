import { parseIp, sharePrefix } from '../system/linux/addresses.js';
import { lazy } from '../system/linux/native.js';
import type { Address } from '../system/linux/rtnetlink/addresses.js';
import type { Link } from '../system/linux/rtnetlink/links.js';
import type { ArpEntry } from './spec.js';
import { vrfOf } from './vrf.js';

/** Finds an entry's link in its VRF: the one it names, or else the one on the narrowest subnet. */
export function arpLocator(
  findLink: (nameOrIndex: string | number) => Link | undefined,
  listAddresses: () => Address[],
): (entry: ArpEntry) => Link | undefined {
  const subnets = lazy(() =>
    listAddresses()
      .map((address) => ({ ...address, bytes: parseIp(address.ip) }))
      .sort((a, b) => b.prefixLength - a.prefixLength),
  );
  return ({ vrf, ip, name }) => {
    const inVrf = (link: Link | undefined) =>
      link && vrfOf(link, findLink) === vrf ? link : undefined;
    if (name !== undefined) return inVrf(findLink(name));
    const bytes = parseIp(ip);
    for (const subnet of subnets()) {
      if (!sharePrefix(bytes, subnet.bytes, subnet.prefixLength)) continue;
      const link = inVrf(findLink(subnet.link));
      if (link?.hasNeighbours) return link;
    }
    return undefined;
  };
}
