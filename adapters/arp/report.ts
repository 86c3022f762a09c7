import type { ListByPosition } from '../index.js';
import { sortedByIp } from '../system/linux/addresses.js';
import type { Link } from '../system/linux/rtnetlink/links.js';
import { isDynamic } from '../system/linux/rtnetlink/neighbours.js';
import { readSysctl } from '../system/linux/sysctl.js';
import { listEthernetLinks } from './arp-links.js';
import { type CacheEntry, readCache } from './cache.js';
import type { ReportedArpTable } from './model.generated.js';
import type { Model, STATISTICS } from './model.js';
import { type ArpStatistics, type Counts, noCounts } from './statistics.js';

const MINUTES_IN_A_DAY = 1440;

export function arpTable(ip?: string): ListByPosition<ReportedArpTable> {
  const lifetimes = new Map<Link, number>();
  const minutesLeft = ({ link, neighbour }: CacheEntry) => {
    const seconds =
      lifetimes.get(link) ??
      Number(readSysctl(`ipv4/neigh/${link.name}/base_reachable_time_ms`) ?? 0) / 1000;
    lifetimes.set(link, seconds);
    const minutes = Math.ceil((seconds - neighbour.secondsUnconfirmed) / 60);
    return Math.min(Math.max(minutes, 1), MINUTES_IN_A_DAY);
  };

  const byKey = new Map<string, CacheEntry>();
  for (const entry of readCache(ip)) {
    const key = `${entry.vrf} ${entry.neighbour.ip}`;
    // The model has room for an address on only one link of a VRF; a static entry comes first.
    if (!byKey.has(key) || !isDynamic(entry.neighbour)) byKey.set(key, entry);
  }
  const entries = sortedByIp(byKey.values(), ({ neighbour }) => neighbour.ip);
  const rowOf = (entry: CacheEntry): ReportedArpTable => {
    const { neighbour, link, vrf } = entry;
    return {
      'vrf-name': vrf,
      'ip-address': neighbour.ip,
      'mac-address': link.mac?.length === '00:00:00:00:00:00'.length ? neighbour.mac : undefined,
      'expire-time': isDynamic(neighbour) ? minutesLeft(entry) : undefined,
      'if-name': link.name,
    };
  };
  return {
    size: entries.length,
    slice: (start, end) => entries.slice(start, end).map(rowOf),
    indexOf: ([vrf, address]) =>
      entries.findIndex((entry) => entry.vrf === vrf && entry.neighbour.ip === address),
  };
}

export function arpStatistics(statistics: ArpStatistics): Model['state'][typeof STATISTICS] {
  const cache = readCache();
  const dynamic = cache.filter(({ neighbour }) => isDynamic(neighbour)).length;
  const sizes = { 'arp-dynamic-count': dynamic, 'arp-static-count': cache.length - dynamic };
  const counts = statistics.read();
  if (!counts) return { 'global-statistics': [sizes] };
  return {
    'global-statistics': [{ ...byKind(counts.total), ...totalsOf(counts.total), ...sizes }],
    'arp-if-statistics': listEthernetLinks().map(({ index, name }) => ({
      'if-name': name,
      ...byKind(counts.byLink.get(index) ?? noCounts()),
    })),
  };
}

function totalsOf(counts: Counts) {
  const all = (way: 'received' | 'sent') =>
    counts[`requests-${way}`] +
    counts[`replies-${way}`] +
    counts[`gratuitous-${way}`] +
    counts[`others-${way}`];
  // The draft ends these three one short of 2^32 - 1.
  const wrapEarly = (count: bigint) => Number(count % 0xffff_ffffn);
  return {
    'drops-received': wrapEarly(counts['drops-received']),
    'total-received': wrapEarly(all('received')),
    'total-sent': wrapEarly(all('sent')),
  };
}

function byKind(counts: Counts) {
  const wrapped = (counter: keyof Counts) => Number(BigInt.asUintN(32, counts[counter]));
  return {
    'requests-received': wrapped('requests-received'),
    'replies-received': wrapped('replies-received'),
    'gratuitous-received': wrapped('gratuitous-received'),
    'requests-sent': wrapped('requests-sent'),
    'replies-sent': wrapped('replies-sent'),
    'gratuitous-sent': wrapped('gratuitous-sent'),
  };
}
