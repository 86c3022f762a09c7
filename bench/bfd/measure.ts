import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { cut } from '../../test/rig/cut.js';
import type { Rig } from '../../test/rig/rig.js';
import { cpuSeconds } from '../cpu-seconds.js';
import { type End, LINK } from './network.js';
import type { Speaker } from './speakers.js';

const sum = (values: readonly number[]) => values.reduce((a, b) => a + b, 0);

/** What the two ends do while `work` runs. CPU is one end's mean, in percent of a core. */
export async function observe(speakers: readonly Speaker[], work: () => Promise<unknown>) {
  const downs = () => sum(speakers.map((each) => each.downs()));
  const cpu = () => sum(speakers.flatMap(({ pids }) => pids.map(cpuSeconds)));
  // What is left of starting up is not measured.
  await sleep(3000);
  const [downsBefore, cpuBefore, start] = [downs(), cpu(), performance.now()];
  await work();
  const seconds = (performance.now() - start) / 1000;
  const percent = (100 * (cpu() - cpuBefore)) / seconds / speakers.length;
  // The logs may lag.
  await sleep(1000);
  return { percent, seconds, falseDowns: downs() - downsBefore };
}

/**
 * Silences the far end. For each session, the milliseconds from the last packet that reached the
 * near end to its first packet that says Down, both by the kernel's time stamps in a capture.
 */
export async function detectionTimes(rig: Rig, near: End, far: End): Promise<number[]> {
  const file = join(rig.folder(), 'cut.pcap');
  const options = ['-q', '-P', '-B', '64', '-s', '64', '-f', 'ip and udp dst port 3784'];
  const capture = near.namespace.spawn(['dumpcap', '-i', LINK, ...options, '-w', file]);
  await capture.printed(/File: /);
  await sleep(500);
  await cut(far.namespace, LINK);
  await sleep(2000);
  await capture.stop('SIGINT');

  const lastHeard = new Map<string, number>();
  const times: number[] = [];
  const peers = new Set(near.sessions.map(({ peer }) => peer));
  for (const { time, frame } of framesOf(readFileSync(file))) {
    const [source, destination] = [26, 30].map((at) => frame.subarray(at, at + 4).join('.'));
    const isUp = frame.readUInt8(43) >> 6 === 3;
    if (source && peers.has(source) && isUp) lastHeard.set(source, time);
    const heard = lastHeard.get(destination ?? '');
    if (heard === undefined || isUp) continue;
    times.push(time - heard);
    lastHeard.delete(destination ?? '');
  }
  return times.sort((a, b) => a - b);
}

function* framesOf(pcap: Buffer) {
  const fractionsPerMs = pcap.readUInt32LE(0) === 0xa1b23c4d ? 1e6 : 1e3;
  for (let at = 24; at < pcap.length; at += 16 + pcap.readUInt32LE(at + 8)) {
    const time = pcap.readUInt32LE(at) * 1000 + pcap.readUInt32LE(at + 4) / fractionsPerMs;
    yield { time, frame: pcap.subarray(at + 16) };
  }
}
