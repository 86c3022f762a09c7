// The nftables sets that hold the tables. Rules only look things up in them, so a packet costs the
// same however many users there are, and so does a change.
import { formatIp, formatMac, type IpFamily } from '../../system/linux/addresses.js';
import type { SetElement } from '../../system/linux/nftables/set-elements.js';
import type { SetName } from '../../system/linux/nftables/set-messages.js';

export const TABLE = 'yangway-bng';
/** ARP never meets the `inet` hooks, so it has a table of its own. */
export const TABLE_FAMILIES = ['inet', 'arp'] as const;
export type TableFamily = (typeof TABLE_FAMILIES)[number];

export const DIRECTIONS = ['ingress', 'egress'] as const;
export type Direction = (typeof DIRECTIONS)[number];

export const TRIGGERS = ['ipv4', 'ipv6', 'nd'] as const;
export type Trigger = (typeof TRIGGERS)[number];

/** The parts of keys, by their types in nft(8). */
export const FIELDS = {
  ifname: { size: 16, print: (bytes: Buffer) => `"${bytes.toString().replace(/\0+$/, '')}"` },
  ether_addr: { size: 8, print: (bytes: Buffer) => formatMac(bytes.subarray(0, 6)) },
  ipv4_addr: { size: 4, print: formatIp },
  ipv6_addr: { size: 16, print: formatIp },
  mark: { size: 4, print: (bytes: Buffer) => String(bytes.readUInt32LE()) },
};

export interface BngSet extends SetName {
  readonly family: TableFamily;
  readonly key: readonly (keyof typeof FIELDS)[];
  /** A map to the slot: the number by which the other sets know a user. */
  readonly holds?: 'slots' | 'counters' | 'limits';
}

export type Element = SetElement<BngSet>;

const defined = new Map<string, BngSet>();

/** The same object for the same name. */
function define(
  set: string,
  key: BngSet['key'],
  holds?: BngSet['holds'],
  family: TableFamily = 'inet',
): BngSet {
  const id = `${family} ${set}`;
  const definition = defined.get(id) ?? { family, table: TABLE, set, key, holds };
  defined.set(id, definition);
  return definition;
}

export const ports = (family: TableFamily) => define('ports', ['ifname'], undefined, family);

export const triggerPorts = (trigger: Trigger, family: TableFamily = 'inet') =>
  define(`${trigger}-trigger`, ['ifname'], undefined, family);

export const ARP_SENDERS = define(
  'senders',
  ['ifname', 'ether_addr', 'ipv4_addr'],
  undefined,
  'arp',
);

/** Those that may use their link-local address. */
export const IPV6_HOSTS = define('ipv6-hosts', ['ifname', 'ether_addr']);

/** Those that may ask DHCP for their address. */
export const IPV4_HOSTS = define('ipv4-hosts', ['ifname', 'ether_addr']);

/** The slots whose packets the detour counts, after it has dropped what it must. */
export const ON_DETOUR = define('egress-detour', ['mark']);

const byDirectionAndFamily = <T>(make: (direction: Direction, family: IpFamily) => T) => ({
  ingress: { ipv4: make('ingress', 'ipv4'), ipv6: make('ingress', 'ipv6') },
  egress: { ipv4: make('egress', 'ipv4'), ipv6: make('egress', 'ipv6') },
});

const userMaps = byDirectionAndFamily((): BngSet[] => []);

/** Each prefix length has hash sets of its own: a change to one interval set takes seconds. */
export const userMap = (direction: Direction, family: IpFamily, length: number): BngSet =>
  (userMaps[direction][family][length] ??= define(
    `${direction}-users-${family}-${length}`,
    direction === 'ingress'
      ? ['ifname', 'ether_addr', `${family}_addr`]
      : ['ifname', `${family}_addr`],
    'slots',
  ));

export const COUNTERS = byDirectionAndFamily((direction, family) =>
  define(`${direction}-counters-${family}`, ['mark'], 'counters'),
);

/** Token buckets: those of whole users, or those of the class with this DSCP. */
export const buckets = (direction: Direction, kind: 'peak' | 'committed', dscp?: number) =>
  define(`${direction}-${kind}${dscp === undefined ? '' : `-dscp-${dscp}`}`, ['mark'], 'limits');

export const FAMILIES = ['ipv4', 'ipv6'] as const;

/** The others are declared when their first element comes. */
export const STANDING_SETS: readonly BngSet[] = [
  ...TABLE_FAMILIES.flatMap((family) => [ports(family), triggerPorts('ipv4', family)]),
  triggerPorts('ipv6'),
  triggerPorts('nd'),
  ARP_SENDERS,
  IPV4_HOSTS,
  IPV6_HOSTS,
  ...DIRECTIONS.flatMap((direction) => [
    userMap(direction, 'ipv4', 32),
    userMap(direction, 'ipv6', 128),
    buckets(direction, 'peak'),
    buckets(direction, 'committed'),
    ...Object.values(COUNTERS[direction]),
  ]),
];

/** Longest first: an address, and then every length of a delegated prefix. */
export const IPV6_LENGTHS = [128, ...Array.from({ length: 33 }, (_, n) => 64 - n)];
