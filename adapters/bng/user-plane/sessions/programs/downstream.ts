// The program behind the session link. Whatever is routed there goes to its session's host, or nowhere.
import {
  callWith,
  compute,
  jump,
  jumpIf,
  label,
  type Line,
  load,
  move,
  store,
  swap16,
} from '../../../../system/linux/bpf/assembler.js';
import { ETHERTYPE } from '../../../../system/linux/ip-packet.js';
import { PPPOE_SESSION } from '../../../service-interface/frame.js';
import { PROTOCOL, VERSION_AND_TYPE } from '../../../service-interface/ppp.js';
import { type Maps, PORT, SERVICE } from '../layout.js';
import {
  ADDRESS_KEY,
  at,
  BYTES,
  copy,
  DESTINATION_MAC,
  dropping,
  ETHER_TYPE,
  ETHERNET_HEADER,
  FAMILY,
  loadWire16,
  lookUp,
  NETWORK,
  OUT_LINK,
  PORT_VALUE,
  read,
  readIp,
  redirect,
  SCRATCH,
  SERVICE_VALUE,
  SKB,
  SOURCE_MAC,
  wire16,
  write,
  writeMacs,
} from './frame.js';
import { meter } from './meter.js';

export const DOT1Q = 0x8100;

export const downstreamProgram = (maps: Maps): Line => [
  move(SKB, 'r1'),
  move(NETWORK, ETHERNET_HEADER),
  read(DESTINATION_MAC, 0, ETHERNET_HEADER),
  loadWire16('r1', ETHER_TYPE),
  jumpIf('r1', '==', ETHERTYPE.ipv6, 'ipv6'),
  jumpIf('r1', '!=', ETHERTYPE.ipv4, 'drop'),
  readIp('ipv4', 'destination'),
  jump('addressed'),
  label('ipv6'),
  readIp('ipv6', 'destination'),
  label('addressed'),

  lookUp(SERVICE_VALUE, maps.addresses, ADDRESS_KEY, 'drop'),
  lookUp(PORT_VALUE, maps.ports, [SERVICE_VALUE, SERVICE.port], 'drop'),
  load('r1', 'u32', [PORT_VALUE, PORT.isActive]),
  jumpIf('r1', '==', 0, 'drop'),
  load('r1', 'u32', [PORT_VALUE, PORT.link]),
  store(OUT_LINK, 'u64', 'r1'),
  copy(DESTINATION_MAC, [SERVICE_VALUE, SERVICE.mac], 6),
  copy(SOURCE_MAC, [PORT_VALUE, PORT.gatewayMac], 6),
  meter(maps, 'downstream'),

  writeMacs,
  wrap,
  load('r1', 'u64', OUT_LINK),
  redirect('r1', 'out'),
  dropping,
];

export const push = (type: 'r2' | number, id: 'r3' | number): Line => [
  callWith('skb_vlan_push', SKB, type, id),
  jumpIf('r0', '!=', 0, 'drop'),
];

/**
 * No helper adds a PPPoE header, so tags make the room. The last one pushed lies beside the frame, and
 * of the three within it two are overwritten. Popping the third tells the kernel the new protocol.
 */
const wrapInPppoe: Line = [
  load('r1', 'u16', [SERVICE_VALUE, SERVICE.pppoeId]),
  jumpIf('r1', '==', 0, 'wrapped'),
  swap16('r1'),
  store(SCRATCH, 'u16', wire16(PPPOE_SESSION)),
  store(at(SCRATCH, 2), 'u16', VERSION_AND_TYPE),
  store(at(SCRATCH, 4), 'u16', 'r1'),
  load('r1', 'u64', BYTES),
  compute('r1', '+=', 2),
  swap16('r1'),
  store(at(SCRATCH, 6), 'u16', 'r1'),
  store(at(SCRATCH, 8), 'u16', wire16(PROTOCOL.ipv4)),
  load('r1', 'u64', FAMILY),
  jumpIf('r1', '==', ETHERTYPE.ipv4, 'header made'),
  store(at(SCRATCH, 8), 'u16', wire16(PROTOCOL.ipv6)),
  label('header made'),
  Array.from({ length: 4 }, () => push(wire16(DOT1Q), 0)),
  write(ETHERNET_HEADER + 2, SCRATCH, 10),
  callWith('skb_vlan_pop', SKB),
  callWith('skb_vlan_pop', SKB),
  label('wrapped'),
];

const pushTag = (which: 'outer' | 'inner'): Line => [
  load('r3', 'u16', [SERVICE_VALUE, SERVICE.tags[which]]),
  jumpIf('r3', '==', 0, `${which} pushed`),
  load('r2', 'u16', [SERVICE_VALUE, SERVICE.tagTypes[which]]),
  push('r2', 'r3'),
  label(`${which} pushed`),
];

/** Gives an IP packet the PPPoE header and the tags of its service. */
export const wrap: Line = [wrapInPppoe, pushTag('inner'), pushTag('outer')];
