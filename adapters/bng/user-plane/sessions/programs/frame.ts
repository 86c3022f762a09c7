// What both programs keep in their registers and on their stack, and how they read a frame into it.
import { ETHERTYPE } from '../../../../system/linux/ip-packet.js';
import {
  callWith,
  compute,
  exitWith,
  jumpIf,
  label,
  type Line,
  load,
  move,
  type Operand,
  type Place,
  type Register,
  store,
  swap16,
} from '../../../../system/linux/bpf/assembler.js';
import type { KernelMap } from '../../../../system/linux/bpf/bpf.js';
import { PACKET, VERDICT } from '../../../../system/linux/bpf/tcx.js';

export const SKB = 'r6';
/** The port's value, and from the meter on the session's account. */
export const PORT_VALUE = 'r7';
export const ACCOUNT_VALUE = 'r7';
/** Where the IP or ARP header starts. */
export const NETWORK = 'r8';
export const SERVICE_VALUE = 'r9';

const stack = (offset: number): Place => ['r10', -offset];
export const at = ([base, offset]: Place, more: number): Place => [base, offset + more];

export const DESTINATION_MAC = stack(16);
export const SOURCE_MAC = at(DESTINATION_MAC, 6);
export const ETHER_TYPE = at(DESTINATION_MAC, 12);
/** A copy of the IP or ARP header. */
export const HEADER = stack(56);
export const SCRATCH = stack(72);
export const ADDRESS_KEY = stack(96);
export const SENDER = { key: stack(112), tags: stack(108), mac: stack(104) };
export const NOW = stack(120);
/** Of IP, as they will be on the wire. */
export const BYTES = stack(128);
export const PACKETS = stack(136);
export const PPPOE_ID = stack(144);
/** The EtherType of the IP packet. */
export const FAMILY = stack(152);
export const DSCP = stack(160);
export const OUT_LINK = stack(168);
export const REPLY = stack(240);

export const ETHERNET_HEADER = 14;
export const IP_HEADER = { ipv4: 20, ipv6: 40 };
const ADDRESS_AT = { ipv4: { source: 12, destination: 16 }, ipv6: { source: 8, destination: 24 } };
const RECOMPUTE_CHECKSUM = 1;

/** A 16-bit constant as a little-endian processor finds it in a packet. */
export const wire16 = (value: number): number => ((value & 0xff) << 8) | (value >> 8);

export const loadWire16 = (register: Register, place: Place): Line => [
  load(register, 'u16', place),
  swap16(register),
];

/** In steps of two bytes, since the stack must be used in alignment. */
const steps = (size: number) => Array.from({ length: size / 2 }, (_, n) => 2 * n);

export const copy = (to: Place, from: Place, size: number): Line =>
  steps(size).map((n) => [load('r1', 'u16', at(from, n)), store(at(to, n), 'u16', 'r1')]);

export const fill = (to: Place, bytes: Buffer): Line =>
  steps(bytes.length).map((n) => store(at(to, n), 'u16', bytes.readUInt16LE(n)));

export const unlessEqual = (a: Place, b: Place, size: number, target: string): Line =>
  steps(size).map((n) => [
    load('r1', 'u16', at(a, n)),
    load('r2', 'u16', at(b, n)),
    jumpIf('r1', '!=', 'r2', target),
  ]);

/** An offset in the frame: a number, or so far beyond a register's. */
type Offset = number | readonly [Register, number];

const offsetInR2 = (offset: Offset): Line =>
  typeof offset === 'number'
    ? move('r2', offset)
    : [move('r2', offset[0]), compute('r2', '+=', offset[1])];

/** A frame that is too short is dropped. */
export const read = (to: Place, offset: Offset, size: number): Line => [
  offsetInR2(offset),
  callWith('skb_load_bytes', SKB, 'r2', to, size),
  jumpIf('r0', '!=', 0, 'drop'),
];

/** A sum that the hardware has taken covers all that follows the Ethernet header, and is kept right. */
export const write = (
  offset: Offset,
  from: Place,
  size: number,
  { isSummed = true } = {},
): Line => [
  offsetInR2(offset),
  callWith('skb_store_bytes', SKB, 'r2', from, size, isSummed ? RECOMPUTE_CHECKSUM : 0),
  jumpIf('r0', '!=', 0, 'drop'),
];

export const writeMacs = write(0, DESTINATION_MAC, 12, { isSummed: false });

export const keyOfIpv4 = (address: Place): Line => [
  fill(ADDRESS_KEY, Buffer.from('8000000000000000000000000000ffff', 'hex')),
  copy(at(ADDRESS_KEY, 16), address, 4),
];

/** Reads the IP header, and notes the packet's size and the address by which its session is found. One that is cut short is dropped. */
export const readIp = (family: 'ipv4' | 'ipv6', end: 'source' | 'destination'): Line => {
  const address = at(HEADER, ADDRESS_AT[family][end]);
  return [
    read(HEADER, [NETWORK, 0], IP_HEADER[family]),
    store(FAMILY, 'u64', ETHERTYPE[family]),
    store(PACKETS, 'u64', 1),
    family === 'ipv4'
      ? [keyOfIpv4(address), loadWire16('r1', at(HEADER, 2))]
      : [
          store(ADDRESS_KEY, 'u32', 128),
          copy(at(ADDRESS_KEY, 4), address, 16),
          loadWire16('r1', at(HEADER, 4)),
          compute('r1', '+=', IP_HEADER.ipv6),
        ],
    store(BYTES, 'u64', 'r1'),
    compute('r1', '+=', NETWORK),
    load('r2', 'u32', [SKB, PACKET.length]),
    jumpIf('r1', '>', 'r2', 'drop'),
  ];
};

export const lookUp = (register: Register, map: KernelMap, key: Place, otherwise: string): Line => [
  callWith('map_lookup_elem', map, key),
  jumpIf('r0', '==', 0, otherwise),
  move(register, 'r0'),
];

export const redirect = (link: Operand, way: 'in' | 'out'): Line => [
  callWith('redirect', link, Number(way === 'in')),
  exitWith('r0'),
];

export const dropping: Line = [label('drop'), exitWith(VERDICT.drop)];
