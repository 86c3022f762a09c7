import { writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Command, Option } from 'commander';
import { BIRD } from '../../test/rig/bird.js';
import { type Device, DEVICE_NEEDS } from '../../test/rig/device.js';
import { Rig } from '../../test/rig/rig.js';
import { program, unmet } from '../../test/support/needs.js';
import { allLines } from '../netconf/workload.js';
import { detectionTimes, observe } from './measure.js';
import { type End, INTERVAL_MS, MULTIPLIER, twoEnds } from './network.js';
import { type Speaker, startBird, startYangway } from './speakers.js';

const PARTS = ['cpu', 'load', 'busy', 'overload'] as const;

const options = new Command('npm run bench -- bfd')
  .description('Holds BFD sessions between two yangway agents, and then between two BIRDs.')
  .addOption(new Option('--only <parts...>', 'what to run').choices(PARTS).default(PARTS))
  .option('--sessions <counts>', 'separated by commas', '200,1000')
  .option('--seconds <time>', 'how long CPU is measured', '15')
  .option('--warm-up-seconds <time>', 'before that, while V8 compiles and tidies its heap', '15')
  .option('--no-peer', 'leave BIRD out')
  .option('--load-sessions <count>', 'held while an agent loads; 0 to leave that out', '2000')
  .option('--load-entries <count>', 'in the configuration that it loads', '100000')
  .option('--load-seconds <time>', 'how long it goes on loading', '20')
  .option('--load-runs <count>', 'of that, and as many beside a busy loop on each core', '5')
  .option('--overload-sessions <count>', 'more than the engine can keep up with', '10000')
  .parse()
  .opts<
    Record<
      | 'sessions'
      | 'seconds'
      | 'warmUpSeconds'
      | 'loadSessions'
      | 'loadEntries'
      | 'loadSeconds'
      | 'loadRuns'
      | 'overloadSessions',
      string
    > & {
      only: (typeof PARTS)[number][];
      peer: boolean;
    }
  >();

const SETTLE_SECONDS = 60;
/** Of the overload, these stay. */
const FEW_SESSIONS = 1000;
const rig = new Rig();

/** Returns how many seconds it took, or undefined if it did not come about. */
async function settle(isSettled: () => Promise<boolean>): Promise<number | undefined> {
  const start = performance.now();
  const elapsed = () => (performance.now() - start) / 1000;
  while (elapsed() < SETTLE_SECONDS) {
    await sleep(1000);
    if (await isSettled()) return elapsed();
  }
  return undefined;
}

async function isAtFullSpeed(speakers: readonly Speaker[]): Promise<boolean> {
  const slowed = await Promise.all(speakers.map((each) => each.slowed()));
  return slowed.every(({ sessions }) => sessions === 0);
}

/** A figure means little without this, if intervals were longer than configured. */
async function noteSlowed(speakers: readonly Speaker[]): Promise<void> {
  for (const [end, speaker] of speakers.entries()) {
    const { sessions, milliseconds } = await speaker.slowed();
    if (sessions > 0)
      console.log(`End ${end + 1} holds ${sessions} sessions at ${milliseconds} ms.`);
  }
}

/** Starts both ends and waits until all is Up, or until it is plain that it will not be. */
async function establish<S extends Speaker>(
  count: number,
  start: (rig: Rig, end: End) => Promise<S>,
) {
  const ends = await twoEnds(rig, count);
  const speakers = await Promise.all([start(rig, ends[0]), start(rig, ends[1])]);
  await settle(async () => (await speakers[0].sessionsUp()) === count);
  return { ends, speakers };
}

async function compare(name: string, count: number, start: typeof startBird): Promise<number> {
  const { ends, speakers } = await establish(count, start);
  await settle(() => isAtFullSpeed(speakers));
  await sleep(1000 * +options.warmUpSeconds);
  const { percent, falseDowns } = await observe(speakers, () => sleep(1000 * +options.seconds));
  const up = await speakers[0].sessionsUp();
  await noteSlowed(speakers);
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

async function compareAll(): Promise<void> {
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

async function holdUnderLoad(count: number, busyLoops: number): Promise<boolean> {
  const file = join(rig.folder(), 'lines.xml');
  writeFileSync(file, allLines(+options.loadEntries));
  const { speakers } = await establish(count, startYangway);
  for (let loop = 0; loop < busyLoops; loop++) {
    speakers[0].device.namespace.spawn(['sh', '-c', 'while :; do :; done']);
  }
  let loads = 0;
  const { seconds, falseDowns } = await observe(speakers, async () => {
    loads = await keepLoading(speakers[0].device, file);
  });
  const up = await speakers[0].sessionsUp();
  console.log(
    `\n${up} of ${count} sessions Up, with ${falseDowns} false Downs in ` +
      `${seconds.toFixed(0)} s, while one agent loaded ${options.loadEntries} entries ${loads} times.`,
  );
  await noteSlowed(speakers);
  await rig.close();
  return up === count && falseDowns === 0;
}

async function repeatUnderLoad(title: string, busyLoops: number): Promise<void> {
  if (+options.loadSessions === 0) return;
  console.log(`\n${title}:`);
  let clean = 0;
  for (let run = 0; run < +options.loadRuns; run++) {
    if (await holdUnderLoad(+options.loadSessions, busyLoops)) clean++;
  }
  console.log(`\n${title}, ${clean} of ${options.loadRuns} runs had no false Down.`);
}

/** Here the false Downs count from the first commit on. */
async function overload(count: number): Promise<void> {
  console.log('\nOverload:\n');
  const { speakers } = await establish(count, startYangway);
  const downs = () => speakers[0].downs() + speakers[1].downs();
  const { percent } = await observe(speakers, () => sleep(1000 * +options.seconds));
  const priority = speakers.every((each) => each.isRealTime()) ? 'real-time' : 'ordinary';
  console.log(
    `Of ${count} sessions, ${await speakers[0].sessionsUp()} are Up after ${downs()} false Downs, ` +
      `with ${percent.toFixed(1)}% of a core at ${priority} priority.`,
  );
  await noteSlowed(speakers);
  await Promise.all(speakers.map((each) => each.keepOnly(FEW_SESSIONS)));
  const seconds = await settle(() => isAtFullSpeed(speakers));
  const outcome = seconds
    ? `at ${INTERVAL_MS} ms again after ${seconds.toFixed(0)} s`
    : 'still slowed';
  console.log(`Cut to ${FEW_SESSIONS}, they are ${outcome}, with ${downs()} false Downs in all.`);
  await rig.close();
}

const missing = unmet([
  ...[...DEVICE_NEEDS, program('nft', 'nftables'), program('dumpcap', 'tshark')],
  ...(options.peer && options.only.includes('cpu') ? [BIRD] : []),
]);
if (missing.length > 0) {
  console.error(`This benchmark needs ${missing.join(', ')}.`);
  process.exit(2);
}
try {
  console.log(
    `${INTERVAL_MS} ms × ${MULTIPLIER}: detection is due at ${INTERVAL_MS * MULTIPLIER} ms.\n`,
  );
  const isWanted = (part: (typeof PARTS)[number]) => options.only.includes(part);
  if (isWanted('cpu')) await compareAll();
  if (isWanted('load')) await repeatUnderLoad('Under load', 0);
  if (isWanted('busy'))
    await repeatUnderLoad('Beside a busy loop on each core', availableParallelism());
  if (isWanted('overload') && +options.overloadSessions > 0)
    await overload(+options.overloadSessions);
} finally {
  await rig.close();
}
