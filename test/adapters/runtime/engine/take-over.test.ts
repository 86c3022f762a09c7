import { existsSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it, type TestContext } from 'vitest';
import { EngineProcess } from '../../../../adapters/runtime/engine/engine-process.js';
import { activityOf } from '../../../../adapters/runtime/engine/watchdog.js';
import { waitFor } from '../../../rig/wait.js';
import { describeNeeding } from '../../../support/describe-needing.js';
import { recordingLog } from '../../../support/recording-log.js';
import { buildToy } from './toy.js';

const linux = () => (process.platform === 'linux' ? undefined : 'Linux');

describeNeeding([linux], 'kept engines', () => {
  const root = mkdtempSync(join(tmpdir(), 'yangway-kept-'));
  const programs = { same: '', newer: join(root, 'newer.mjs'), alien: join(root, 'alien.mjs') };
  beforeAll(() => {
    const code = readFileSync((programs.same = buildToy(root)), 'utf8');
    writeFileSync(programs.newer, `${code}\n// newer`);
    writeFileSync(programs.alien, code.replace(/HAND_OVER_FORMAT = \d+/, 'HAND_OVER_FORMAT = 0'));
  });
  afterAll(() => rmSync(root, { recursive: true }));

  /** A state directory, with a path too long for a socket's address, and agents to run on it. */
  function site({ onTestFinished }: TestContext) {
    const home = mkdtempSync(join(root, 'x'.repeat(110)));
    const [folder, farewell] = [join(home, 'engines'), join(home, 'farewell')];
    const all: EngineProcess[] = [];
    onTestFinished(async () => {
      for (const engines of all) await engines.stop();
      const last = new EngineProcess(programs.same, recordingLog(), { folder, seconds: 0 });
      await last.takeOver();
      await last.stop();
    });

    async function start(items: object, { program = programs.same, seconds = 60 } = {}) {
      const [log, own, heard] = [recordingLog(), recordingLog(), [] as unknown[]];
      const engines = new EngineProcess(program, log, { folder, seconds });
      all.push(engines);
      await engines.takeOver();
      const channel = engines.attach({
        ...{ engine: 'toy', items: new Map(), log: own },
        onEvent: (event) => heard.push(event),
        onRecap: (event) => heard.push(`recap: ${event}`),
        onLost: () => heard.push('lost'),
      });
      const call = (name: string, argument?: unknown) => engines.call(channel, name, argument);
      await engines.update(channel, Object.entries({ ...items, farewell }));
      const pid = (await call('pid')) as number;
      const said = () => JSON.stringify(log.lines);
      return { engines, channel, call, pid, heard, log, own, said };
    }

    /** Leaves an engine process without an agent. */
    async function leave(items: object, options = {}, emits = 0) {
      const agent = await start(items, options);
      await agent.call('history');
      await agent.call('emitLater', [emits, join(home, 'emitted')]);
      await agent.engines.release();
      process.kill(agent.pid, 'SIGUSR2');
      await waitFor('the events', () => existsSync(join(home, 'emitted')));
      return agent.pid;
    }
    return { folder, start, leave, hasTakenLeave: () => existsSync(farewell) };
  }

  for (const code of ['same', 'newer'] as const) {
    it(`are sent only what differs by an agent of the ${code} code, removals last`, async (test) => {
      const { start, leave, hasTakenLeave, folder } = site(test);
      const many = Object.fromEntries(Array.from({ length: 250 }, (_, n) => [`k${n}`, [n]]));
      const old = await leave({ ...many, key: Buffer.from('k'), changed: 1, gone: 1, late: 1 });
      expect(statSync(folder).mode & 0o777).toBe(0o700);

      const wanted = { ...many, key: Buffer.from('k'), changed: 2, added: 1 };
      const { engines, channel, call, pid } = await start(wanted, { program: programs[code] });
      expect(await call('history')).toEqual(['set changed', 'set added']);
      await engines.update(channel, [['late', 1]]);
      await engines.settle();
      expect(await call('history')).toEqual(['delete gone']);
      const isSame = code === 'same';
      expect([pid === old, activityOf(old) !== undefined]).toEqual([isSame, isSame]);
      expect(hasTakenLeave()).toBe(false);
    });

    it(`tell an agent of the ${code} code what has happened meanwhile, once`, async (test) => {
      const { start, leave } = site(test);
      await leave({ a: 1 }, {}, 500);
      const next = await start({ a: 1 }, { program: programs[code] });
      await next.engines.settle();
      expect(next.heard).toEqual([...Array(500).keys(), 'recap: 2 items']);
      expect(next.own.lines).toEqual([
        { level: 'info', message: 'emitted', happenedAt: expect.stringMatching(/^2.*Z$/) },
      ]);
      expect(next.said()).not.toContain('dropped');
      await next.engines.release();

      const third = await start({ a: 1 }, { program: programs[code] });
      await third.engines.settle();
      expect(third.heard).toEqual(['recap: 2 items']);
    });
  }

  it('keep the events of a stopping agent for the next', async (test) => {
    const { start } = site(test);
    const { engines, channel, heard } = await start({ a: 1 });
    engines.holdEvents();
    await engines.update(channel, [['last', 1]]);
    await engines.release();
    const next = await start({ a: 1, last: 1 });
    await next.engines.settle();
    expect([heard.includes('last'), next.heard]).toEqual([false, ['last', 'recap: 3 items']]);
  });

  it('keep the latest 10,000 events and lines, and say how many gave way', async (test) => {
    const { start, leave } = site(test);
    await leave({ a: 1 }, {}, 10_041);
    const { engines, heard, log } = await start({ a: 1 });
    await engines.settle();
    expect([heard[0], heard.at(-2)]).toEqual([42, 10_040]);
    expect(log.lines).toContainEqual(expect.objectContaining({ level: 'warn', lost: 42 }));
  });

  it('take leave when no agent comes in time', async (test) => {
    const { start, leave, hasTakenLeave, folder } = site(test);
    const pid = await leave({ a: 1 }, { seconds: 2 }, 5);
    await expect.poll(() => activityOf(pid)).toBeUndefined();
    expect([hasTakenLeave(), existsSync(join(folder, 'socket'))]).toEqual([true, false]);

    const next = await start({ a: 1 }, { seconds: 0 });
    expect(next.log.lines).toContainEqual({
      ...{ level: 'warn', message: 'the kept engines took leave, since no agent came in time' },
      // The five events, and the line that follows them.
      ...{ seconds: 2, lost: 6, happenedAt: expect.stringMatching(/^2.*Z$/) },
    });
    await next.engines.stop();
    expect((await start({ a: 1 })).said()).not.toContain('took leave');
  });

  it('leave an orderly stop to an agent that gets the same SIGTERM', async (test) => {
    const { start, hasTakenLeave } = site(test);
    const { engines, channel, call, pid, said } = await start({ a: 1 }, { seconds: 0 });
    process.kill(pid, 'SIGTERM');
    expect([await call('pid'), await call('pid')]).toEqual([pid, pid]);
    await engines.detach(channel);
    expect([activityOf(pid), hasTakenLeave()]).toEqual([undefined, true]);
    expect(said()).not.toContain('has died');
  });

  it('are taken over by an agent that keeps none, and end with it', async (test) => {
    const { start, leave, hasTakenLeave } = site(test);
    const old = await leave({ a: 1 });
    const { engines, pid } = await start({ a: 1 }, { seconds: 0 });
    await engines.settle();
    await engines.release();
    await engines.stop();
    expect([pid, activityOf(old), hasTakenLeave()]).toEqual([old, undefined, true]);
  });

  it('are stopped if their adapter no longer runs', async (test) => {
    const { leave, hasTakenLeave, folder } = site(test);
    await leave({ a: 1 });
    const log = recordingLog();
    const engines = new EngineProcess(programs.same, log, { folder, seconds: 60 });
    await engines.takeOver();
    expect(hasTakenLeave()).toBe(false);
    await engines.settle();
    expect(hasTakenLeave()).toBe(true);
    expect(log.lines).toContainEqual(
      expect.objectContaining({ message: 'emitted', adapter: 'toy' }),
    );
    await engines.release();
  });

  it.for([
    ['alien', 'same', 'a', 'Their hand-over format is 0'],
    ['same', 'newer', 'first-life-only', 'first-life-only is refused: Not again.'],
  ] as const)('start afresh from %s to %s code with %s, and say why', async (row, test) => {
    const [from, to, key, reason] = row;
    const { start, leave, hasTakenLeave } = site(test);
    const old = await leave({ [key]: 1 }, { program: programs[from] });
    const { call, said } = await start({ [key]: 1 }, { program: programs[to] });
    expect(said()).toContain('cannot be taken over, and start afresh');
    expect(said()).toContain(reason);
    expect([activityOf(old), hasTakenLeave()]).toEqual([undefined, true]);
    expect(await call('history')).toEqual([`set ${key}`, 'set farewell']);
  });

  it.concurrent.for(['not kept', 'taken over', 'waiting for an agent'])(
    'are replaced when they hang, %s',
    async (kind, test) => {
      const { start, leave } = site(test);
      const kept = kind === 'not kept' ? undefined : await leave({ a: 1 });
      if (kind === 'waiting for an agent') process.kill(kept!, 'SIGSTOP');
      const { engines, call, pid, heard, said } = await start({ a: 1 }, { seconds: 0 });
      await engines.settle();
      if (kind !== 'waiting for an agent') {
        process.kill(pid, 'SIGSTOP');
        await waitFor('a new process', () => heard.includes('lost') && heard.at(-1) === 'farewell');
      }
      test.expect(said()).toContain('the engine process has hung, and is killed');
      test.expect(activityOf(kept ?? pid)).toBeUndefined();
      test.expect(await call('history')).toEqual(['set a', 'set farewell']);
    },
  );

  it('are not blamed for a stall of the agent', async (test) => {
    const { call, pid } = await site(test).start({ a: 1 }, { seconds: 0 });
    const answer = call('pid');
    // Longer than a hung process is borne with.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10_000);
    expect([await answer, await call('pid')]).toEqual([pid, pid]);
  });
});
