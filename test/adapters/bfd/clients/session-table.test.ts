import { afterAll, beforeAll, expect, it } from 'vitest';
import { type Lease, sessionTable } from '../../../../adapters/bfd/clients/session-table.js';
import { startBfdEngine } from '../../../../adapters/bfd/engine.js';
import { pathKey, type SessionSpec } from '../../../../adapters/bfd/spec.js';
import { createServices } from '../../../../adapters/runtime/engine/engine.js';
import { SystemClock } from '../../../../adapters/runtime/engine/system-clock.js';
import { enter } from '../../../rig/enter.js';
import { Rig, RIG_NEEDS } from '../../../rig/rig.js';
import { waitFor } from '../../../rig/wait.js';
import { describeNeeding } from '../../../support/describe-needing.js';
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
  const services = createServices({
    clock: new SystemClock(),
    random: Math.random,
    log: recordingLog(),
  });
  let engine: ReturnType<typeof startBfdEngine>, lease: Lease;
  const status = ({ path }: SessionSpec) => engine.calls.statuses([pathKey(path)])[0];
  const configure = (key: string, spec?: SessionSpec) =>
    spec ? engine.set(key, { kind: 'session', spec }) : engine.delete(key);

  beforeAll(async () => {
    enter(await rig.namespace());
    engine = startBfdEngine({ ...services, emit: () => undefined });
    configure('near', near);
    configure('far', { ...far, requiredMinRx: 1000 });
    await waitFor('the session', () => status(near).state === 'up');
  });
  afterAll(async () => {
    await engine.stop();
    await rig.close();
  });

  it('joins a session that is Up, at the faster of the two rates', async () => {
    lease = services.shared(sessionTable).request({
      client: 'uplinks',
      spec: { ...near, desiredMinTx: 100_000 },
      onChange: ({ state, failed }) => heard.push({ state, failed }),
    });
    expect(lease.status().state).toBe('up');
    await expect
      .poll(() => status(near))
      .toMatchObject({ txInterval: 100_000, clients: ['configuration', 'uplinks'] });
  });

  it('keeps it when the configuration lets go', () => {
    configure('near');
    expect(status(near)).toMatchObject({ clients: ['uplinks'], statistics: { downs: 0 } });
  });

  it('is told of a failure when packets come with too low a TTL', async () => {
    const path = { ...far.path, txTtl: 63 };
    configure('far', { ...far, multiplier: 3 });
    await expect.poll(() => status(near)).toMatchObject({ remoteMultiplier: 3 });
    configure('far', { ...far, multiplier: 3, path });
    await expect.poll(() => heard).toContainEqual({ state: 'down', failed: true });
    await expect.poll(() => engine.calls.dropped().get('bad-ttl')).toBeGreaterThan(0);
  });

  it("gives a session the configuration's settings, though a client asked first", () => {
    configure('near', { ...near, path: { ...near.path, rxTtl: 200 } });
    expect(status(near).path).toMatchObject({ rxTtl: 200 });
    configure('near');
    expect(status(near).path).toMatchObject({ rxTtl: 64 });
  });

  it('holds hundreds, most on one source port, and counts what the kernel refuses', async () => {
    const specs = Array.from({ length: 100 }, (_, n) => [`127.0.1.${n + 1}`, `127.0.2.${n + 1}`])
      .flatMap(([a, b]) => [spec(a, b), spec(b, a)])
      .toSpliced(150, 0, spec('127.0.0.2', '192.0.2.9'));
    const keys = specs.map(({ path }) => pathKey(path));
    specs.forEach((spec, n) => configure(keys[n], spec));
    const up = () => engine.calls.statuses(keys).filter(({ state }) => state === 'up');
    await expect.poll(up, { interval: 200 }).toHaveLength(200);
    // Two of the private ports were taken before.
    expect(new Set(up().map(({ sourcePort }) => sourcePort)).size).toBe(126 + 1);
    const { statistics } = status(specs[150]);
    expect([statistics.sent, statistics.sendFailures > 0]).toEqual([0, true]);
  });

  it('ends it with the last release', async () => {
    lease.release();
    expect(status(near)).toBeUndefined();
    await expect.poll(() => status(far)).toMatchObject({ remoteDiagnostic: 7 });
  });
});
