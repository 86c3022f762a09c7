// The colour-blind marker of RFC 2698 3, and the counters. A bucket is kept as the time at which it
// will be full again, so that nothing has to fill it.
import { ETHERTYPE } from '../../../../system/linux/ip-packet.js';
import {
  addAtomically,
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
import { ACCOUNT, BUCKET, BYTE_TIME, LEVEL, type Maps, PORT, SERVICE } from '../layout.js';
import {
  ACCOUNT_VALUE,
  BYTES,
  DSCP,
  FAMILY,
  HEADER,
  loadWire16,
  lookUp,
  NETWORK,
  NOW,
  PACKETS,
  PORT_VALUE,
  SERVICE_VALUE,
  SKB,
  write,
} from './frame.js';

type Direction = 'upstream' | 'downstream';

const IPV4_CHECKSUM = 10;

/** Drops a red packet, marks a yellow one down, and counts those that pass. The port's value is lost. */
export const meter = (maps: Maps, direction: Direction): Line => [
  load('r1', 'u32', [PORT_VALUE, PORT.markedDownDscp]),
  store(DSCP, 'u64', 'r1'),
  lookUp(ACCOUNT_VALUE, maps.accounts, [SERVICE_VALUE, SERVICE.id], 'drop'),
  police(direction),
  count(ACCOUNT[direction]),
];

/** It needs the service, the account and `DSCP`. */
export const police = (direction: Direction): Line => [
  callWith('ktime_get_ns'),
  store(NOW, 'u64', 'r0'),
  take(direction, 'peak', 'drop'),
  take(direction, 'committed', 'yellow'),
  jump('policed'),
  label('yellow'),
  markDown,
  label('policed'),
];

export const count = (offsets: { packets: number; bytes: number }): Line => [
  load('r1', 'u64', PACKETS),
  addAtomically([ACCOUNT_VALUE, offsets.packets], 'u64', 'r1'),
  load('r1', 'u64', BYTES),
  addAtomically([ACCOUNT_VALUE, offsets.bytes], 'u64', 'r1'),
];

function take(direction: Direction, kind: 'peak' | 'committed', ifEmpty: string): Line {
  const [bucket, level] = [SERVICE[direction][kind], ACCOUNT[direction][kind]];
  const [rate, depth, cost, fullAt, now] = ['r1', 'r2', 'r3', 'r4', 'r5'] as const;
  const step = (name: string) => `${kind} ${name}`;
  return [
    load(rate, 'u32', [SERVICE_VALUE, bucket + BUCKET.rate]),
    jumpIf(rate, '==', 0, step('taken')),
    load(depth, 'u64', [SERVICE_VALUE, bucket + BUCKET.depth]),
    jumpIf(depth, '==', 0, ifEmpty),
    load(cost, 'u64', BYTES),
    compute(cost, '*=', BYTE_TIME),
    compute(cost, '/=', rate),
    load(now, 'u64', NOW),
    load(fullAt, 'u64', [ACCOUNT_VALUE, level + LEVEL.fullAt]),

    // A new rate starts with a full bucket. That passes any packet, also one that the kernel has merged.
    load('r0', 'u32', [ACCOUNT_VALUE, level + LEVEL.rate]),
    jumpIf('r0', '!=', rate, step('full')),
    jumpIf(fullAt, '<=', now, step('full')),
    compute(fullAt, '+=', cost),
    compute(now, '+=', depth),
    jumpIf(fullAt, '>', now, ifEmpty),
    jump(step('pay')),
    label(step('full')),
    store([ACCOUNT_VALUE, level + LEVEL.rate], 'u32', rate),
    move(fullAt, now),
    compute(fullAt, '+=', cost),
    label(step('pay')),
    store([ACCOUNT_VALUE, level + LEVEL.fullAt], 'u64', fullAt),
    label(step('taken')),
  ];
}

/** In the first 16 bits of the header, which it leaves in r4. */
const setDscp = (shift: number): Line => [
  loadWire16('r4', HEADER),
  compute('r4', '&=', 0xffff & ~(0x3f << shift)),
  load('r1', 'u64', DSCP),
  compute('r1', '<<=', shift),
  compute('r4', '|=', 'r1'),
  swap16('r4'),
  store(HEADER, 'u16', 'r4'),
];

const markDown: Line = [
  load('r1', 'u64', FAMILY),
  jumpIf('r1', '==', ETHERTYPE.ipv6, 'yellow ipv6'),
  load('r3', 'u16', HEADER),
  setDscp(2),
  move('r2', NETWORK),
  compute('r2', '+=', IPV4_CHECKSUM),
  callWith('l3_csum_replace', SKB, 'r2', 'r3', 'r4', 2),
  write([NETWORK, 0], HEADER, 2, { isSummed: false }),
  jump('policed'),
  label('yellow ipv6'),
  setDscp(6),
  write([NETWORK, 0], HEADER, 2),
];
