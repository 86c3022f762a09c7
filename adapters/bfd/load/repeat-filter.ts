// The eBPF program that keeps from a control port each packet that repeats the one before. It runs
// after the firewall and the checksum, and leaves whatever differs in any way to the engine.
import type { IpFamily } from '../../system/linux/addresses.js';
import {
  addAtomically,
  call,
  exitWith,
  jumpIf,
  label,
  type Line,
  load,
  move,
  pointTo,
  pointToMap,
  store,
} from '../../system/linux/bpf/assembler.js';
import type { HashMap, SharedArray } from '../../system/linux/bpf/bpf.js';
import { MANDATORY_LENGTH } from '../packet.js';

/** The offsets in a session's record. The engine writes the first five, and the program the rest. */
export const RECORD = {
  packet: 0,
  /** Which socket the packet is expected on, or 0 while none is. */
  socket: 24,
  /** 0 for any. */
  link: 28,
  lowestTtl: 32,
  /** The Detection Time in milliseconds, as a double. The program has no use for it. */
  silenceLimit: 40,
  /** Nanoseconds of CLOCK_MONOTONIC. */
  heardAt: 48,
  count: 56,
} as const;
export const RECORD_SIZE = 64;

export interface FilterMaps {
  /** From Your Discriminator, as it is on the wire, to the index of a record. */
  readonly indices: HashMap;
  readonly records: SharedArray;
}

/** Fields of struct __sk_buff. */
const SKB = { length: 0, ingressLink: 36 };
const UDP_HEADER = 8;
const YOUR_DISCRIMINATOR_AT = 8;
const TTL_AT = { ipv4: 8, ipv6: 7 };
const FROM_IP_HEADER = 1;
const STACK = { packet: -MANDATORY_LENGTH, ttl: -MANDATORY_LENGTH - 8 };
const [DROP, DELIVER] = [0, -1];

export const socketId = (family: IpFamily, port: number): number =>
  family === 'ipv4' ? port : port + 0x1_0000;

export function repeatFilter(
  { indices, records }: FilterMaps,
  family: IpFamily,
  port: number,
): Line {
  const [skb, record] = ['r6', 'r7'] as const;
  const copyToStack = (from: number, to: number, length: number): Line => [
    [move('r1', skb), move('r2', from), pointTo('r3', ['r10', to]), move('r4', length)],
  ];
  /** The key is where r2 points. */
  const lookUp = (map: HashMap | SharedArray): Line => [
    [pointToMap('r1', map), call('map_lookup_elem'), jumpIf('r0', '==', 0, 'deliver')],
  ];

  return [
    move(skb, 'r1'),
    load('r0', 'u32', [skb, SKB.length]),
    jumpIf('r0', '!=', UDP_HEADER + MANDATORY_LENGTH, 'deliver'),
    [copyToStack(UDP_HEADER, STACK.packet, MANDATORY_LENGTH), call('skb_load_bytes')],
    jumpIf('r0', '!=', 0, 'deliver'),

    [pointTo('r2', ['r10', STACK.packet + YOUR_DISCRIMINATOR_AT]), lookUp(indices)],
    [move('r2', 'r0'), lookUp(records), move(record, 'r0')],
    load('r0', 'u32', [record, RECORD.socket]),
    jumpIf('r0', '!=', socketId(family, port), 'deliver'),

    [0, 8, 16].map((at) => [
      load('r0', 'u64', ['r10', STACK.packet + at]),
      load('r1', 'u64', [record, RECORD.packet + at]),
      jumpIf('r0', '!=', 'r1', 'deliver'),
    ]),

    load('r0', 'u32', [record, RECORD.link]),
    jumpIf('r0', '==', 0, 'check the TTL'),
    load('r1', 'u32', [skb, SKB.ingressLink]),
    jumpIf('r0', '!=', 'r1', 'deliver'),

    label('check the TTL'),
    copyToStack(TTL_AT[family], STACK.ttl, 1),
    [move('r5', FROM_IP_HEADER), call('skb_load_bytes_relative')],
    jumpIf('r0', '!=', 0, 'deliver'),
    load('r0', 'u8', ['r10', STACK.ttl]),
    load('r1', 'u32', [record, RECORD.lowestTtl]),
    jumpIf('r0', '<', 'r1', 'deliver'),

    [call('ktime_get_ns'), store([record, RECORD.heardAt], 'u64', 'r0')],
    [move('r0', 1), addAtomically([record, RECORD.count], 'u32', 'r0')],
    exitWith(DROP),

    label('deliver'),
    exitWith(DELIVER),
  ];
}
