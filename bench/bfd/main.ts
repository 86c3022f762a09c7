import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Command } from 'commander';
import { BIRD } from '../../test/rig/bird.js';
import { type Device, DEVICE_NEEDS } from '../../test/rig/device.js';
import { Rig } from '../../test/rig/rig.js';
import { program, unmet } from '../../test/support/needs.js';
import { allLines } from '../netconf/workload.js';
import { detectionTimes, observe } from './measure.js';
import { type End, INTERVAL_MS, MULTIPLIER, twoEnds } from './network.js';
import { type Speaker, startBird, startYangway } from './speakers.js';

const options = new Command('npm run bench -- bfd')
  .description('Holds BFD sessions between two yangway agents, and then between two BIRDs.')
  .option('--sessions <counts>', 'separated by commas', '200,1000')
  .option('--seconds <time>', 'how long CPU is measured', '15')
  .option('--no-peer', 'leave BIRD out')
  .option('--load-sessions <count>', 'held while an agent loads; 0 to leave that out', '2000')
  .option('--load-entries <count>', 'in the configuration that it loads', '100000')
  .option('--load-seconds <time>', 'how long it goes on loading', '60')
  .parse()
  .opts<
    Record<'sessions' | 'seconds' | 'loadSessions' | 'loadEntries' | 'loadSeconds', string> & {
      peer: boolean;
    }
  >();

const SETTLE_SECONDS = 60;
const rig = new Rig();

/** Starts both ends and waits until all is Up, or until it is plain that it will not be. */
async function establish<S extends Speaker>(
  count: number,
  start: (rig: Rig, end: End) => Promise<S>,
) {
  const ends = await twoEnds(rig, count);
  const speakers = await Promise.all([start(rig, ends[0]), start(rig, ends[1])]);
  for (let waited = 0; waited < SETTLE_SECONDS; waited++) {
    await sleep(1000);
    if ((await speakers[0].sessionsUp()) === count) break;
  }
  return { ends, speakers };
}

async function compare(name: string, count: number, start: typeof startBird): Promise<number> {
  const { ends, speakers } = await establish(count, start);
  const { percent, falseDowns } = await observe(speakers, () => sleep(1000 * +options.seconds));
  const up = await speakers[0].sessionsUp();
  const times = await detectionTimes(rig, ...ends);
  await rig.close();
  const quantile = (share: number) => times[Math.ceil(share * times.length) - 1]?.toFixed(1);
  const cells = [
    name,
    count,
    up,
    `${percent.toFixed(1)}%`,
    falseDowns,
    quantile(0.5),
    quantile(0.99),
  ];
  console.log(`| ${cells.join(' | ')} |`);
  return percent;
}

/** Replaces a large configuration and deletes it again, over and over. Returns how often. */
async function keepLoading(device: Device, file: string): Promise<number> {
  const { user, password, restconfPort, certificateFile } = device.agent;
  const end = performance.now() + 1000 * +options.loadSeconds;
  let loads = 0;
  for (; performance.now() < end; loads++) {
    await device.namespace.run([
      ...['curl', '-qsS', '--fail', '--noproxy', '*', '--cacert', certificateFile],
      ...['-u', `${user}:${password}`, '-H', 'Content-Type: application/yang-data+xml', '-T', file],
      `https://127.0.0.1:${restconfPort}/restconf/data/bench-lines:access`,
    ]);
    await device.delete('bench-lines:access');
  }
  return loads;
}

async function holdUnderLoad(count: number): Promise<void> {
  const file = join(rig.folder(), 'lines.xml');
  writeFileSync(file, allLines(+options.loadEntries));
  const { speakers } = await establish(count, startYangway);
  let loads = 0;
  const { seconds, falseDowns } = await observe(speakers, async () => {
    loads = await keepLoading(speakers[0].device, file);
  });
  console.log(
    `\n${await speakers[0].sessionsUp()} of ${count} sessions Up, with ${falseDowns} false Downs in ` +
      `${seconds.toFixed(0)} s, while one agent loaded ${options.loadEntries} entries ${loads} times.`,
  );
}

const missing = unmet([
  ...[...DEVICE_NEEDS, program('nft', 'nftables'), program('dumpcap', 'tshark')],
  ...(options.peer ? [BIRD] : []),
]);
if (missing.length > 0) {
  console.error(`This benchmark needs ${missing.join(', ')}.`);
  process.exit(2);
}
try {
  console.log(
    `${INTERVAL_MS} ms × ${MULTIPLIER}: detection is due at ${INTERVAL_MS * MULTIPLIER} ms.\n`,
  );
  console.log(
    '| Engine | Sessions | Up | CPU of one end | False Downs | Detection, median ms | p99 |',
  );
  console.log('| --- | --- | --- | --- | --- | --- | --- |');
  const ratios: string[] = [];
  for (const count of options.sessions.split(',').map(Number).filter(Boolean)) {
    const ours = await compare('yangway', count, startYangway);
    if (!options.peer) continue;
    const birds = await compare('BIRD', count, startBird);
    ratios.push(`${(ours / birds).toFixed(2)} at ${count} sessions`);
  }
  if (ratios.length > 0) console.log(`\nCPU as a share of BIRD's: ${ratios.join(', ')}.`);
  if (+options.loadSessions > 0) await holdUnderLoad(+options.loadSessions);
} finally {
  await rig.close();
}
