import { familyOf, type IpFamily, sortedByIp } from '../system/linux/addresses.js';
import { groupBy } from '../system/linux/group-by.js';
import { linkSpeed } from '../system/linux/link-speed.js';
import { listAddresses } from '../system/linux/rtnetlink/addresses.js';
import { type Link, type LinkCounters, listLinks } from '../system/linux/rtnetlink/links.js';
import { listNeighbours } from '../system/linux/rtnetlink/neighbours.js';
import { isOfType, typeOf } from './interface-type.js';
import type { Blocked } from './ip-filter.js';
import { type FamilyOnLink, ipv4State, ipv6State } from './report-ip.js';
import { type LinkHistory, operStatusOf } from './link-history.js';
import type { InterfaceConfig, InterfaceState, LegacyInterfaceState } from './model.js';

export interface StateSources {
  readonly history: LinkHistory;
  readonly blocked?: Blocked;
  readonly configOf: (name: string) => InterfaceConfig | undefined;
}

/** Every link, configured or not; or only the one that is named. */
export function interfaceStates(sources: StateSources, only?: string): InterfaceState[] {
  const links = listLinks();
  const wanted = links.filter(({ name }) => only === undefined || name === only);
  if (wanted.length === 0) return [];
  const scope = { link: only === undefined ? undefined : wanted[0]?.index };
  const addresses = byLinkAndFamily(listAddresses(scope));
  const neighbours = byLinkAndFamily(sortedByIp(listNeighbours(scope), ({ ip }) => ip));
  const layers = layersOf(links);

  return wanted.map((link) => {
    const config = sources.configOf(link.name);
    const { firstSeen, lastChange } = sources.history.timesOf(link);
    const megabits = link.running ? linkSpeed(link.name) : undefined;
    const family = (name: IpFamily): FamilyOnLink => ({
      link,
      addresses: addresses(link, name),
      neighbours: neighbours(link, name),
    });
    return {
      name: link.name,
      description: config?.description ?? (printable(link.alias) || undefined),
      type: config && isOfType(link, config.type) ? config.type : typeOf(link),
      enabled: link.up,
      'admin-status': link.up ? 'up' : 'down',
      'oper-status': operStatusOf(link),
      'last-change': lastChange,
      'if-index': link.index,
      'phys-address': link.mac,
      ...layers(link),
      speed: megabits === undefined ? undefined : String(megabits * 1e6),
      statistics: { 'discontinuity-time': firstSeen, ...statisticsOf(link.counters) },
      'ietf-ip:ipv4': ipv4State(family('ipv4'), sources.blocked),
      'ietf-ip:ipv6': ipv6State(family('ipv6'), sources.blocked),
    };
  });
}

/** The same for /interfaces-state, which has no copies of configuration. */
export function asLegacyState(state: InterfaceState): LegacyInterfaceState {
  const { 'ietf-ip:ipv4': ipv4, 'ietf-ip:ipv6': ipv6 } = state;
  return {
    ...without(state, 'description', 'enabled'),
    'ietf-ip:ipv4': ipv4?.enabled ? without(ipv4, 'enabled') : undefined,
    'ietf-ip:ipv6': ipv6?.enabled
      ? without(ipv6, 'enabled', 'autoconf', 'dup-addr-detect-transmits')
      : undefined,
  };
}

function without<T extends object, Name extends keyof T>(object: T, ...names: Name[]) {
  const kept = Object.entries(object).filter(([name]) => !names.includes(name as Name));
  return Object.fromEntries(kept) as Omit<T, Name>;
}

/** The kernel takes any bytes for an alias; a YANG string does not (RFC 7950 9.4). */
const printable = (text: string) => text.replace(/[\p{Cc}\p{Noncharacter_Code_Point}]/gu, ' ');

function statisticsOf(counters: LinkCounters): InterfaceState['statistics'] {
  const counter32 = (count: bigint) => Number(BigInt.asUintN(32, count));
  // Hardware may count multicasts that it then filters out.
  const unicasts = counters.rxPackets - counters.rxMulticast;
  return {
    'in-octets': String(counters.rxBytes),
    'in-unicast-pkts': String(unicasts > 0n ? unicasts : 0n),
    'in-multicast-pkts': String(counters.rxMulticast),
    'in-discards': counter32(counters.rxDropped),
    'in-errors': counter32(counters.rxErrors),
    'out-octets': String(counters.txBytes),
    'out-unicast-pkts': String(counters.txPackets),
    'out-discards': counter32(counters.txDropped),
    'out-errors': counter32(counters.txErrors),
  };
}

/** The kernel can hold one IPv4 address twice, with two prefix lengths; the model cannot. */
function byLinkAndFamily<T extends { link: number; ip: string }>(items: readonly T[]) {
  const distinct = new Map(items.map((item) => [`${item.link} ${item.ip}`, item]));
  const groups = groupBy(distinct.values(), ({ link, ip }) => `${link} ${familyOf(ip)}`);
  return (link: Link, family: IpFamily) => groups.get(`${link.index} ${family}`) ?? [];
}

/** A VLAN lies on its parent, and a bridge on its ports. */
function layersOf(links: readonly Link[]) {
  const names = new Map<number | undefined, string>(links.map(({ index, name }) => [index, name]));
  const stacked = links.flatMap(({ name, parent, master }) => [
    { higher: name, lower: names.get(parent) },
    { higher: names.get(master), lower: name },
  ]);
  const byLower = groupBy(stacked, ({ lower }) => lower);
  const byHigher = groupBy(stacked, ({ higher }) => higher);
  return ({ name }: Link) => ({
    'higher-layer-if': byLower.get(name)?.flatMap(({ higher }) => higher ?? []),
    'lower-layer-if': byHigher.get(name)?.flatMap(({ lower }) => lower ?? []),
  });
}
