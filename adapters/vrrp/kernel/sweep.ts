import {
  deleteAllVirtualAddresses,
  isVirtual,
} from '../../system/linux/managed/virtual-addresses.js';
import { ADDRESS_FLAG, listAddresses } from '../../system/linux/rtnetlink/addresses.js';
import { listLinks } from '../../system/linux/rtnetlink/links.js';
import { deleteAllMacvlans, isMasterMacvlan } from './macvlans.js';
import { announceRealMac } from './real-mac.js';

export function sweep(): void {
  deleteAllMacvlans();
  deleteAllVirtualAddresses();
}

/** Nothing says which addresses a dead engine owned, so all of its masters' links are announced. */
export function sweepLeftovers(): void {
  const links = listLinks();
  const lower = new Set(links.filter(isMasterMacvlan).map(({ parent }) => parent));
  sweep();
  for (const link of links.filter(({ index }) => lower.has(index))) {
    const real = listAddresses({ link: link.index })
      .filter((address) => !isVirtual(address) && !((address.flags ?? 0) & ADDRESS_FLAG.tentative))
      .map(({ ip }) => ip);
    announceRealMac(link, real);
  }
}
