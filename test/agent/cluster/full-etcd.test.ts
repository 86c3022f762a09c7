import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { Etcd3 } from 'etcd3';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { Child } from '../../rig/child.js';
import { ETCD, startEtcd } from '../../rig/etcd.js';
import { Rig } from '../../rig/rig.js';
import { waitFor } from '../../rig/wait.js';
import { startAgent, type TestAgent } from '../../support/agent.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { CLI } from '../../support/needs.js';

const LEDGER = `module ledger {
  yang-version 1.1; namespace "urn:example:ledger"; prefix l;
  container ledger { leaf note { type string; } list entry { key id; leaf id { type uint32; } leaf text { type string; } } }
  container probe { config false; leaf term { type uint32; } }
  rpc poke;
}`;
const ADAPTER = join(import.meta.dirname, 'fixtures/term-adapter.js');
const MIB = 2 ** 20;
const noise = (length: number) => randomBytes((length * 3) / 4).toString('base64');

const read = async (agent: TestAgent, path: string) =>
  Object.values((await agent.restconf().get(path)).json)[0] as never;
const note = (agent: TestAgent, text: string) =>
  agent.restconf().put('ledger:ledger/note', { 'ledger:note': text });

describeNeeding([ETCD], "agents and etcd's quota", () => {
  const rig = new Rig();
  afterAll(() => rig.close());

  async function cluster(quota: number) {
    const { url, members } = await startEtcd(rig, {
      members: 1,
      args: ['--quota-backend-bytes', `${quota}`],
    });
    // A client that was refused for want of space stops calling, so each use has a new one.
    const raw = () => {
      const client = new Etcd3({ hosts: members[0]!.endpoint });
      onTestFinished(() => client.close());
      return client;
    };
    return {
      empty: () => raw().delete().prefix('/other/').exec(),
      alarms: async () => (await raw().maintenance.alarm({ action: 'Get' })).alarms,
      free: () => new Child([process.execPath, CLI, 'store', 'free', '--store', url]).output(),
      async agent(...args: string[]) {
        const agent = await startAgent({
          yang: [LEDGER],
          args: ['--store', url, '--adapter', ADAPTER, ...args],
        });
        onTestFinished(() => agent.stop());
        return agent;
      },
      /** As another program would. */
      async fill() {
        const client = raw();
        const put = (at: number) =>
          client
            .put(`/other/${at}`)
            .value(noise(100_000))
            .then(Boolean, () => false);
        for (let at = 0; at < 1000 && (await put(at)); at++);
      },
    };
  }
  const STEADY = ['--limit', 'lease-seconds=600'];

  it('takes commits of several times the quota', async () => {
    const etcd = await cluster(12 * MIB);
    const agent = await etcd.agent(...STEADY);
    for (let round = 0; round < 60; round++)
      expect((await note(agent, noise(400_000))).status).toBeLessThan(300);
    expect(await etcd.alarms()).toEqual([]);
  });

  it('refuses to add before etcd is full, and takes the deletes that make room', async () => {
    const etcd = await cluster(8 * MIB);
    const client = (await etcd.agent(...STEADY)).restconf();
    const add = (id: number) =>
      client.put(`ledger:ledger/entry=${id}`, { 'ledger:entry': [{ id, text: noise(400_000) }] });
    let added = 0;
    while (added < 40 && (await add(added)).status === 201) added++;
    expect(added).toBeGreaterThan(5);
    expect((await add(added)).error).toMatchObject({
      'error-tag': 'resource-denied',
      'error-message': expect.stringContaining('of its 8.0 MiB'),
    });
    for (let id = 0; id < 4; id++)
      expect((await client.delete(`ledger:ledger/entry=${id}`)).status).toBe(204);
    expect((await add(0)).status).toBe(201);
    expect(await etcd.alarms()).toEqual([]);
  });

  it('stops short of the alarm when nobody compacts', async () => {
    const etcd = await cluster(8 * MIB);
    const agent = await etcd.agent(...STEADY, '--no-store-compaction');
    for (let round = 0; round < 40 && (await note(agent, noise(400_000))).status < 300; round++);
    expect((await note(agent, noise(400_000))).error['error-message']).toContain('Compact it');
    expect(await etcd.alarms()).toEqual([]);
    await etcd.free();
    expect((await note(agent, noise(400_000))).status).toBe(204);
  });

  it('elects a leader while etcd is full, which undoes, runs its adapters, and writes once it is freed', async () => {
    const etcd = await cluster(2 * MIB);
    const flags = ['--no-store-compaction', '--limit', 'lease-seconds=5'];
    const [first, second] = [await etcd.agent(...flags), await etcd.agent(...flags)];
    const termOf = (agent: TestAgent) =>
      read(agent, 'ledger:probe/term').then((term) => (typeof term === 'number' ? term : 0));
    await note(first, 'confirmed');
    const session = await first.netconf();
    await session.editConfig(
      '<ledger xmlns="urn:example:ledger"><note>pending</note></ledger>',
      'candidate',
    );
    await session.rpc('<commit><confirmed/><persist>token</persist></commit>');
    // The alarm goes by the size of the file, which may still have holes that `free` would win back.
    const fillAndFree = () => etcd.fill().then(etcd.free).catch(String);
    await expect.poll(fillAndFree, { timeout: 90_000 }).toContain('etcd is still full');

    await first.restart();
    await expect.poll(() => termOf(second)).toBe(2);
    expect(await read(second, 'ledger:ledger/note')).toBe('confirmed');
    expect((await note(second, 'x')).error['error-message']).toContain('yangway store free');
    expect((await second.restconf().get('/readyz')).status).toBe(503);
    expect(await read(first, 'yangway-agent:agent/cluster')).toMatchObject({
      role: 'standby',
      fault: expect.stringContaining('etcd is full'),
    });
    await second.kill();
    await waitFor('the next spare term', async () => (await termOf(first)) === 3);

    await etcd.empty();
    await etcd.free();
    await expect.poll(async () => (await first.restconf().get('/readyz')).status).toBe(200);
    expect(await termOf(first)).toBe(3);
    await second.start();
    expect(await read(second, 'ledger:ledger/note')).toBe('confirmed');
    expect((await note(first, 'after')).status).toBe(204);
  });

  it('clears the alarm by itself where only old revisions are in the way', async () => {
    const etcd = await cluster(2 * MIB);
    const agent = await etcd.agent(...STEADY);
    await agent.kill('SIGTERM');
    await etcd.fill();
    await etcd.empty();
    expect(await etcd.alarms()).toHaveLength(1);
    await agent.start();
    expect((await note(agent, 'again')).status).toBe(201);
  });
});
