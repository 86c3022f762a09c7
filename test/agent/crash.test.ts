import { spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it, onTestFinished } from 'vitest';
import { agentForTest } from '../support/agent-for-test.js';
import { type AgentSetup, TestAgent } from '../support/agent.js';
import { describeNeeding } from '../support/describe-needing.js';
import { root } from '../support/needs.js';
import type { RpcError } from '../support/netconf-client.js';
import { scratchFolder } from '../support/scratch.js';

const LEDGER = `module ledger {
  yang-version 1.1; namespace "urn:example:ledger"; prefix l;
  container ledger {
    list row {
      key "writer part";
      leaf writer { type uint8; } leaf part { type uint16; } leaf count { type uint32; }
      leaf note { type string; }
    }
  }
}`;
const PARTS = 40;

const ledgerAgent = (setup?: AgentSetup) => agentForTest({ yang: [LEDGER], ...setup });

/** One commit that touches many records. */
function rows(writer: number, count: number, note = '') {
  const row = (part: number) =>
    `<row><writer>${writer}</writer><part>${part}</part><count>${count}</count><note>${note}</note></row>`;
  return `<ledger xmlns="urn:example:ledger">${Array.from({ length: PARTS }, (_, part) => row(part)).join('')}</ledger>`;
}

async function countsOf(agent: TestAgent, writer: number) {
  const client = await agent.netconf();
  const data = await client.getConfig(
    `<ledger xmlns="urn:example:ledger"><row><writer>${writer}</writer></row></ledger>`,
  );
  await client.close();
  return Array.from(data.matchAll(/<count>(\d+)</g), ([, count]) => Number(count));
}

it('keeps every acknowledged commit, and none in part, through SIGKILL under concurrent writers', async () => {
  const agent = await ledgerAgent({ args: ['--limit', 'history-commits=5'] });
  const acknowledged = [0, 0, 0];
  const moments = fc.sample(fc.tuple(fc.integer({ min: 1, max: 12 }), fc.noBias(fc.nat(3000))), {
    seed: 5,
    numRuns: 10,
  });
  await Promise.all(
    acknowledged.map(async (_, writer) => (await agent.netconf()).editConfig(rows(writer, 0))),
  );

  for (const [commits, microseconds] of moments) {
    const clients = await Promise.all(acknowledged.map(() => agent.netconf()));
    let left = commits;
    const writers = clients.map(async (client, writer) => {
      for (let round = 0; round < 10_000; round++) {
        await client.editConfig(rows(writer, acknowledged[writer]! + 1));
        acknowledged[writer]!++;
        if (--left !== 0) continue;
        // The other writers' commits are under way, so this picks a moment inside one of them.
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, microseconds / 1000);
        await agent.kill('SIGKILL');
      }
    });
    for (const ending of await Promise.allSettled(writers)) {
      expect(ending).toMatchObject({ reason: { message: 'The NETCONF session has ended.' } });
    }

    await agent.restart();
    for (const [writer, last] of acknowledged.entries()) {
      const counts = await countsOf(agent, writer);
      expect([last, last + 1]).toContain(counts[0]);
      expect(counts).toEqual(Array(PARTS).fill(counts[0]));
      acknowledged[writer] = counts[0]!;
    }
    const { commit } = await agent.restconf().call('yangway-history:list-commits', { limit: 1 });
    expect(Number(commit[0].id)).toBe(acknowledged.reduce((sum, count) => sum + count + 1, 0));
  }
}, 600_000);

it('rolls back a confirmed commit that a crash left pending', async () => {
  const agent = await ledgerAgent();
  const client = await agent.netconf();
  await client.editConfig(rows(0, 1));
  await client.editConfig(rows(0, 2), 'candidate');
  await client.rpc('<commit><confirmed/><persist>token</persist></commit>');
  await agent.kill('SIGKILL');
  await agent.start();
  expect(await countsOf(agent, 0)).toEqual(Array(PARTS).fill(1));
});

it('refuses a second agent on the same state directory', async () => {
  const first = await ledgerAgent();
  const client = await first.netconf();
  const second = new TestAgent({ stateDir: first.stateDir });
  onTestFinished(() => second.stop());
  await expect(second.start()).rejects.toMatchObject({
    status: 2,
    stderr: `error: Another yangway (process ${first.pid}) is using ${first.stateDir}: stop it, or choose another --state-dir.\n`,
  });
  await client.editConfig(rows(0, 1));
});

describeNeeding([root], 'a full disk', () => {
  const ENGINE = `export default { name: 'engine', config: ['/ledger:ledger/row'], start() {
    const rows = new Map();
    return {
      apply(changes) { for (const { keys, after } of changes.of('/ledger:ledger/row')) rows.set(keys.join(), after); },
      state: { '/ledger:ledger/row': () => [...rows.values()].filter(Boolean) },
    };
  } };`;

  it('fails the commit cleanly, engines included, and recovers when there is room', async () => {
    const folder = scratchFolder();
    const [disk, adapter] = [scratchFolder(), join(folder, 'engine.mjs')];
    writeFileSync(adapter, ENGINE);
    // The small file system exists only in a mount namespace of the agent's own.
    const mount =
      'cp -a "$1/." "$2" && mount -t tmpfs -o size=4m none "$1" && cp -a "$2/." "$1" && shift 2 && exec "$@"';
    const prefix = ['unshare', '--mount', 'sh', '-c', mount, 'sh', disk, join(folder, 'users')];
    const agent = await ledgerAgent({ stateDir: disk, prefix, args: ['--adapter', adapter] });
    const client = await agent.netconf();
    await client.editConfig(rows(0, 1));

    const ballast = `/proc/${agent.pid}/root${disk}/ballast`;
    spawnSync('dd', ['if=/dev/zero', `of=${ballast}`, 'bs=4096', 'count=1024']);
    const large = rows(1, 1, 'x'.repeat(5000));
    const error: RpcError = await client.editConfig(large).then(
      () => expect.unreachable(),
      (thrown) => thrown,
    );
    expect([error.tag, error.message]).toEqual([
      'resource-denied',
      expect.stringMatching(/could not be stored.*No space left/),
    ]);
    expect(await countsOf(agent, 1)).toEqual([]);
    expect(
      await client.getData(
        'operational',
        '<subtree-filter><ledger xmlns="urn:example:ledger"/></subtree-filter>',
      ),
    ).not.toContain('<writer>1<');

    rmSync(ballast);
    await client.editConfig(large);
    expect([await countsOf(agent, 0), await countsOf(agent, 1)]).toEqual([
      Array(PARTS).fill(1),
      Array(PARTS).fill(1),
    ]);
  });
});
