import { afterAll, beforeAll, expect, it } from 'vitest';
import type { Backend } from '../../../../adapters/bfd/backends/backend.js';
import { engineBackend } from '../../../../adapters/bfd/backends/built-in.js';
import { BfdClient } from '../../../../adapters/bfd/clients/client.js';
import { pathKey, type SessionSpec } from '../../../../adapters/bfd/spec.js';
import { createServices } from '../../../../adapters/runtime/engine/engine.js';
import { enginePid } from '../../../rig/engine.js';
import { enter } from '../../../rig/enter.js';
import { Rig, RIG_NEEDS } from '../../../rig/rig.js';
import { waitFor } from '../../../rig/wait.js';
import { describeNeeding } from '../../../support/describe-needing.js';
import { FakeClock } from '../../../support/fake-clock.js';
import { recordingLog } from '../../../support/recording-log.js';

const spec = (source: string, destination: string, more = {}): SessionSpec => ({
  path: { kind: 'multihop', source, destination, txTtl: 64, rxTtl: 64 },
  ...{ multiplier: 100, desiredMinTx: 200_000, requiredMinRx: 200_000 },
  ...more,
});

// Both ends are sessions of the one engine, between two loopback addresses.
describeNeeding(RIG_NEEDS, 'sessions shared with clients (RFC 5882)', () => {
  const rig = new Rig();
  const [near, far] = [spec('127.0.0.2', '127.0.0.3'), spec('127.0.0.3', '127.0.0.2')];
  const heard: object[] = [];
  let backend: Backend, client: BfdClient;
  const status = async ({ path }: SessionSpec) => (await backend.statuses([pathKey(path)]))[0];
  const configure = (key: string, spec?: SessionSpec) =>
    backend.update([[key, spec && { kind: 'session', spec }]]);

  beforeAll(async () => {
    enter(await rig.namespace());
    const host = createServices({
      clock: new FakeClock(),
      random: Math.random,
      log: recordingLog(),
    });
    backend = engineBackend(host, () => undefined);
    client = new BfdClient(host, 'uplinks', (key, liveness) => heard.push({ key, ...liveness }));
    await Promise.all([configure('near', near), configure('far', { ...far, requiredMinRx: 1000 })]);
    await waitFor('the session', async () => (await status(near)).state === 'up');
  });
  afterAll(async () => {
    await Promise.all([client.close(), backend.close()]);
    await rig.close();
  });

  it('joins a session that is Up, at the faster of the two rates', async () => {
    await client.request('k', { ...near, desiredMinTx: 100_000 });
    await expect.poll(() => heard).toEqual([{ key: 'k', state: 'up', failed: false }]);
    await expect
      .poll(() => status(near))
      .toMatchObject({ txInterval: 100_000, clients: ['configuration', 'uplinks'] });
  });

  it('keeps it when the configuration lets go', async () => {
    await configure('near');
    expect(await status(near)).toMatchObject({ clients: ['uplinks'], statistics: { downs: 0 } });
  });

  it('is told Down, and no failure, when the engine dies; and then Up', async () => {
    process.kill(enginePid(process.pid)!, 'SIGKILL');
    await expect.poll(() => heard[1]).toEqual({ key: 'k', state: 'down', failed: false });
    await expect.poll(() => heard.at(-1)).toMatchObject({ state: 'up' });
  });

  it('is told of a failure when packets come with too low a TTL', async () => {
    const path = { ...far.path, txTtl: 63 };
    await configure('far', { ...far, multiplier: 3 });
    await expect.poll(() => status(near)).toMatchObject({ remoteMultiplier: 3 });
    await configure('far', { ...far, multiplier: 3, path });
    await expect.poll(() => heard).toContainEqual({ key: 'k', state: 'down', failed: true });
    await expect.poll(async () => (await backend.dropped()).get('bad-ttl')).toBeGreaterThan(0);
  });

  it("gives a session the configuration's settings, though a client asked first", async () => {
    await configure('near', { ...near, path: { ...near.path, rxTtl: 200 } });
    expect((await status(near)).path).toMatchObject({ rxTtl: 200 });
    await configure('near');
    expect((await status(near)).path).toMatchObject({ rxTtl: 64 });
  });

  it('holds hundreds, most on one source port, and counts what the kernel refuses', async () => {
    const specs = Array.from({ length: 100 }, (_, n) => [`127.0.1.${n + 1}`, `127.0.2.${n + 1}`])
      .flatMap(([a, b]) => [spec(a, b), spec(b, a)])
      .toSpliced(150, 0, spec('127.0.0.2', '192.0.2.9'));
    const keys = specs.map(({ path }) => pathKey(path));
    await backend.update(specs.map((spec, n) => [keys[n], { kind: 'session', spec }]));
    const up = async () => (await backend.statuses(keys)).filter(({ state }) => state === 'up');
    await expect.poll(up, { interval: 200 }).toHaveLength(200);
    // Two of the private ports were taken before.
    expect(new Set((await up()).map(({ sourcePort }) => sourcePort)).size).toBe(126 + 1);
    const { statistics } = await status(specs[150]);
    expect([statistics.sent, statistics.sendFailures > 0]).toEqual([0, true]);
  });

  it('ends it with the last release', async () => {
    await client.release('k');
    expect(await status(near)).toBeUndefined();
    await expect.poll(() => status(far)).toMatchObject({ remoteDiagnostic: 7 });
  });
});
