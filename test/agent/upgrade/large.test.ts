// A configuration that fits in a small heap once, and not several times over.
import { expect, it } from 'vitest';
import { agentForTest } from '../../support/agent-for-test.js';

const revision = (type: string) => `module m { yang-version 1.1; namespace "urn:m"; prefix m;
  container c { list l { key k; leaf k { type string; } leaf v { type ${type}; } } } }`;
const heapOf = (mib: number) => ['env', `NODE_OPTIONS=--max-old-space-size=${mib}`];

it('refuses to go back across an upgrade where that takes more than the heap holds', async () => {
  const agent = await agentForTest({ yang: [revision('uint32')] });
  await agent.addUser('reader');
  const l = Array.from({ length: 100_000 }, (_, v) => ({ k: `entry-${v}`, v }));
  expect((await agent.restconf().put('m:c', { 'm:c': { l } })).status).toBe(201);

  await agent.restart({ yang: [revision('uint64')] });
  await agent.restart({ prefix: heapOf(80) });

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
