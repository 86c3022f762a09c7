import { describe, expect, it } from 'vitest';
import { agentForTest } from '../../support/agent-for-test.js';
import { NETCONF, NOTIFICATION, textsOf } from '../../support/netconf-client.js';
import { item, named, netconfState, SHOP, SHOP_FILE, shop, useShop } from './shop.js';

const t = useShop({ args: ['--limit', 'backlog-bytes=1000000'] });
const EVENTS = 'urn:ietf:params:xml:ns:yang:ietf-netconf-notifications';
const SN = 'urn:ietf:params:xml:ns:yang:ietf-subscribed-notifications';
const PUSH = 'urn:ietf:params:xml:ns:yang:ietf-yang-push';

const create = (parameters = '') =>
  `<create-subscription xmlns="${NOTIFICATION}">${parameters}</create-subscription>`;
const establish = (parameters = '<stream>NETCONF</stream>') =>
  `<establish-subscription xmlns="${SN}" xmlns:yp="${PUSH}">${parameters}</establish-subscription>`;
const running = (trigger: string) =>
  '<yp:datastore xmlns:ds="urn:ietf:params:xml:ns:yang:ietf-datastores">ds:running</yp:datastore>' +
  `<yp:datastore-xpath-filter xmlns:s="${SHOP}">/s:shop</yp:datastore-xpath-filter>${trigger}`;
const byId = (operation: string, id: string, rest = '', namespace = SN) =>
  `<${operation}-subscription xmlns="${namespace}" xmlns:yp="${PUSH}"><id>${id}</id>${rest}</${operation}-subscription>`;
const idOf = async (request: string) => textsOf(await t.a.rpc(request), 'id')[0]!;

describe('RFC 5277', () => {
  it('interleaves notifications with replies, and counts them', async () => {
    await t.a.subscribe();
    await t.a.editConfig(named('a'));
    const notification = await t.a.notification();
    expect(notification).toMatch(new RegExp(`^<notification xmlns="${NOTIFICATION}"><eventTime>`));
    expect(notification).toContain(`<netconf-config-change xmlns="${EVENTS}">`);
    const own = `<sessions><session><session-id>${t.a.sessionId}</session-id></session></sessions>`;
    expect(textsOf(await t.a.get(netconfState(own)), 'out-notifications')).toEqual(['1']);
  });

  it('tells how each session ended (RFC 6470)', async () => {
    await t.a.subscribe();
    const [killed, dropped] = [await t.agent.netconf(), await t.agent.netconf()];
    const about = ({ sessionId }: { sessionId: number }) =>
      `<username>admin</username><session-id>${sessionId}</session-id><source-host>127.0.0.1</source-host>`;
    expect(await t.a.notification('session-start')).toContain(about(killed));
    await t.b.rpc(`<kill-session><session-id>${killed.sessionId}</session-id></kill-session>`);
    expect(await t.a.notification('session-end')).toContain(
      `${about(killed)}<killed-by>${t.b.sessionId}</killed-by><termination-reason>killed<`,
    );
    dropped.drop();
    expect(await t.a.notification()).toContain(`${about(dropped)}<termination-reason>dropped<`);
    await t.b.close();
    expect(await t.a.notification()).toContain(`${about(t.b)}<termination-reason>closed<`);
  });

  it.each([
    `<filter xmlns="${NETCONF}" type="subtree"><netconf-config-change xmlns="${EVENTS}"/></filter>`,
    `<filter nc:type="xpath" xmlns:e="${EVENTS}" select="/e:netconf-config-change"/>`,
  ])('applies %s', async (filter) => {
    await t.a.subscribe(filter);
    await t.b.close();
    await t.a.editConfig(named('a'));
    expect(await t.a.notification()).toContain('netconf-config-change');
  });

  it('replays, completes, and then takes a new subscription', async () => {
    const start = new Date().toISOString();
    await t.b.editConfig(named('a'));
    const stop = new Date(Date.now() + 1).toISOString();
    await t.a.subscribe(`<startTime>${start}</startTime><stopTime>${stop}</stopTime>`);
    await t.a.notification(`<session-id>${t.b.sessionId}</session-id>`);
    await t.a.notification('<replayComplete');
    await t.a.notification('<notificationComplete');
    await t.a.subscribe();
  });

  it.each([
    ['<stopTime>2999-01-01T00:00:00Z</stopTime>', 'missing-element'],
    ['<startTime>2999-01-01T00:00:00Z</startTime>', 'bad-element'],
    [
      '<startTime>2020-01-02T00:00:00Z</startTime><stopTime>2020-01-01T00:00:00Z</stopTime>',
      'bad-element',
    ],
    ['<stream>absent</stream>', 'invalid-value'],
  ])('refuses %s', async (parameters, tag) => {
    expect((await t.a.refusal(create(parameters))).tag).toBe(tag);
  });

  it('refuses a second subscription, of either kind', async () => {
    await t.a.subscribe();
    expect((await t.a.refusal(create())).tag).toBe('operation-failed');
    expect((await t.a.refusal(establish())).tag).toBe('operation-not-supported');
    await t.b.rpc(establish());
    expect((await t.b.refusal(create())).tag).toBe('operation-not-supported');
  });

  it('drops a subscriber that does not read, and stalls nobody', async () => {
    await t.a.subscribe();
    t.a.stream.pause();
    const id = `<session-id>${t.a.sessionId}</session-id>`;
    const isThere = async () => (await t.b.get(netconfState('<sessions/>'))).includes(id);
    await t.b.editConfig(named('a'));
    for (let round = 0; round < 500 && (await isThere()); round++) {
      await t.b.editConfig(shop(item(`${round}${'x'.repeat(100_000)}`)));
    }
    expect(await isThere()).toBe(false);
    t.a.stream.resume();
    await t.a.closed;
  });
});

describe('RFC 8640', () => {
  it('carries several subscriptions in one session, until they are deleted', async () => {
    const [first, second] = [await idOf(establish()), await idOf(establish())];
    expect(second).not.toBe(first);
    await t.a.rpc(byId('delete', first));
    await t.b.editConfig(named('a'));
    await t.b.close();
    expect(await t.a.notification()).toContain('netconf-config-change');
    expect(await t.a.notification()).toContain('netconf-session-end');
  });

  it('lets another session kill a subscription, but not delete it', async () => {
    const id = await idOf(establish());
    expect(await t.b.refusal(byId('delete', id))).toMatchObject({
      tag: 'invalid-value',
      appTag: 'ietf-subscribed-notifications:no-such-subscription',
    });
    await t.b.rpc(byId('kill', id));
    expect(await t.a.notification()).toContain('<subscription-terminated');
  });

  it('pushes periodically, and takes a new period', async () => {
    await t.a.editConfig(named('a'));
    const every = (centiseconds: number) =>
      running(`<yp:periodic><yp:period>${centiseconds}</yp:period></yp:periodic>`);
    const id = await idOf(establish(every(360_000)));
    await t.a.rpc(byId('modify', id, every(10)));
    for (let count = 0; count < 3; count++) {
      expect(await t.a.notification('<push-update')).toContain(named('a'));
    }
  });

  it('pushes on change, and all again when asked to', async () => {
    await t.a.editConfig(named('a'));
    const id = await idOf(establish(running('<yp:on-change/>')));
    expect(await t.a.notification()).toContain(named('a'));
    await t.b.editConfig(named('b'));
    expect(await t.a.notification()).toMatch(
      /<push-change-update.*<target>\/shop:shop\/name<.*>b</,
    );
    await t.a.rpc(byId('resync', id, '', PUSH));
    expect(await t.a.notification()).toContain(named('b'));
  });

  it('pushes changes from which another agent rebuilds the data exactly', async () => {
    const mirror = await agentForTest({ yang: [SHOP_FILE] });
    const [patcher, reader] = [mirror.restconf(), await mirror.netconf()];
    await t.a.rpc(
      establish(running('<yp:on-change><yp:sync-on-start>false</yp:sync-on-start></yp:on-change>')),
    );
    const insert = 'xmlns:y="urn:ietf:params:xml:ns:yang:1" y:insert';
    const edits = [
      `<queue>a</queue><queue>b</queue><queue>c</queue><card>visa</card>${item('x,/y')}${item('')}`,
      `<queue ${insert}="first">c</queue>`,
      `<queue ${insert}="after" y:value="c">d</queue><queue nc:operation="delete">a</queue><cash/>`,
      `<floors>2</floors><lift>true</lift><lift-maker>m</lift-maker>${item('x,/y', '<code>1</code>')}`,
      '<floors nc:operation="delete"/><item nc:operation="delete"><name/></item>',
    ];
    for (const edit of edits) {
      await t.b.editConfig(shop(edit));
      const [, patch] = /<yang-patch>(.*)<\/yang-patch>/.exec(await t.a.notification())!;
      const response = await patcher.send('PATCH', '/restconf/data', {
        headers: { 'Content-Type': 'application/yang-patch+xml' },
        body: `<yang-patch xmlns="urn:ietf:params:xml:ns:yang:ietf-yang-patch">${patch}</yang-patch>`,
      });
      expect(response.status, patch).toBe(200);
      expect(await reader.getConfig()).toBe(await t.b.getConfig());
    }
  });

  it('ends the subscriptions of a session with it', async () => {
    const id = await idOf(establish());
    await t.a.close();
    expect((await t.b.refusal(byId('kill', id))).appTag).toContain('no-such-subscription');
  });
});
