import { appendFileSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ReplayFiles } from '../../../datastore/events/replay-files.js';
import { agentForTest } from '../../support/agent-for-test.js';
import { textsOf } from '../../support/netconf-client.js';
import { recordingLog } from '../../support/recording-log.js';
import { scratchFolder } from '../../support/scratch.js';

function open(directory: string, mostBytes = 1000) {
  let found!: { times: number[]; agedAt: number | undefined };
  const files = new ReplayFiles({ directory, mostBytes, log: recordingLog() }, (lines, agedAt) => {
    found = { times: lines.map(({ time }) => time), agedAt };
  });
  const add = (time: number, pad = '') =>
    files.append({ time, line: JSON.stringify({ time, pad }) });
  return { ...found, files, add };
}

describe('the files of the replay log', () => {
  it('stay within their bound, and always hold an unbroken run up to the last event', () => {
    const directory = scratchFolder();
    const { createdAt } = open(directory).files;
    for (let time = 1; time <= 100; time++) {
      const log = open(directory);
      const first = (log.agedAt ?? 0) + 1;
      expect(log.times).toEqual(Array.from({ length: time - first }, (_, at) => first + at));
      expect(log.times.length).toBeGreaterThanOrEqual(Math.min(time - 1, 10));
      expect(log.files.createdAt).toBe(createdAt);
      log.add(time);
      log.files.close();
      const sizes = readdirSync(directory).map((name) => statSync(join(directory, name)).size);
      expect(sizes.reduce((a, b) => a + b)).toBeLessThanOrEqual(1000);
    }
  });

  it('skip a line that a crash cut short', () => {
    const directory = scratchFolder();
    open(directory).add(1);
    appendFileSync(join(directory, 'replay.jsonl'), '{"time":2,"pa');
    open(directory).add(3);
    expect(open(directory).times).toEqual([1, 3]);
  });

  it('age out all that came before an event which is too large to keep', () => {
    const directory = scratchFolder();
    const log = open(directory);
    log.add(1);
    log.add(2, 'x'.repeat(600));
    log.add(3);
    expect(open(directory)).toMatchObject({ times: [3], agedAt: 2 });
  });

  it('age out all that came before an event which could not be written', () => {
    const directory = scratchFolder();
    const log = open(directory);
    mkdirSync(join(directory, 'replay.old.jsonl', 'in-the-way'), { recursive: true });
    log.add(1, 'x'.repeat(300));
    log.add(2, 'x'.repeat(300));
    expect(open(directory)).toMatchObject({ times: [], agedAt: 2 });
  });

  it('begin anew in place of a file that is none of theirs', () => {
    const directory = scratchFolder();
    writeFileSync(join(directory, 'replay.jsonl'), '\0\0\0');
    open(directory).add(1);
    expect(open(directory).times).toEqual([1]);
  });
});

it('replays the events from before a kill, by the rights of whoever asks', async () => {
  const module = (more: string) => `module m { yang-version 1.1; namespace "urn:m"; prefix m;
    import ietf-netconf-acm { prefix nacm; } ${more}
    list open { key k; leaf k { type string; } } leaf secret { nacm:default-deny-all; type string; } }`;
  const agent = await agentForTest({ yang: [module('')] });
  await agent.addUser('reader');
  const admin = await agent.netconf();
  await admin.editConfig(`<open xmlns="urn:m"><k>a\n"b</k></open><secret xmlns="urn:m">s</secret>`);
  await admin.getConfig();
  await agent.kill();
  await agent.start({ yang: [module('leaf added { type string; }')] });

  const targetsFor = async (user: string) => {
    const client = await agent.netconf(user);
    await client.subscribe('<startTime>2000-01-01T00:00:00Z</startTime>');
    return textsOf(await client.notification('netconf-config-change'), 'target');
  };
  expect(await targetsFor('admin')).toEqual([`/m:open[m:k='a\n"b']`, '/m:secret']);
  expect(await targetsFor('reader')).toEqual([`/m:open[m:k='a\n"b']`]);
});
