import { familyOf, isLinkLocal } from '../../system/linux/addresses.js';
import {
  type Address,
  ADDRESS_FLAG,
  listAddresses,
  setAddress,
} from '../../system/linux/rtnetlink/addresses.js';
import { OWNER_MARK, rtnetlink } from '../../system/linux/rtnetlink/rtnetlink.js';
import { tolerating } from '../../system/linux/system-error.js';

const mark = OWNER_MARK.bngUser;

/**
 * Gives a link these gateway addresses. One that it has from somebody else serves as well, and stays
 * theirs. Returns why any was refused, and those that are no longer wanted.
 */
export function addGateways(link: number, gateways: Iterable<string>) {
  const wanted = new Set(gateways);
  const present = tolerating(['ENODEV'], () => listAddresses({ link })) ?? [];
  const unwanted = present.filter((address) => address.mark === mark && !wanted.has(address.ip));
  for (const { ip } of present) wanted.delete(ip);
  const missing = [...wanted];
  const refusals = rtnetlink().executeAll(missing.map((ip) => setAddress(addressFor(link, ip))));
  const faults = refusals.map(
    ({ index, error }) => [missing[index] ?? '', `${error.message}.`] as const,
  );
  return { faults: new Map(faults), unwanted };
}

export const listGateways = (): Address[] =>
  listAddresses().filter((address) => address.mark === mark);

/** Without a subnet, so that many links can have the same gateway and only users have routes. */
function addressFor(link: number, ip: string): Address {
  if (familyOf(ip) === 'ipv4') return { link, ip, prefixLength: 32, mark };
  const { noDad, noPrefixRoute } = ADDRESS_FLAG;
  if (isLinkLocal(ip)) return { link, ip, prefixLength: 64, flags: noDad, mark };
  return { link, ip, prefixLength: 128, flags: noDad | noPrefixRoute, mark };
}
