// Passing a frame to the control plane, within the limits of its host, its line and its port.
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
} from '../../../../system/linux/bpf/assembler.js';
import { PACKET } from '../../../../system/linux/bpf/tcx.js';
import { type Maps, NANOSECONDS, PORT, PUNT } from '../layout.js';
import { fill, NOW, PORT_VALUE, SCRATCH, SENDER, SKB } from './frame.js';

const RECORD = 'r9';

/** The narrowest limit comes first, so that what one host sends in excess costs no other anything. */
export const punting = (maps: Maps): Line => [
  label('punt'),
  callWith('ktime_get_ns'),
  store(NOW, 'u64', 'r0'),
  limit(maps, 'host'),
  fill(SENDER.mac, Buffer.alloc(6)),
  load('r1', 'u32', SENDER.tags),
  jumpIf('r1', '==', 0, 'line within'),
  limit(maps, 'line'),
  store(SENDER.tags, 'u32', 0),
  limit(maps, 'port'),

  callWith('ringbuf_reserve', maps.punts, PUNT.frame + PUNT.longest, 0),
  jumpIf('r0', '==', 0, 'limited'),
  move(RECORD, 'r0'),
  load('r1', 'u32', [SKB, PACKET.link]),
  store([RECORD, PUNT.link], 'u32', 'r1'),
  load('r1', 'u32', [SKB, PACKET.tagProtocol]),
  load('r2', 'u32', [SKB, PACKET.hasTag]),
  compute('r1', '*=', 'r2'),
  store([RECORD, PUNT.tagType], 'u16', 'r1'),
  load('r1', 'u32', [SKB, PACKET.tagControl]),
  store([RECORD, PUNT.tagControl], 'u16', 'r1'),
  load('r4', 'u32', [SKB, PACKET.length]),
  jumpIf('r4', '<=', PUNT.longest, 'fits'),
  move('r4', PUNT.longest),
  label('fits'),
  store([RECORD, PUNT.length], 'u16', 'r4'),
  jumpIf('r4', '<', 1, 'copied'),
  callWith('skb_load_bytes', SKB, 0, [RECORD, PUNT.frame], 'r4'),
  label('copied'),
  callWith('ringbuf_submit', RECORD, 0),
  jump('drop'),

  label('limited'),
  move('r1', 1),
  addAtomically([PORT_VALUE, PORT.limited], 'u64', 'r1'),
  jump('drop'),
];

/** A sender's value is the time until which it has used up its rate. It may run a second ahead. */
const limit = (maps: Maps, scope: keyof typeof PORT.cost): Line => [
  callWith('map_lookup_elem', maps.senders, SENDER.key),
  load('r1', 'u64', NOW),
  load('r2', 'u32', [PORT_VALUE, PORT.cost[scope]]),
  jumpIf('r0', '!=', 0, `${scope} known`),
  compute('r1', '+=', 'r2'),
  store(SCRATCH, 'u64', 'r1'),
  callWith('map_update_elem', maps.senders, SENDER.key, SCRATCH, 0),
  jump(`${scope} within`),
  label(`${scope} known`),
  load('r3', 'u64', ['r0', 0]),
  jumpIf('r3', '>', 'r1', `${scope} busy`),
  move('r3', 'r1'),
  label(`${scope} busy`),
  compute('r3', '+=', 'r2'),
  compute('r1', '+=', NANOSECONDS),
  jumpIf('r3', '>', 'r1', 'limited'),
  store(['r0', 0], 'u64', 'r3'),
  label(`${scope} within`),
];
