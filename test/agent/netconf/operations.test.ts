import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { type AdapterContext, defineAdapter } from '../../../adapters/index.js';
import { createAgent } from '../../../agent/create-agent.js';
import { NetconfClient } from '../../support/netconf-client.js';
import { recordingLog } from '../../support/recording-log.js';
import { item, SHOP, SHOP_FILE, shop } from './shop.js';

let client: NetconfClient;
let context: AdapterContext;

const shopkeeper = defineAdapter({
  name: 'shopkeeper',
  config: ['/shop:shop/item'],
  start(given) {
    context = given;
    return {
      state: {
        '/shop:shop/item': () => [
          { name: 'nail', stock: 7 },
          { name: 'screw', stock: 9 },
        ],
      },
      operations: {
        '/shop:commit': ({ promise }) => ({ answer: `<${promise}>` }),
        '/shop:sweep': () => {},
        '/shop:shop/item/order': ({ count }, { keys }) => ({ receipt: `${count} ${keys[0]}` }),
      },
    };
  },
});

beforeAll(async () => {
  const stateDir = mkdtempSync(join(tmpdir(), 'yangway-'));
  const agent = await createAgent({
    stateDir,
    yang: [SHOP_FILE],
    netconfPort: 0,
    restconfPort: 0,
    adapters: 'none',
    extraAdapters: [shopkeeper],
    log: recordingLog(),
  });
  const password = readFileSync(agent.adminPasswordFile!, 'utf8').trim();
  client = await NetconfClient.connect({ port: agent.netconfPort, username: 'admin', password });
  await client.editConfig(shop(item('nail', '<code>1</code>') + item('screw', '<code>2</code>')));
  return async () => {
    await agent.close();
    await client.closed;
    rmSync(stateDir, { recursive: true });
  };
});

const action = (content: string) =>
  `<action xmlns="urn:ietf:params:xml:ns:yang:1">${content}</action>`;
const order = (name: string, input = '<count>3</count>') =>
  action(shop(item(name, `<order>${input}</order>`)));

describe("a module's operations", () => {
  it('runs an RPC, even one that is named like an operation of NETCONF', async () => {
    expect(await client.rpc(`<commit xmlns="${SHOP}"/>`)).toBe(
      `<answer xmlns="${SHOP}">&lt;soon&gt;</answer>`,
    );
  });

  it('answers ok where there is no output', async () => {
    expect(await client.rpc(`<sweep xmlns="${SHOP}"/>`)).toBe('<ok/>');
  });

  it('runs an action on an entry', async () => {
    expect(await client.rpc(order('nail'))).toBe(`<receipt xmlns="${SHOP}">3 nail</receipt>`);
  });

  it.each([
    ['an entry that is not there', order('bolt'), 'data-missing'],
    ['no key', action(shop('<item><order><count>1</count></order></item>')), 'missing-element'],
    ['no action', action(shop(item('nail'))), 'missing-element'],
    ['a bad value', order('nail', '<count>300</count>'), 'invalid-value'],
    ['a missing parameter', order('nail', ''), 'missing-element'],
    [
      'an RPC',
      action('<close-session xmlns="urn:ietf:params:xml:ns:netconf:base:1.0"/>'),
      'bad-element',
    ],
  ])('refuses an action with %s', async (_, request, tag) => {
    expect((await client.refusal(request)).tag).toBe(tag);
  });
});

describe("an adapter's state and events", () => {
  it('selects state by a filter that matches on configuration', async () => {
    expect(await client.get(shop('<item><code>2</code><stock/></item>'))).toBe(
      shop(item('screw', '<code>2</code><stock>9</stock>')),
    );
  });

  it('sends a notification inside its entry (RFC 7950 7.16.2)', async () => {
    await client.subscribe();
    context.notify('/shop:shop/item/sold-out', {}, 'nail');
    expect(await client.notification()).toContain(shop(item('nail', '<sold-out/>')));
  });
});
