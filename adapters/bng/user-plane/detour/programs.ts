// What nftables cannot do for a static user: tags, PPPoE, and buckets of less than a second. Between
// these programs, the rules see a user like any other.
import {
  callWith,
  compute,
  exitWith,
  jump,
  jumpIf,
  label,
  type Line,
  load,
  move,
  store,
} from '../../../system/linux/bpf/assembler.js';
import { PACKET, VERDICT } from '../../../system/linux/bpf/tcx.js';
import { ETHERTYPE, PROTOCOL_AT } from '../../../system/linux/ip-packet.js';
import {
  ICMPV6,
  NEIGHBOR_ADVERTISEMENT,
  ON_LINK_HOP_LIMIT,
  ROUTER_SOLICITATION,
} from '../../../system/nd/packet.js';
import { ARP_LENGTH } from '../../service-interface/discovery.js';
import { PPPOE_SESSION } from '../../service-interface/frame.js';
import type { LinkPair } from '../link-pair.js';
import { SERVICE } from '../sessions/layout.js';
import { DOT1Q, push, wrap } from '../sessions/programs/downstream.js';
import {
  ACCOUNT_VALUE,
  ADDRESS_KEY,
  at,
  BYTES,
  copy,
  DESTINATION_MAC,
  dropping,
  DSCP,
  ETHER_TYPE,
  ETHERNET_HEADER,
  FAMILY,
  HEADER,
  IP_HEADER,
  keyOfIpv4,
  loadWire16,
  lookUp,
  NETWORK,
  PPPOE_ID,
  read,
  readIp,
  redirect,
  SCRATCH,
  SENDER,
  SERVICE_VALUE,
  SKB,
  unlessEqual,
  wire16,
} from '../sessions/programs/frame.js';
import { count, police } from '../sessions/programs/meter.js';
import { readPppoe, readSender, TYPE, unwrap } from '../sessions/programs/upstream.js';
import { type Maps, SENT } from './layout.js';

const ARP_AT = { sender: 14, target: 24 };
const IPV6_DESTINATION = 24;
const LINK_LOCAL = 0xfe80;
/** In the key of an address. */
const [IPV6_AT, IPV4_AT] = [at(ADDRESS_KEY, 4), at(ADDRESS_KEY, 16)];
const SESSION_ID = at(SENDER.mac, 6);

const ending: Line = [label('next'), exitWith(VERDICT.next), dropping];

/** On the way in from an access link. It passes a user's frame on as plain Ethernet. */
export const arrivalProgram = (maps: Maps, dscp: number): Line => [
  move(SKB, 'r1'),
  load('r1', 'u32', [SKB, PACKET.link]),
  store(SENDER.key, 'u32', 'r1'),
  read(DESTINATION_MAC, 0, ETHERNET_HEADER),
  readSender,
  store(PPPOE_ID, 'u64', 0),
  jumpIf(TYPE, '==', ETHERTYPE.ipv4, 'ipv4'),
  jumpIf(TYPE, '==', ETHERTYPE.ipv6, 'ipv6'),
  jumpIf(TYPE, '==', ETHERTYPE.arp, 'arp'),
  jumpIf(TYPE, '!=', PPPOE_SESSION, 'next'),
  readPppoe('next'),
  readAddress('source', 'sender'),
  copy(SESSION_ID, PPPOE_ID, 2),
  ifOnLink('on link'),
  lookUp(SERVICE_VALUE, maps.addresses, ADDRESS_KEY, 'next'),
  unlessEqual([SERVICE_VALUE, SERVICE.port], SENDER.key, 4, 'next'),
  unlessEqual([SERVICE_VALUE, SERVICE.tags.outer], SENDER.tags, 12, 'impostor'),
  unlessTraffic('known', { mayLeaveLink: true }),
  findAccount(maps, dscp),
  police('upstream'),
  jump('known'),

  // The rules check the MAC address, and report an unknown one. They cannot tell a wrong line.
  label('impostor'),
  unlessEqual([SERVICE_VALUE, SERVICE.mac], SENDER.mac, 6, 'next'),
  jump('drop'),

  label('on link'),
  callWith('map_lookup_elem', maps.lines, SENDER.key),
  move(SERVICE_VALUE, 'r0'),
  keepOnlyHost,
  jumpIf(SERVICE_VALUE, '!=', 0, 'asks'),
  callWith('map_delete_elem', maps.askers, SENDER.key),
  jump('next'),
  label('asks'),
  callWith('map_update_elem', maps.askers, SENDER.key, SERVICE_VALUE, 0),

  label('known'),
  unwrap,
  load('r1', 'u16', PPPOE_ID),
  jumpIf('r1', '==', 0, 'next'),
  // The kernel learns the new protocol only from taking tags off.
  Array.from({ length: 2 }, () => push(wire16(DOT1Q), 0)),
  Array.from({ length: 4 }, () => callWith('skb_vlan_pop', SKB)),
  ending,
];

/** On the way out to an access link. It sends a user's packet through the pair, once. */
export const departureProgram = (maps: Maps, { front, back }: LinkPair): Line => [
  move(SKB, 'r1'),
  load('r1', 'u32', [SKB, PACKET.arrivedOn]),
  jumpIf('r1', '==', back.index, 'next'),
  load('r1', 'u32', [SKB, PACKET.hasTag]),
  jumpIf('r1', '!=', 0, 'next'),
  findRecipient(maps),
  load('r1', 'u32', [SKB, PACKET.link]),
  load('r2', 'u32', [SERVICE_VALUE, SERVICE.port]),
  jumpIf('r1', '!=', 'r2', 'next'),
  redirect(front.index, 'out'),
  ending,
];

/** Behind the pair, where no packet is merged with another. */
export const deliveryProgram = (maps: Maps, dscp: number): Line => [
  move(SKB, 'r1'),
  findRecipient(maps),
  ifOnLink('deliver'),
  unlessTraffic('deliver'),
  findAccount(maps, dscp),
  police('downstream'),
  load('r1', 'u64', FAMILY),
  jumpIf('r1', '==', ETHERTYPE.ipv6, 'count ipv6'),
  count(SENT.ipv4),
  jump('deliver'),
  label('count ipv6'),
  count(SENT.ipv6),
  label('deliver'),
  wrap,
  load('r1', 'u32', [SERVICE_VALUE, SERVICE.port]),
  redirect('r1', 'out'),
  label('next'),
  dropping,
];

/** From IPv4, or from the labels of IPv6 and ARP. */
const readAddress = (end: 'source' | 'destination', arpEnd: keyof typeof ARP_AT): Line => [
  label('ipv4'),
  readIp('ipv4', end),
  jump('addressed'),
  label('ipv6'),
  readIp('ipv6', end),
  jump('addressed'),
  label('arp'),
  read(HEADER, [NETWORK, 0], ARP_LENGTH),
  store(FAMILY, 'u64', ETHERTYPE.arp),
  store(BYTES, 'u64', ARP_LENGTH),
  keyOfIpv4(at(HEADER, ARP_AT[arpEnd])),
  label('addressed'),
];

/** If the address is link-local, or all zeros. */
const ifOnLink = (target: string): Line => [
  loadWire16('r1', IPV6_AT),
  jumpIf('r1', '==', LINK_LOCAL, target),
  load('r2', 'u32', IPV4_AT),
  compute('r1', '|=', 'r2'),
  jumpIf('r1', '==', 0, target),
];

/** ARP and Neighbor Discovery are neither limited nor counted, unless a router could forward it. */
const unlessTraffic = (target: string, { mayLeaveLink = false } = {}): Line => [
  load('r1', 'u64', FAMILY),
  jumpIf('r1', '==', ETHERTYPE.arp, target),
  jumpIf('r1', '==', ETHERTYPE.ipv4, 'traffic'),
  loadWire16('r1', at(HEADER, PROTOCOL_AT.ipv6)),
  jumpIf('r1', '!=', (ICMPV6 << 8) | ON_LINK_HOP_LIMIT, 'traffic'),
  mayLeaveLink
    ? [loadWire16('r1', at(HEADER, IPV6_DESTINATION)), jumpIf('r1', '<', LINK_LOCAL, 'traffic')]
    : [],
  read(SCRATCH, [NETWORK, IP_HEADER.ipv6], 1),
  load('r1', 'u8', SCRATCH),
  jumpIf('r1', '<', ROUTER_SOLICITATION, 'traffic'),
  jumpIf('r1', '<=', NEIGHBOR_ADVERTISEMENT, target),
  label('traffic'),
];

const findAccount = (maps: Maps, dscp: number): Line => [
  store(DSCP, 'u64', dscp),
  lookUp(ACCOUNT_VALUE, maps.accounts, [SERVICE_VALUE, SERVICE.id], 'drop'),
];

/** Of the sender's key, only the MAC address stays. */
const keepOnlyHost: Line = [store(SENDER.key, 'u64', 0), store(SESSION_ID, 'u16', 0)];

const findRecipient = (maps: Maps): Line => [
  move(NETWORK, ETHERNET_HEADER),
  read(DESTINATION_MAC, 0, ETHERNET_HEADER),
  loadWire16('r1', ETHER_TYPE),
  jumpIf('r1', '==', ETHERTYPE.ipv6, 'ipv6'),
  jumpIf('r1', '==', ETHERTYPE.arp, 'arp'),
  jumpIf('r1', '!=', ETHERTYPE.ipv4, 'next'),
  readAddress('destination', 'target'),
  ifOnLink('asker'),
  lookUp(SERVICE_VALUE, maps.addresses, ADDRESS_KEY, 'next'),
  jump('found'),
  label('asker'),
  keepOnlyHost,
  copy(SENDER.mac, DESTINATION_MAC, 6),
  lookUp(SERVICE_VALUE, maps.askers, SENDER.key, 'next'),
  label('found'),
];
