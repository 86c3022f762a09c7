// The program on each access interface. What belongs to no session is left to the kernel, and so to
// the rules for static users.
import { parseMac } from '../../../../system/linux/addresses.js';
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
  swap16,
} from '../../../../system/linux/bpf/assembler.js';
import { PACKET, VERDICT } from '../../../../system/linux/bpf/tcx.js';
import { ETHERTYPE, PROTOCOL_AT } from '../../../../system/linux/ip-packet.js';
import { UDP } from '../../../../system/linux/udp-packet.js';
import {
  ICMPV6,
  NEIGHBOR_ADVERTISEMENT,
  ROUTER_SOLICITATION,
} from '../../../../system/nd/packet.js';
import { NEIGHBOR_SOLICITATION } from '../../../service-interface/discovery.js';
import { PPPOE_DISCOVERY, PPPOE_SESSION, TAG_TYPES } from '../../../service-interface/frame.js';
import { PPPOE_OVERHEAD, PROTOCOL } from '../../../service-interface/ppp.js';
import { type Maps, PORT } from '../layout.js';
import {
  at,
  BYTES,
  copy,
  DESTINATION_MAC,
  dropping,
  ETHER_TYPE,
  ETHERNET_HEADER,
  FAMILY,
  fill,
  HEADER,
  IP_HEADER,
  loadWire16,
  lookUp,
  NETWORK,
  PACKETS,
  PORT_VALUE,
  PPPOE_ID,
  read,
  readIp,
  redirect,
  SCRATCH,
  SENDER,
  SKB,
  SOURCE_MAC,
  unlessEqual,
  write,
  writeMacs,
} from './frame.js';
import { answeringArp, answeringSolicitation, findSendersSession } from './gateway.js';
import { meter } from './meter.js';
import { punting } from './punt.js';

/** The EtherType, once the tags are read. */
export const TYPE = 'r9';
const VLAN_ID = 0xfff;
const TCP = 6;
const DHCP_PORT = { ipv4: 67, ipv6: 547 };
const PACKET_HOST = 0;

/** The link on which sessions' packets enter and leave the kernel's routing. */
export interface SessionLink {
  readonly index: number;
  readonly mac: string;
}

export const upstreamProgram = (maps: Maps, link: SessionLink): Line => [
  move(SKB, 'r1'),
  load('r1', 'u32', [SKB, PACKET.link]),
  store(SENDER.key, 'u32', 'r1'),
  lookUp(PORT_VALUE, maps.ports, SENDER.key, 'next'),
  load('r1', 'u32', [PORT_VALUE, PORT.isActive]),
  jumpIf('r1', '==', 0, 'next'),

  read(DESTINATION_MAC, 0, ETHERNET_HEADER),
  ifMulticast('addressed'),
  unlessEqual(DESTINATION_MAC, [PORT_VALUE, PORT.gatewayMac], 6, 'next'),
  label('addressed'),
  readSender,
  store(PPPOE_ID, 'u64', 0),
  jumpIf(TYPE, '==', ETHERTYPE.ipv4, 'ipv4'),
  jumpIf(TYPE, '==', ETHERTYPE.ipv6, 'ipv6'),
  jumpIf(TYPE, '==', ETHERTYPE.arp, 'arp'),
  jumpIf(TYPE, '==', PPPOE_DISCOVERY, 'punt'),
  jumpIf(TYPE, '!=', PPPOE_SESSION, 'next'),
  readPppoe('punt'),
  sortIpv4,
  sortIpv6,

  label('traffic'),
  ifMulticast('next'),
  findSendersSession(maps),
  countSegments,
  meter(maps, 'upstream'),
  unwrap,
  fill(DESTINATION_MAC, parseMac(link.mac)),
  writeMacs,
  redirect(link.index, 'in'),

  answeringArp(maps),
  answeringSolicitation(),
  label('punt unicast'),
  ifMulticast('next'),
  punting(maps),

  // A static user may have learnt the gateway's MAC address from this program.
  label('stranger'),
  ifMulticast('next'),
  callWith('skb_change_type', SKB, PACKET_HOST),
  label('next'),
  exitWith(VERDICT.next),
  dropping,
];

const ifMulticast = (target: string): Line => [
  load('r1', 'u8', DESTINATION_MAC),
  compute('r1', '&=', 1),
  jumpIf('r1', '!=', 0, target),
];

/** The kernel has taken the outer tag off already. One with only a priority counts as none. */
export const readSender: Line = [
  store(at(SENDER.mac, 6), 'u16', 0),
  copy(SENDER.mac, SOURCE_MAC, 6),
  load('r1', 'u32', [SKB, PACKET.tagControl]),
  load('r2', 'u32', [SKB, PACKET.hasTag]),
  compute('r1', '*=', 'r2'),
  compute('r1', '&=', VLAN_ID),
  store(SENDER.tags, 'u32', 'r1'),
  move(NETWORK, ETHERNET_HEADER),
  loadWire16(TYPE, ETHER_TYPE),
  TAG_TYPES.map((type) => jumpIf(TYPE, '==', type, 'second tag')),
  jump('tags read'),

  label('second tag'),
  read(SCRATCH, ETHERNET_HEADER, 4),
  compute(NETWORK, '+=', 4),
  loadWire16(TYPE, at(SCRATCH, 2)),
  loadWire16('r1', SCRATCH),
  compute('r1', '&=', VLAN_ID),
  load('r2', 'u32', SENDER.tags),
  jumpIf('r2', '==', 0, 'only tag'),
  compute('r1', '<<=', 16),
  label('only tag'),
  compute('r1', '|=', 'r2'),
  store(SENDER.tags, 'u32', 'r1'),
  label('tags read'),
];

/** It goes to `other` with all but IP, and on with IPv4. */
export const readPppoe = (other: string): Line => [
  read(SCRATCH, [NETWORK, 0], PPPOE_OVERHEAD),
  compute(NETWORK, '+=', PPPOE_OVERHEAD),
  loadWire16('r1', at(SCRATCH, 2)),
  jumpIf('r1', '==', 0, 'drop'),
  store(PPPOE_ID, 'u64', 'r1'),
  loadWire16(TYPE, at(SCRATCH, 6)),
  jumpIf(TYPE, '==', PROTOCOL.ipv6, 'ipv6'),
  jumpIf(TYPE, '!=', PROTOCOL.ipv4, other),
];

const loadIpv4HeaderLength: Line = [
  load('r3', 'u8', HEADER),
  compute('r3', '&=', 15),
  compute('r3', '<<=', 2),
];

const sortIpv4: Line = [
  label('ipv4'),
  readIp('ipv4', 'source'),
  load('r1', 'u8', at(HEADER, PROTOCOL_AT.ipv4)),
  jumpIf('r1', '!=', UDP, 'traffic'),
  load('r1', 'u16', PPPOE_ID),
  jumpIf('r1', '!=', 0, 'traffic'),
  // Only the first fragment has ports.
  loadWire16('r1', at(HEADER, 6)),
  compute('r1', '&=', 0x1fff),
  jumpIf('r1', '!=', 0, 'traffic'),
  loadIpv4HeaderLength,
  compute('r3', '+=', NETWORK),
  read(SCRATCH, ['r3', 0], 4),
  loadWire16('r1', at(SCRATCH, 2)),
  jumpIf('r1', '==', DHCP_PORT.ipv4, 'punt'),
  jump('traffic'),
];

/** All that is for the gateway goes to a link-local or a multicast address. */
const sortIpv6: Line = [
  label('ipv6'),
  readIp('ipv6', 'source'),
  loadWire16('r1', at(HEADER, 24)),
  jumpIf('r1', '<', 0xfe80, 'traffic'),
  read(SCRATCH, [NETWORK, IP_HEADER.ipv6], 4),
  load('r1', 'u8', at(HEADER, PROTOCOL_AT.ipv6)),
  jumpIf('r1', '==', ICMPV6, 'icmpv6'),
  jumpIf('r1', '!=', UDP, 'stranger'),
  loadWire16('r1', at(SCRATCH, 2)),
  jumpIf('r1', '==', DHCP_PORT.ipv6, 'punt'),
  jump('stranger'),
  label('icmpv6'),
  load('r1', 'u8', SCRATCH),
  jumpIf('r1', '==', ROUTER_SOLICITATION, 'punt'),
  jumpIf('r1', '==', NEIGHBOR_SOLICITATION, 'solicitation'),
  jumpIf('r1', '==', NEIGHBOR_ADVERTISEMENT, 'punt unicast'),
  jump('stranger'),
];

/** Packets that the kernel has merged count as those that they were, each with its headers. */
const countSegments: Line = [
  load('r1', 'u32', [SKB, PACKET.segmentSize]),
  jumpIf('r1', '==', 0, 'sized'),
  move('r3', IP_HEADER.ipv6),
  load('r4', 'u8', at(HEADER, PROTOCOL_AT.ipv6)),
  load('r1', 'u64', FAMILY),
  jumpIf('r1', '==', ETHERTYPE.ipv6, 'transport'),
  loadIpv4HeaderLength,
  load('r4', 'u8', at(HEADER, PROTOCOL_AT.ipv4)),
  label('transport'),
  store(BYTES, 'u64', 'r3'),
  move('r1', 8),
  jumpIf('r4', '!=', TCP, 'headers'),
  compute('r3', '+=', NETWORK),
  read(SCRATCH, ['r3', 12], 1),
  load('r1', 'u8', SCRATCH),
  compute('r1', '>>=', 4),
  compute('r1', '<<=', 2),
  label('headers'),
  load('r2', 'u64', BYTES),
  compute('r1', '+=', 'r2'),
  // r1 is the headers, r2 the payload, r3 the size of a segment and r4 their number.
  load('r2', 'u32', [SKB, PACKET.length]),
  compute('r2', '-=', NETWORK),
  jumpIf('r2', '<=', 'r1', 'drop'),
  compute('r2', '-=', 'r1'),
  load('r3', 'u32', [SKB, PACKET.segmentSize]),
  move('r4', 'r2'),
  compute('r4', '-=', 1),
  compute('r4', '/=', 'r3'),
  compute('r4', '+=', 1),
  store(PACKETS, 'u64', 'r4'),
  compute('r1', '*=', 'r4'),
  compute('r1', '+=', 'r2'),
  store(BYTES, 'u64', 'r1'),
  label('sized'),
];

/** No helper removes a PPPoE header. It becomes two tags without a VLAN, which the kernel takes off. */
export const unwrap: Line = [
  callWith('skb_vlan_pop', SKB),
  callWith('skb_vlan_pop', SKB),
  load('r1', 'u16', PPPOE_ID),
  jumpIf('r1', '==', 0, 'unwrapped'),
  fill(SCRATCH, Buffer.from('8100000081000000', 'hex')),
  load('r1', 'u64', FAMILY),
  swap16('r1'),
  store(at(SCRATCH, 8), 'u16', 'r1'),
  write(ETHERNET_HEADER - 2, SCRATCH, 2, { isSummed: false }),
  write(ETHERNET_HEADER, at(SCRATCH, 2), PPPOE_OVERHEAD),
  label('unwrapped'),
];
