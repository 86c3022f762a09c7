// A configuration that fits in a small heap once, and not several times over.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { agentForTest } from '../../support/agent-for-test.js';
import { CLI } from '../../support/needs.js';
import { scratchFile } from '../../support/scratch.js';

const revision = (type: string) => `module m { yang-version 1.1; namespace "urn:m"; prefix m;
  container c { list l { key k; leaf k { type string; } leaf v { type ${type}; }
    leaf note { type string; } } } }`;
/** The test holds from 92 to 128 at least. Near either end, the moment of a collection decides. */
const HEAP_MIB = 110;
const SMALL_HEAP = `NODE_OPTIONS=--max-old-space-size=${HEAP_MIB}`;

it('upgrades in the heap that it ran in, and aborts for no conversion that needs more', async () => {
  const agent = await agentForTest({ yang: [revision('uint32')] });
  await agent.addUser('reader');
  const l = Array.from({ length: 100_000 }, (_, v) => ({ k: `entry-${v}`, v }));
  expect((await agent.restconf().put('m:c', { 'm:c': { l } })).status).toBe(201);

  await agent.restart({ prefix: ['env', SMALL_HEAP] });
  // In each entry, it would take 400 MB.
  const fill = [{ fill: '/m:c/l/note', value: 'x'.repeat(4000) }];
  const args = ['--migrate', scratchFile('fill.json', JSON.stringify(fill))];
  const dryRun = (...more: string[]) => {
    const command = [process.execPath, CLI, 'upgrade', '--dry-run', '--state-dir', agent.stateDir];
    const yang = ['--yang', scratchFile('m.yang', revision('uint64'))];
    return spawnSync('env', [SMALL_HEAP, ...command, ...yang, ...more], { encoding: 'utf8' });
  };
  const refusal = {
    status: 2,
    stderr: expect.stringContaining(`--max-old-space-size=${3 * HEAP_MIB}`),
  };
  expect(dryRun(...args)).toMatchObject(refusal);
  await expect(agent.restart({ yang: [revision('uint64')], args })).rejects.toMatchObject(refusal);

  expect(dryRun()).toMatchObject({ status: 0, stdout: expect.stringContaining('100000 changed') });
  await agent.start({ args: [] });
  const copy = readFileSync(join(agent.stateDir, 'running-before-commit-2.json'), 'utf8');
  expect(JSON.parse(copy)['m:c'].l).toHaveLength(l.length);

  const reader = agent.restconf('reader');
  const { commit } = await reader.call('yangway-history:list-commits');
  expect(commit).toEqual([{ id: '2' }, { id: '1' }]);
  for (const [client, rpc] of [
    [reader, 'show-commit'],
    [agent.restconf(), 'rollback'],
  ] as const) {
    await expect(client.call(`yangway-history:${rpc}`, { id: '1' })).rejects.toThrow(
      'resource-denied',
    );
  }
  expect((await reader.get('m:c/l=entry-7/v')).json).toEqual({ 'm:v': '7' });
}, 300_000);
