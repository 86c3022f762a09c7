// The kernel's ARP cache: reading it, and clearing it.
import { linkFinder } from '../system/linux/rtnetlink/link-finder.js';
import { type Link, listLinks } from '../system/linux/rtnetlink/links.js';
import {
  deleteNeighbour,
  findNeighbour,
  isDynamic,
  listNeighbours,
  type Neighbour,
} from '../system/linux/rtnetlink/neighbours.js';
import { rtnetlink } from '../system/linux/rtnetlink/rtnetlink.js';
import { failedWith } from '../system/linux/system-error.js';
import type { ReceivedClearDynamicEntriesInput } from './model.generated.js';
import { vrfOf } from './vrf.js';

export interface CacheEntry {
  readonly neighbour: Neighbour;
  readonly link: Link;
  readonly vrf: string;
}

/** The resolved entries, static and dynamic; with `ip`, only those for that address. */
export function readCache(ip?: string): CacheEntry[] {
  const find = linkFinder();
  const neighbours =
    ip === undefined
      ? listNeighbours({ family: 'ipv4' })
      : listLinks().flatMap(({ index }) => findNeighbour({ link: index, ip }) ?? []);
  return neighbours.flatMap((neighbour) => {
    const link = (neighbour.state === 'permanent' || isDynamic(neighbour)) && find(neighbour.link);
    return link ? { neighbour, link, vrf: vrfOf(link, find) } : [];
  });
}

/** Returns how many were removed. */
export function clearDynamicEntries(only: ReceivedClearDynamicEntriesInput): number {
  const fits = (wanted: string | undefined, actual: string) => (wanted ?? actual) === actual;
  const removals = readCache(only['ip-address'])
    .filter(({ neighbour }) => isDynamic(neighbour))
    .filter(({ link, vrf }) => fits(only['if-name'], link.name) && fits(only['vrf-name'], vrf))
    .map(({ neighbour }) => deleteNeighbour(neighbour));
  const refusals = rtnetlink().executeAll(removals);
  for (const { error } of refusals) if (!failedWith(error, 'ENOENT', 'ENODEV')) throw error;
  return removals.length - refusals.length;
}
