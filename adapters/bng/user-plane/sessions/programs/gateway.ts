// The gateway's answers to ARP and Neighbor Discovery, which so depend on neither plane's agent.
import { parseIp } from '../../../../system/linux/addresses.js';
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
} from '../../../../system/linux/bpf/assembler.js';
import { PACKET } from '../../../../system/linux/bpf/tcx.js';
import { ICMPV6, NEIGHBOR_ADVERTISEMENT, ON_LINK_HOP_LIMIT } from '../../../../system/nd/packet.js';
import { ARP_LENGTH, ARP_OPERATION } from '../../../service-interface/discovery.js';
import { LINK_LOCAL_GATEWAY } from '../../../service-interface/messages.js';
import { type Maps, PORT, SERVICE } from '../layout.js';
import {
  ADDRESS_KEY,
  at,
  copy,
  DESTINATION_MAC,
  fill,
  HEADER,
  IP_HEADER,
  keyOfIpv4,
  loadWire16,
  lookUp,
  NETWORK,
  PORT_VALUE,
  PPPOE_ID,
  read,
  redirect,
  REPLY,
  SCRATCH,
  SENDER,
  SERVICE_VALUE,
  SKB,
  SOURCE_MAC,
  unlessEqual,
  wire16,
  write,
  writeMacs,
} from './frame.js';

const GATEWAY_MAC = [PORT_VALUE, PORT.gatewayMac] as const;
const ARP = { operation: 6, senderMac: 8, senderIp: 14, targetMac: 18, targetIp: 24 };
const ND = { source: 8, destination: 24, checksum: 42, target: 48, mac: 66, size: 72 };
const ND_LENGTH = ND.size - IP_HEADER.ipv6;
const ROUTER_SOLICITED_OVERRIDE = 0xe0;

/** Goes on only if the address in the key is that of a session of the frame's sender. */
export const findSendersSession = (maps: Maps): Line => [
  lookUp(SERVICE_VALUE, maps.addresses, ADDRESS_KEY, 'stranger'),
  unlessEqual([SERVICE_VALUE, SERVICE.port], [PORT_VALUE, PORT.number], 4, 'stranger'),
  unlessEqual([SERVICE_VALUE, SERVICE.tags.outer], SENDER.tags, 10, 'stranger'),
  unlessEqual([SERVICE_VALUE, SERVICE.pppoeId], PPPOE_ID, 2, 'stranger'),
];

/** Anybody may ask for a gateway. A session's host gets the gateway for every address but its own. */
export const answeringArp = (maps: Maps): Line => [
  label('arp'),
  read(HEADER, [NETWORK, 0], ARP_LENGTH),
  loadWire16('r1', at(HEADER, ARP.operation)),
  jumpIf('r1', '!=', ARP_OPERATION.request, 'punt unicast'),
  keyOfIpv4(at(HEADER, ARP.targetIp)),
  lookUp('r0', maps.addresses, ADDRESS_KEY, 'arp proxy'),
  load('r1', 'u32', ['r0', SERVICE.port]),
  jumpIf('r1', '==', 0, 'arp reply'),
  label('arp proxy'),
  keyOfIpv4(at(HEADER, ARP.senderIp)),
  findSendersSession(maps),
  unlessEqual(at(HEADER, ARP.senderIp), at(HEADER, ARP.targetIp), 4, 'arp reply'),
  jump('drop'),

  label('arp reply'),
  copy(REPLY, HEADER, ARP.operation),
  store(at(REPLY, ARP.operation), 'u16', wire16(ARP_OPERATION.reply)),
  copy(at(REPLY, ARP.senderMac), GATEWAY_MAC, 6),
  copy(at(REPLY, ARP.senderIp), at(HEADER, ARP.targetIp), 4),
  copy(at(REPLY, ARP.targetMac), at(HEADER, ARP.senderMac), 10),
  write([NETWORK, 0], REPLY, ARP_LENGTH),
  turnBack,
];

const GATEWAY = parseIp(LINK_LOCAL_GATEWAY);

/** RFC 4861 4.4, with blanks for the destination, the checksum and the MAC address. */
const ADVERTISEMENT = Buffer.concat([
  Buffer.of(0x60, 0, 0, 0, 0, ND_LENGTH, ICMPV6, ON_LINK_HOP_LIMIT),
  GATEWAY,
  Buffer.alloc(16),
  Buffer.of(NEIGHBOR_ADVERTISEMENT, 0, 0, 0, ROUTER_SOLICITED_OVERRIDE, 0, 0, 0),
  GATEWAY,
  Buffer.of(2, 1, 0, 0, 0, 0, 0, 0),
]);

const foldSum: Line = [
  move('r1', 'r0'),
  compute('r1', '>>=', 16),
  compute('r0', '&=', 0xffff),
  compute('r0', '+=', 'r1'),
];

/** Duplicate detection comes from no address, and is left to the kernel. */
export const answeringSolicitation = (): Line => [
  label('solicitation'),
  load('r1', 'u16', at(HEADER, ND.source)),
  jumpIf('r1', '==', 0, 'stranger'),
  load('r1', 'u16', PPPOE_ID),
  jumpIf('r1', '!=', 0, 'drop'),
  read(SCRATCH, [NETWORK, ND.target], 16),
  fill(REPLY, ADVERTISEMENT),
  unlessEqual(SCRATCH, at(REPLY, ND.target), 16, 'stranger'),
  copy(at(REPLY, ND.destination), at(HEADER, ND.source), 16),
  copy(at(REPLY, ND.mac), GATEWAY_MAC, 6),
  callWith(
    'csum_diff',
    0,
    0,
    at(REPLY, ND.source),
    ND.size - ND.source,
    wire16(ND_LENGTH + ICMPV6),
  ),
  compute('r0', '<<=', 32),
  compute('r0', '>>=', 32),
  foldSum,
  foldSum,
  compute('r0', '^=', 0xffff),
  store(at(REPLY, ND.checksum), 'u16', 'r0'),
  move('r2', NETWORK),
  compute('r2', '+=', ND.size),
  callWith('skb_change_tail', SKB, 'r2', 0),
  write([NETWORK, 0], REPLY, ND.size),
  turnBack,
];

/** With the tags that it came with. */
const turnBack: Line = [
  copy(DESTINATION_MAC, SOURCE_MAC, 6),
  copy(SOURCE_MAC, GATEWAY_MAC, 6),
  writeMacs,
  load('r1', 'u32', [SKB, PACKET.link]),
  redirect('r1', 'out'),
];
