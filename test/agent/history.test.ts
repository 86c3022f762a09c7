import { afterAll, beforeAll, expect, it } from 'vitest';
import { startAgent, type TestAgent } from '../support/agent.js';
import type { RestconfClient } from '../support/restconf-client.js';
import { SHOP } from '../support/shop.js';

const HISTORY = 'xmlns="urn:yangway:history"';
let agent: TestAgent;
let admin: RestconfClient;
const call = (name: string, input?: object, client = admin) =>
  client.call(`yangway-history:${name}`, input);
const FIRST = { name: 'corner', queue: [1, 2, 3], item: [{ name: 'a/b', price: '1' }] };

beforeAll(async () => {
  agent = await startAgent({ yang: [SHOP] });
  await agent.addUser('bob');
  await agent.restconf().put('shop:shop', { 'shop:shop': FIRST });
  const queue = [3, 1, 2].map((value) => `<queue>${value}</queue>`).join('');
  await (
    await agent.netconf()
  ).editConfig(
    `<shop xmlns="urn:example:shop" nc:operation="replace"><name>mall</name>${queue}<item><name>tea</name></item></shop>`,
  );
  await agent.restart();
  admin = agent.restconf();
});
afterAll(() => agent.stop());

it('lists who committed when and how, newest first', async () => {
  const time = expect.stringMatching(/^\d{4}-\d\d-\d\dT/);
  expect(await call('list-commits')).toEqual({
    commit: [
      { id: '2', time, user: 'admin', protocol: 'netconf' },
      { id: '1', time, user: 'admin', protocol: 'restconf' },
    ],
    more: false,
  });
  expect(await call('list-commits', { limit: 1 })).toMatchObject({
    commit: [{ id: '2' }],
    more: true,
  });
});

it('shows the diff of any kept commit', async () => {
  expect((await call('show-commit', { id: '1' })).change).toEqual([
    { operation: 'create', target: '/shop:shop', after: { 'shop:shop': FIRST } },
  ]);
  expect((await call('show-commit')).change).toEqual([
    {
      operation: 'update',
      target: '/shop:shop/name',
      before: { 'shop:name': 'corner' },
      after: { 'shop:name': 'mall' },
    },
    { operation: 'move', target: '/shop:shop/queue=3', where: 'first' },
    { operation: 'delete', target: '/shop:shop/item=a%2Fb', before: { 'shop:item': FIRST.item } },
    {
      operation: 'create',
      target: '/shop:shop/item=tea',
      after: { 'shop:item': [{ name: 'tea' }] },
    },
  ]);
  expect(await call('show-commit', { offset: 2, limit: 1 })).toMatchObject({
    change: [{ operation: 'delete' }],
    more: true,
  });
  await expect(call('show-commit', { id: '9' })).rejects.toThrow(
    'There is no commit 9: the history keeps commits 1 to 2.',
  );
});

it('compares the candidate with running', async () => {
  const client = await agent.netconf();
  await client.editConfig('<motto xmlns="urn:example:shop">open</motto>', 'candidate');
  expect(await client.rpc(`<compare-candidate ${HISTORY}/>`)).toBe(
    `<change ${HISTORY}><operation>create</operation><target>/shop:motto</target>` +
      `<after><motto xmlns="urn:example:shop">open</motto></after></change><more ${HISTORY}>false</more>`,
  );
  await client.rpc('<discard-changes/>');
});

it('rolls back as a commit of its own', async () => {
  expect(await call('rollback', { id: '1' })).toEqual({ id: '3' });
  expect((await admin.get('shop:shop')).json).toEqual({ 'shop:shop': FIRST });
  expect(await call('show-commit')).toMatchObject({ id: '3', comment: 'Back to commit 1' });
  expect(await call('rollback', { id: '1' })).toBeUndefined();
});

it('shows and rolls back only what the user has the right to', async () => {
  const rule = { name: 'items', path: '/shop:shop/item', 'access-operations': '*', action: 'deny' };
  const nacm = {
    groups: { group: [{ name: 'staff', 'user-name': ['bob'] }] },
    'rule-list': [{ name: 'staff', group: ['staff'], rule: [rule] }],
  };
  await admin.put('ietf-netconf-acm:nacm', { 'ietf-netconf-acm:nacm': nacm });
  const bob = agent.restconf('bob');
  const shown = await Promise.all(
    ['1', '2', '3', '4'].map((id) => call('show-commit', { id }, bob)),
  );
  expect(JSON.stringify(shown)).toContain('corner');
  expect(JSON.stringify(shown)).not.toMatch(/item|tea|nacm/);
  await expect(call('rollback', { id: '2' }, bob)).rejects.toThrow('access-denied');
});
