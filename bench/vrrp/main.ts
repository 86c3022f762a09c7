import { setTimeout as sleep } from 'node:timers/promises';
import { Command } from 'commander';
import { KEEPALIVED } from '../../test/rig/keepalived.js';
import { Pinger } from '../../test/rig/pinger.js';
import { Rig } from '../../test/rig/rig.js';
import { manyAddresses, VRRP_NEEDS, VrrpLan } from '../../test/rig/vrrp.js';
import { unmet } from '../../test/support/needs.js';
import { median } from '../timing.js';
import { BFD_INTERVAL_MS, keepalivedPair, type StartPair, yangwayPair } from './pairs.js';

const options = new Command('npm run bench -- vrrp')
  .description("Measures a host's outage when the VRRP master is cut off silently.")
  .option('--groups <counts>', 'on the one interface, separated by commas', '1,255')
  .option('--rounds <count>', 'cuts for each row', '7')
  .option('--only <text>', 'leave out the rows whose name lacks this', '')
  .parse()
  .opts<Record<'groups' | 'rounds' | 'only', string>>();

const ADVERTISEMENT_MS = 1000;
const PLAIN = 'yangway';
const BFD = `BFD ${BFD_INTERVAL_MS} ms × 3`;
const PAIRS: Record<string, StartPair> = {
  keepalived: keepalivedPair,
  [PLAIN]: yangwayPair(),
  [`yangway, point-to-point ${BFD}`]: yangwayPair('point-to-point'),
  [`yangway, multipoint ${BFD}`]: yangwayPair('multipoint'),
};

const rig = new Rig();
/** Each address is pinged this often, so an outage reads up to this much too long. */
const pingInterval = (groups: number) => Math.max(1, groups / 5);

/** For each cut, the outage of every group. */
async function measure(start: StartPair, groups: number): Promise<number[][]> {
  const addresses = manyAddresses(groups);
  const lan = await VrrpLan.create(rig, 2);
  await lan.host.ip('route add 198.51.100.0/24 dev eth0');
  const settled = await start(rig, lan, addresses);
  await settled();
  const pinger = new Pinger(lan.host, addresses, pingInterval(groups) / groups);
  rig.defer(() => pinger.stop());
  const cuts: number[][] = [];
  while (cuts.length < +options.rounds) {
    // The cut falls anywhere between two advertisements.
    await sleep(ADVERTISEMENT_MS * (0.5 + Math.random()));
    await pinger.outages();
    const mend = await lan.cut(1);
    cuts.push(await pinger.outages());
    await mend();
    await settled();
  }
  await rig.close();
  return cuts;
}

async function compare(groups: number): Promise<void> {
  console.log(
    `\n${groups} group(s), each pinged every ${pingInterval(groups)} ms. Outages in ms:\n`,
  );
  console.log('| Pair | Median | Shortest | Longest | First group back | Plain VRRP ÷ this |');
  console.log('| --- | --- | --- | --- | --- | --- |');
  let plain: number | undefined;
  for (const [name, start] of Object.entries(PAIRS)) {
    if (!name.includes(options.only)) continue;
    const cuts = await measure(start, groups);
    // A cut's outage lasts until the last group is back.
    const outages = cuts.map((each) => Math.max(...each));
    const firsts = cuts.map((each) => Math.min(...each));
    const times = [median(outages), Math.min(...outages), Math.max(...outages), median(firsts)];
    const ratio = plain === undefined ? '' : (plain / median(outages)).toFixed(0);
    if (name === PLAIN) plain = median(outages);
    console.log(`| ${[name, ...times.map((time) => time.toFixed(0)), ratio].join(' | ')} |`);
  }
}

const counts = options.groups.split(',').map(Number);
const missing = unmet([...VRRP_NEEDS, KEEPALIVED]);
if (!counts.every((count) => count >= 1 && count <= 255) || !(+options.rounds >= 1)) {
  console.error('--groups takes numbers from 1 to 255, and --rounds a number from 1 up.');
  process.exitCode = 2;
} else if (missing.length > 0) {
  console.error(`The benchmark needs ${missing.join(', ')}.`);
  process.exitCode = 1;
} else {
  try {
    for (const groups of counts) await compare(groups);
  } finally {
    await rig.close();
  }
}
