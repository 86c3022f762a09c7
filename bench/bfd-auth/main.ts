// What authentication costs for each packet, with no sockets: one end seals it, the other checks it.
import { Command } from 'commander';
import {
  type Authentication,
  NO_AUTHENTICATION,
} from '../../adapters/bfd/authentication/authentication.js';
import { KeyAuthentication } from '../../adapters/bfd/authentication/keyed.js';
import { OptimizedAuthentication } from '../../adapters/bfd/authentication/optimized.js';
import { ControlPacket, decodeControl } from '../../adapters/bfd/packet.js';
import type { Clock } from '../../adapters/runtime/engine/clock.js';
import { median } from '../timing.js';

const options = new Command('npm run bench -- bfd-auth')
  .description('The CPU time of optimized BFD authentication, beside meticulous SHA1 and none.')
  .option('--packets <count>', 'in each of five runs', '200000')
  .parse()
  .opts<{ packets: string }>();

const [PACKET_MS, RUNS] = [50, 5];
const ALWAYS = { start: -Infinity, end: Infinity };
const KEY = { id: 1, algorithm: 'sha1', secret: Buffer.from('twenty octets of key') } as const;
const SHA1 = { meticulous: true, keys: [{ ...KEY, send: ALWAYS, accept: ALWAYS }] };

let skipped = 0;
/** It costs what the engine's clock does to read, and jumps from one packet to the next. */
const clock: Clock = {
  now: () => performance.now() + skipped,
  date: () => Date.now(),
  busyTime: () => 0,
  resumedAt: -Infinity,
  timer() {
    throw new Error('Authentication has no timers.');
  },
};
const optimized = (seconds: number) => () =>
  new OptimizedAuthentication(
    clock,
    { ...SHA1, optimized: { interval: seconds * 1e6 } },
    { state: 'up' },
  );

const KINDS: Record<string, () => Authentication> = {
  None: () => NO_AUTHENTICATION,
  'Meticulous SHA1': () => new KeyAuthentication(clock, SHA1),
  'Optimized, every 60 s': optimized(60),
  'Optimized, every second': optimized(1),
};

/** Nanoseconds of CPU for a packet. */
function run(create: () => Authentication): number {
  const [a, b, received] = [create(), create(), new ControlPacket()];
  const sent = Object.assign(new ControlPacket(), {
    state: 'up',
    detectMult: 3,
    myDiscriminator: 1,
  });
  function pass(from: Authentication, to: Authentication) {
    const bytes = from.seal(sent);
    if (!bytes || decodeControl(bytes, received) || !to.accepts(received, bytes)) {
      throw new Error('A packet was refused.');
    }
  }
  const before = process.cpuUsage();
  for (let count = 0; count < +options.packets; count += 2, skipped += PACKET_MS) {
    pass(a, b);
    pass(b, a);
  }
  const { user, system } = process.cpuUsage(before);
  return (1000 * (user + system)) / +options.packets;
}

console.log('| Authentication | CPU for a packet, ns |\n| --- | --- |');
for (const [name, create] of Object.entries(KINDS)) {
  const times = Array.from({ length: RUNS }, () => run(create));
  console.log(`| ${name} | ${median(times).toFixed(0)} |`);
}
