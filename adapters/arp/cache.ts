// The kernel's ARP cache: reading it, and clearing it.
import { sortedByIp } from '../linux/addresses.js';
import { linkFinder } from '../linux/rtnetlink/link-finder.js';
import { type Link, listLinks } from '../linux/rtnetlink/links.js';
import {
  deleteNeighbour,
  findNeighbour,
  isDynamic,
  listNeighbours,
  type Neighbour,
} from '../linux/rtnetlink/neighbours.js';
import { rtnetlink } from '../linux/rtnetlink/rtnetlink.js';
import { readSysctl } from '../linux/sysctl.js';
import { failedWith } from '../linux/system-error.js';
import type { ReceivedClearDynamicEntriesInput, ReportedArpTable } from './model.generated.js';
import { vrfOf } from './vrf.js';

const MINUTES_IN_A_DAY = 1440;

interface CacheEntry {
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

export function arpTable(ip?: string): ReportedArpTable[] {
  const lifetimes = new Map<Link, number>();
  const minutesLeft = ({ link, neighbour }: CacheEntry) => {
    const seconds =
      lifetimes.get(link) ??
      Number(readSysctl(`ipv4/neigh/${link.name}/base_reachable_time_ms`) ?? 0) / 1000;
    lifetimes.set(link, seconds);
    const minutes = Math.ceil((seconds - neighbour.secondsUnconfirmed) / 60);
    return Math.min(Math.max(minutes, 1), MINUTES_IN_A_DAY);
  };

  const rows = new Map<string, ReportedArpTable>();
  for (const entry of readCache(ip)) {
    const { neighbour, link, vrf } = entry;
    const key = `${vrf} ${neighbour.ip}`;
    // The model has room for an address on only one link of a VRF; a static entry comes first.
    if (rows.has(key) && isDynamic(neighbour)) continue;
    rows.set(key, {
      'vrf-name': vrf,
      'ip-address': neighbour.ip,
      'mac-address': link.mac?.length === '00:00:00:00:00:00'.length ? neighbour.mac : undefined,
      'expire-time': isDynamic(neighbour) ? minutesLeft(entry) : undefined,
      'if-name': link.name,
    });
  }
  return sortedByIp(rows.values(), (row) => row['ip-address']);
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
