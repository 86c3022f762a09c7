import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startAgent, type TestAgent } from '../../support/agent.js';
import { type NetconfClient, textsOf } from '../../support/netconf-client.js';
import type { RestconfClient } from '../../support/restconf-client.js';
import { deny, guestRules, permit, SITE, site, siteXml } from '../../support/site.js';

const PORT = '/site:site/port';
let agent: TestAgent;
let admin: RestconfClient;
let netconf: NetconfClient;
let restconf: RestconfClient;

beforeAll(async () => {
  agent = await startAgent({ yang: [SITE] });
  await agent.addUser('guest');
  admin = agent.restconf();
  const port = [
    { name: 'guest', mtu: 1 },
    { name: 'hidden', label: 'classified' },
    { name: 'open', mtu: 1 },
  ];
  const rules = guestRules([
    deny(`${PORT}[name='hidden']`),
    deny(`${PORT}[name='open']/reset`, 'exec'),
    permit(`${PORT}[name=$USER]`),
    { 'module-name': 'ietf-netconf', 'rpc-name': 'lock', action: 'deny' },
    { 'rpc-name': 'reboot', action: 'deny' },
  ]);
  const response = await admin.patch('', { 'ietf-restconf:data': { ...site({ port }), ...rules } });
  expect(response.status).toBe(204);
  restconf = agent.restconf('guest');
  netconf = await agent.netconf('guest');
});
afterAll(async () => {
  await netconf?.close();
  await agent?.stop();
});

describe('over NETCONF', () => {
  it('no read shows or finds a hidden node', async () => {
    const replies = [
      await netconf.get(),
      await netconf.getConfig(undefined, 'candidate'),
      await netconf.getData('operational', '<with-origin/>'),
    ];
    for (const reply of replies) {
      expect(reply).toContain('<name>open</name>');
      expect(reply).not.toMatch(/classified|for-guests/);
    }
    const select = `<filter type="xpath" xmlns:s="urn:example:site" select="/s:site[s:port/s:label='classified']"/>`;
    expect(await netconf.data(`<get>${select}</get>`)).toBe('');
  });

  it('a write needs its right, and the log names the rule', async () => {
    await netconf.editConfig(siteXml('<port><name>guest</name><mtu>2</mtu></port>'));
    const both =
      '<port><name>guest</name><mtu>3</mtu></port><port><name>hidden</name><mtu>3</mtu></port>';
    await expect(netconf.editConfig(siteXml(both))).rejects.toMatchObject({ tag: 'access-denied' });
    expect(
      textsOf(await netconf.getConfig(siteXml('<port><name>guest</name></port>')), 'mtu'),
    ).toEqual(['2']);
    await expect
      .poll(() => agent.log())
      .toMatch(/access denied.*for-guests.*r0|for-guests.*r0.*access denied/);
  });

  it.each([
    '<lock><target><running/></target></lock>',
    '<kill-session><session-id>99</session-id></kill-session>',
    '<reboot xmlns="urn:example:site"/>',
    `<action xmlns="urn:ietf:params:xml:ns:yang:1">${siteXml('<port><name>open</name><reset/></port>')}</action>`,
    '<kill-subscription xmlns="urn:ietf:params:xml:ns:yang:ietf-subscribed-notifications"><id>1</id></kill-subscription>',
  ])('%s is denied', async (operation) => {
    expect((await netconf.refusal(operation)).tag).toBe('access-denied');
  });

  it("a rule's path is read back with its prefixes", async () => {
    const client = await agent.netconf();
    const reply = await client.getConfig(
      '<nacm xmlns="urn:ietf:params:xml:ns:yang:ietf-netconf-acm"/>',
    );
    await client.close();
    expect(reply).toContain('<path xmlns:s="urn:example:site">/s:site/s:port[s:name=$USER]</path>');
  });
});

describe('over RESTCONF', () => {
  it('a hidden entry looks like one that is not there', async () => {
    for (const method of ['GET', 'HEAD']) {
      const [hidden, absent] = await Promise.all(
        ['hidden', 'absent'].map((name) => restconf.send(method, `site:site/port=${name}`)),
      );
      expect([hidden.status, hidden.text]).toEqual([
        404,
        absent.text.replaceAll('absent', 'hidden'),
      ]);
    }
  });

  it('no write tells whether a hidden node exists', async () => {
    const answers = async (leaf: string, value: unknown) => {
      const [target, body] = [`site:site/port=hidden/${leaf}`, { [`site:${leaf}`]: value }];
      return [
        await restconf.put(target, body),
        await restconf.patch(target, body),
        await restconf.delete(target),
        await restconf.post('site:site/port=hidden', body),
        await restconf.send('PUT', target, { body, headers: { 'if-match': '*' } }),
        await restconf.send('PUT', target, { body, headers: { 'if-none-match': '*' } }),
      ].map(({ status }) => status);
    };
    expect(await answers('label', 'classified')).toEqual(await answers('mtu', 1));
  });

  it('writes and operations need their rights', async () => {
    expect((await restconf.put('site:site/port=guest/mtu', { 'site:mtu': 5 })).status).toBe(204);
    const refused = [
      await restconf.put('site:site/port=open/mtu', { 'site:mtu': 5 }),
      await restconf.post('/restconf/operations/site:reboot'),
      await restconf.post('site:site/port=open/reset'),
    ];
    for (const { status, error } of refused)
      expect([status, error['error-tag']]).toEqual([403, 'access-denied']);
  });

  it('the history shows only what may be read', async () => {
    const commit = JSON.stringify(await restconf.call('yangway-history:show-commit', { id: '1' }));
    expect(commit).toContain('open');
    expect(commit).not.toMatch(/hidden|classified|for-guests/);
  });
});

it('a new rule binds a session that is open', async () => {
  const rule = { 'ietf-netconf-acm:rule': [{ name: 'closed', ...deny('/site:site') }] };
  const response = await admin.post(
    'ietf-netconf-acm:nacm/rule-list=for-guests?insert=first',
    rule,
  );
  expect(response.status).toBe(201);
  expect(await netconf.getConfig()).toBe('');
  expect((await restconf.get('site:site')).status).toBe(404);
});
