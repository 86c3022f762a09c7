import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { EngineProcess } from '../../../../adapters/runtime/engine/engine-process.js';
import { describeNeeding } from '../../../support/describe-needing.js';
import { recordingLog } from '../../../support/recording-log.js';
import { buildToy } from './toy.js';

const linux = () => (process.platform === 'linux' ? undefined : 'Linux');

describeNeeding([linux], 'the engine process', () => {
  const folder = join(tmpdir(), `yangway-toy-engine-${process.pid}`);
  const log = recordingLog();
  const engines = new EngineProcess(join(folder, 'main.mjs'), log);
  const events: unknown[] = [];
  const channel = engines.attach({
    ...{ engine: 'toy', items: new Map() },
    onEvent: (event) => events.push(event),
    onLost: () => events.push('lost'),
  });
  const call = (name: string, argument?: unknown) => engines.call(channel, name, argument);
  const many = Array.from({ length: 120 }, (_, n) => [`k${n}`, BigInt(n)] as const);

  beforeAll(() => {
    mkdirSync(folder);
    buildToy(folder);
  });
  afterAll(async () => {
    await engines.detach(channel);
    rmSync(folder, { recursive: true });
  });

  it('starts with the first item, and not for a deletion', async () => {
    await engines.update(channel, [['k0', undefined]]);
    expect(engines.isRunning).toBe(false);
    await engines.update(channel, many);
    expect(await call('items')).toEqual(new Map(many));
    expect(events).toEqual(many.map(([key]) => key));
  });

  it('is started again after a crash, with the items as they last were', async () => {
    await engines.update(channel, [['k0', undefined]]);
    events.length = 0;
    await expect(call('crash')).rejects.toThrow('The engine process has ended.');
    await expect.poll(() => events).toEqual(['lost', ...many.slice(1).map(([key]) => key)]);
    expect(log.lines).toContainEqual(
      expect.objectContaining({
        level: 'error',
        stderr: expect.stringContaining('the last words'),
      }),
    );
  });

  it('reports an item that is refused, and tries it again', async () => {
    const file = join(folder, 'awaited');
    await expect(engines.update(channel, [['needs-file', file]])).rejects.toThrow('No such file.');
    await engines.update(channel, [['other', 1]]);
    writeFileSync(file, '');
    await expect.poll(() => events).toContain('needs-file');
  });

  const realTime = () =>
    spawnSync('chrt', ['-f', '10', 'true']).status === 0 ? undefined : 'real-time scheduling';
  describeNeeding([realTime], 'with real-time priority', () => {
    it('keeps it while it is busy, and sleeps often enough not to be killed', async () => {
      const proc = `/proc/${await call('pid')}`;
      const isFifo = () => readFileSync(`${proc}/stat`, 'utf8').split(' ')[40] === '1';
      const sleeps = () =>
        Number(
          /^voluntary_ctxt_switches:\s*(\d+)/m.exec(readFileSync(`${proc}/status`, 'utf8'))![1],
        );
      const logged = () => log.lines.map(({ message }) => message).join();
      await expect.poll(isFifo).toBe(true);
      await call('busy', true);
      await expect.poll(logged).toMatch(/is overloaded, and pauses/);
      const before = sleeps();
      await expect.poll(sleeps).toBeGreaterThan(before + 20);
      expect(isFifo()).toBe(true);
      await call('busy', false);
      await expect.poll(logged).toMatch(/time to spare again/);
    });
  });

  it('ends when its last engine is detached', async () => {
    const pid = await call('pid');
    await engines.detach(channel);
    expect(existsSync(`/proc/${pid}`)).toBe(false);
  });
});
