// What clients in the field send, though the RFCs spell it otherwise.
import { expect, it } from 'vitest';
import { NETCONF, textsOf } from '../support/netconf-client.js';
import { useShop } from './netconf/shop.js';

const t = useShop();
const SHOP = '/restconf/data/shop:shop';

it('takes an operation in no namespace inside a prefixed envelope', async () => {
  const send = (operation: string) => {
    t.a.send(`<nc:rpc xmlns:nc="${NETCONF}" message-id="1">${operation}</nc:rpc>`);
    return t.a.receive();
  };
  const target = '<target><candidate/></target>';
  const own = [`<lock>${target}</lock>`, '<discard-changes/>', '<commit/>'];
  for (const operation of [...own, `<unlock>${target}</unlock>`]) {
    expect(await send(operation)).toContain('<ok/>');
  }
  expect(await send('<get-schema><identifier>shop</identifier></get-schema>')).toContain(
    'module shop',
  );
  expect(textsOf(await send('<sweep/>'), 'error-message')).toEqual([
    'No running adapter implements "shop:sweep".',
  ]);
  expect(await send('<lock xmlns="urn:other"/>')).toContain('There is no operation');
});

it('takes one entry without its array in every RESTCONF write', async () => {
  const client = t.agent.restconf();
  const long = 'n'.repeat(300_000);
  const edit = {
    ...{ 'edit-id': '1', operation: 'create', target: '/item=d' },
    value: { 'shop:item': { name: 'd' } },
  };
  const replies = [
    await client.put(`${SHOP}/item=a`, { 'shop:item': { name: 'a', note: long } }),
    await client.post(SHOP, { 'shop:item': { name: 'b' } }),
    await client.patch(`${SHOP}/item=b`, { 'shop:item': { name: 'b', code: 2 } }),
    await client.patch(SHOP, { 'shop:shop': { item: { name: 'c' }, tag: 't' } }),
    await client.send('PATCH', SHOP, {
      headers: { 'content-type': 'application/yang-patch+json' },
      body: { 'ietf-yang-patch:yang-patch': { 'patch-id': 'p', edit } },
    }),
    await client.put(`${SHOP}/item=a`, { 'shop:item': { name: 'other' } }),
    await client.post(SHOP, { 'shop:item': {} }),
  ];
  expect(replies.map(({ status }) => status)).toEqual([201, 201, 204, 204, 200, 400, 400]);
  expect((await client.get(SHOP)).json['shop:shop']).toEqual({
    tag: ['t'],
    item: [{ name: 'a', note: long }, { name: 'b', code: 2 }, { name: 'c' }, { name: 'd' }],
  });
});
