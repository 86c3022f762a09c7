import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { agentForTest } from '../../support/agent-for-test.js';
import type { TestAgent } from '../../support/agent.js';
import { runCli } from '../../support/cli.js';
import { scratchFolder } from '../../support/scratch.js';
import { SHOP } from '../../support/shop.js';

const DATA = {
  'shop:shop': { name: 'corner', queue: [3, 1], item: [{ name: 'tea', price: '9' }] },
};

const yangway = ({ stateDir }: Pick<TestAgent, 'stateDir'>, args: string[], input?: string) =>
  runCli([...args, '--state-dir', stateDir], { input });

const configOf = async (agent: TestAgent) =>
  (await agent.restconf().get('?content=config')).json['ietf-restconf:data'];

it('exports from a running agent, and imports into an empty state directory', async () => {
  const source = await agentForTest({ yang: [SHOP] });
  await source.restconf().put('shop:shop', DATA);
  const { stdout } = yangway(source, ['export']);
  expect(JSON.parse(stdout)).toEqual(DATA);

  const module = ['--yang', join(source.folder, 'shop.yang')];
  expect(yangway(source, ['import', ...module, '-'], stdout)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Another yangway'),
  });
  const stateDir = join(scratchFolder(), 'new');
  expect(yangway({ stateDir }, ['import', ...module, '-'], stdout)).toMatchObject({
    status: 0,
    stderr: '',
  });
  expect(await configOf(await agentForTest({ yang: [SHOP], stateDir }))).toEqual(DATA);
});

it('imports nothing of an invalid file, and a valid one as a commit that can be rolled back', async () => {
  const agent = await agentForTest({ yang: [SHOP] });
  await agent.restconf().put('shop:shop', DATA);
  await agent.kill('SIGTERM');
  const command = ['import', '--yang', join(agent.folder, 'shop.yang'), '-'];
  expect(yangway(agent, command, '{"shop:motto": "a", "shop:moto": "b"}').status).toBe(1);
  expect(JSON.parse(yangway(agent, ['export']).stdout)).toEqual(DATA);

  expect(yangway(agent, command, '<motto xmlns="urn:example:shop">open</motto>').status).toBe(0);
  await agent.start();
  expect(await configOf(agent)).toEqual({ 'shop:motto': 'open' });
  await agent.restconf().call('yangway-history:rollback', { id: '1' });
  expect(await configOf(agent)).toEqual(DATA);
});

it('names data whose module is not loaded, and the way out that it names works', async () => {
  const agent = await agentForTest({ yang: [SHOP] });
  await agent.restconf().put('shop:shop', DATA);
  await expect(agent.restart({ yang: [] })).rejects.toThrow(
    /\/shop:shop: .*"shop"[^]*yangway export/,
  );
  expect(JSON.parse(yangway(agent, ['export']).stdout)).toEqual(DATA);

  const { status, stderr } = yangway(agent, ['import', '-'], '{}');
  const kept = /kept in (\S+)\.$/m.exec(stderr)![1]!;
  expect([status, JSON.parse(readFileSync(kept, 'utf8'))]).toEqual([0, DATA]);
  await agent.start();
  await expect(agent.restconf().call('yangway-history:rollback', { id: '1' })).rejects.toThrow(
    'Commit 2 cannot be undone',
  );
});
