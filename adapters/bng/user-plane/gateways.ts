import { familyOf, isLinkLocal } from '../../system/linux/addresses.js';
import {
  type Address,
  ADDRESS_FLAG,
  deleteAddress,
  listAddresses,
  setAddress,
} from '../../system/linux/rtnetlink/addresses.js';
import { OWNER_MARK, rtnetlink } from '../../system/linux/rtnetlink/rtnetlink.js';
import { tolerating } from '../../system/linux/system-error.js';

const mark = OWNER_MARK.bngUser;

/**
 * Gives a link exactly these gateway addresses, and returns why any was refused. One that the link
 * has from somebody else serves as well, and stays theirs.
 */
export function setGateways(link: number, gateways: Iterable<string>): Map<string, string> {
  const wanted = new Set(gateways);
  const present = tolerating(['ENODEV'], () => listAddresses({ link })) ?? [];
  const unwanted = present.filter((address) => address.mark === mark && !wanted.has(address.ip));
  for (const { ip } of present) wanted.delete(ip);
  const missing = [...wanted];
  // Additions go first: with its last IPv4 address a link loses its routes.
  const refusals = rtnetlink().executeAll(missing.map((ip) => setAddress(addressFor(link, ip))));
  rtnetlink().executeAll(unwanted.map(deleteAddress));
  return new Map(refusals.map(({ index, error }) => [missing[index] ?? '', `${error.message}.`]));
}

export function linksWithGateways(): Set<number> {
  return new Set(
    listAddresses()
      .filter((address) => address.mark === mark)
      .map(({ link }) => link),
  );
}

/** Without a subnet, so that many links can have the same gateway and only users have routes. */
function addressFor(link: number, ip: string): Address {
  if (familyOf(ip) === 'ipv4') return { link, ip, prefixLength: 32, mark };
  const { noDad, noPrefixRoute } = ADDRESS_FLAG;
  if (isLinkLocal(ip)) return { link, ip, prefixLength: 64, flags: noDad, mark };
  return { link, ip, prefixLength: 128, flags: noDad | noPrefixRoute, mark };
}
