import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, createReadStream, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { buildSync } from 'esbuild';
import { expect, it, onTestFinished } from 'vitest';
import { describeNeeding } from '../../support/describe-needing.js';
import { program, PROJECT, PYTHON, root } from '../../support/needs.js';
import { scratchFile, scratchFolder } from '../../support/scratch.js';
import { smallDisk } from '../../support/small-disk.js';

const LINES = 5000;

/** Logs 5 MB, says so on standard output, and ends with its standard input. */
function flooder(): string[] {
  const contents = `import { createLog } from './agent/monitoring/log.js';
    const log = createLog();
    for (let n = 0; n < ${LINES}; n++) log.info({ n }, 'é'.repeat(500));
    require('fs').writeSync(1, 'done\\n');
    process.stdin.resume();`;
  const built = buildSync({
    stdin: { contents, resolveDir: PROJECT },
    bundle: true,
    platform: 'node',
    write: false,
  });
  return [process.execPath, scratchFile('flood.cjs', built.outputFiles[0]!.text)];
}

async function flood([command, ...args]: string[], stderr: 'pipe' | number = 'pipe') {
  const child = spawn(command!, args, { stdio: ['pipe', 'pipe', stderr] });
  onTestFinished(() => void child.kill('SIGKILL'));
  await once(child.stdout!, 'data');
  return child;
}

/** Every line is JSON, they are in order, and the last counts exactly those that are missing. */
function expectAccounted(lines: string[]) {
  const kept = lines.map((line) => JSON.parse(line));
  const { dropped } = kept.pop();
  expect(kept.map(({ n }) => n)).toEqual(kept.map((_, n) => n));
  expect(dropped).toBe(LINES - kept.length);
  expect(dropped).toBeGreaterThan(LINES / 4);
}

async function untilNote(input: Readable) {
  const lines = [];
  for await (const line of createInterface({ input, crlfDelay: Infinity })) {
    lines.push(line);
    if (line.includes('"dropped"')) break;
  }
  return lines;
}

it('does not wait for a socket that nobody reads', async () => {
  expectAccounted(await untilNote((await flood(flooder())).stderr!));
});

describeNeeding([program('mkfifo', 'coreutils')], 'a pipe that nobody reads', () => {
  function fifo() {
    const path = join(scratchFolder(), 'log');
    spawnSync('mkfifo', [path]);
    const handle = openSync(path, 'r+');
    onTestFinished(() => closeSync(handle));
    return { path, handle };
  }

  it('is not waited for', async () => {
    const { path, handle } = fifo();
    await flood(flooder(), handle);
    expectAccounted(await untilNote(createReadStream(path)));
  });

  it('does not keep the process from ending', async () => {
    const child = await flood(flooder(), fifo().handle);
    child.stdin!.end();
    expect(await once(child, 'exit')).toEqual([0, null]);
  });
});

describeNeeding([program(PYTHON, 'python3')], 'a terminal that nobody reads', () => {
  const ON_TERMINAL = `import os, subprocess, sys
master, slave = os.openpty()
subprocess.Popen(sys.argv[1:], stderr=slave)
while True: sys.stderr.buffer.write(os.read(master, 4096)); sys.stderr.flush()`;

  it('is not waited for', async () => {
    const child = await flood([PYTHON, '-c', ON_TERMINAL, ...flooder()]);
    expectAccounted(await untilNote(child.stderr!));
    child.stdin!.end();
  });
});

describeNeeding([root], 'a log file on a full disk', () => {
  it('never ends in half a line, and goes on when there is room', async () => {
    const disk = await smallDisk();
    const handle = openSync(disk.outside('log'), 'a');
    onTestFinished(() => closeSync(handle));
    spawnSync('dd', ['if=/dev/zero', `of=${disk.outside('ballast')}`, 'bs=4096', 'count=500']);
    await flood(flooder(), handle);
    const text = () => readFileSync(disk.outside('log'), 'utf8');
    expect(text()).toMatch(/}\n +$/);
    disk.free();
    await expect.poll(text, { timeout: 30_000 }).toMatch(/"dropped".*\n$/);
    expectAccounted(text().trimEnd().split('\n'));
  });
});
