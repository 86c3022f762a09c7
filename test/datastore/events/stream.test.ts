import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { STALL_SECONDS } from '../../../datastore/events/channel.js';
import type { StreamRequest } from '../../../datastore/events/terms.js';
import { SYSTEM } from '../../../datastore/session.js';
import { branchFromObject } from '../../../yang/json/objects.js';
import type { NotificationSchema } from '../../../yang/schema/schema.js';
import {
  ADMIN,
  faultOf,
  openTestServices,
  type TestServices,
  userSession,
} from '../../support/services.js';
import { deny, guestRules, manyPorts, site, siteSchema, siteXml } from '../../support/site.js';
import { establish, inputOf, overRestconf, SN, Subscriber } from '../../support/subscriber.js';

const NETCONF = { stream: 'NETCONF' };
const GUEST = overRestconf(userSession('guest'));
const LONG_AGO = '2000-01-01T00:00:00Z';
const iso = (time: number) => new Date(time).toISOString();

let services: TestServices;
beforeEach(async () => {
  const limits = { 'replay-events': 5, 'backlog-bytes': 4000, subscriptions: 4 };
  services = await openTestServices(siteSchema, limits);
});
afterEach(() => {
  services.subscriptions.cancelWhere(() => true);
  vi.useRealTimers();
});

function publish(target: string, object: object = {}) {
  const path = services.path(target);
  const body = branchFromObject(siteSchema, path.at(-1)!.node as NotificationSchema, object);
  services.events.publish(path, body);
}
const fault = (severity: number, text?: string) => publish('site:fault', { severity, text });

function create(
  request: StreamRequest = {},
  session = overRestconf(ADMIN),
  encoding: 'xml' | 'json' = 'json',
) {
  const subscriber = new Subscriber();
  services.subscriptions.create(session, request, encoding).start(subscriber);
  return subscriber;
}
const rpc = (name: string, input: object) => inputOf(services, `${SN}:${name}-subscription`, input);
const state = async (target: string) =>
  Object.values<ReturnType<typeof JSON.parse>>(
    await services.read({ datastore: 'operational', path: services.path(target) }),
  )[0];

describe('a notification', () => {
  it('has the envelope of its encoding, and its ancestors', async () => {
    vi.useFakeTimers({ toFake: ['Date'], now: Date.parse('2030-01-02T03:04:05Z') });
    const [xml, json] = [create({}, ADMIN, 'xml'), create()];
    publish('site:site/port=a%3Cb/flapped', { times: 2 });
    await expect
      .poll(() => [...xml.texts, ...json.texts])
      .toEqual([
        '<notification xmlns="urn:ietf:params:xml:ns:netconf:notification:1.0">' +
          '<eventTime>2030-01-02T03:04:05.000Z</eventTime>' +
          siteXml('<port><name>a&lt;b</name><flapped><times>2</times></flapped></port>') +
          '</notification>',
        '{"ietf-restconf:notification":{"eventTime":"2030-01-02T03:04:05.000Z",' +
          '"site:site":{"port":[{"name":"a<b","flapped":{"times":2}}]}}}',
      ]);
  });

  it.each([
    ['subtree', '<fault xmlns="urn:example:site"><severity>2</severity></fault>', ['fault 2']],
    ['subtree', '<fault/><intrusion/>', ['fault 1', 'fault 2', 'intrusion']],
    ['subtree', '<fault><text/></fault>', ['fault 1']],
    ['subtree', siteXml('<port><flapped><times>4</times></flapped></port>'), ['site b']],
    ['xpath', '/site:fault/severity > 1', ['fault 2']],
    ['xpath', '/site:fault[not(text)] | /site:intrusion', ['fault 2', 'intrusion']],
    ['xpath', "/site:site/port[name='a']/flapped", ['site a']],
    ['xpath', '//site:times = 4', ['site b']],
  ] as const)('passes the %s filter %s or not', async (kind, text, expected) => {
    fault(1, 'fan');
    fault(2);
    publish('site:intrusion');
    publish('site:site/port=a/flapped', { times: 3 });
    publish('site:site/port=b/flapped', { times: 4 });
    const subscriber = create({ filter: services[kind](text), startTime: LONG_AGO });
    const heard = [];
    for (let next; (next = await subscriber.next()).name !== 'replayComplete';) {
      heard.push(`${next.name} ${next.body.severity ?? next.body.port?.[0].name ?? ''}`.trim());
    }
    expect(heard).toEqual(expected);
  });

  it('reaches only those who may have it', async () => {
    const subscriber = create({}, GUEST);
    publish('site:intrusion');
    fault(1);
    await subscriber.expect('fault');
  });
});

describe('the notifications of RFC 6470', () => {
  const by = { username: 'root', 'session-id': 1 };

  it('tell what a commit changed, as far as the subscriber may read', async () => {
    await services.merge({
      ...site({ name: 'one', tag: ['a'] }),
      ...guestRules([deny("/site:site/port[name='b']")]),
    });
    const [admin, guest] = [create(), create({}, GUEST)];
    await services.editConfig(
      siteXml('<name>two</name><tag nc:operation="delete">a</tag><port><name>b</name></port>'),
    );
    const edit = [
      { target: "/site:site/tag[.='a']", operation: 'delete' },
      { target: '/site:site/name', operation: 'replace' },
      { target: "/site:site/port[name='b']", operation: 'create' },
    ];
    const common = { 'changed-by': by, datastore: 'running' };
    expect(await admin.expect('netconf-config-change')).toEqual({ ...common, edit });
    expect(await guest.expect('netconf-config-change')).toEqual({
      ...common,
      edit: edit.slice(0, 2),
    });
  });

  it('sum up a bulk load', async () => {
    await services.merge(site({ name: 'one' }));
    const subscriber = create();
    await services.merge(site({ port: manyPorts(5000) }), SYSTEM);
    expect(await subscriber.expect('netconf-config-change')).toMatchObject({
      'changed-by': { server: [null] },
      edit: [{ target: '/site:site', operation: 'merge' }],
    });
  });

  it('follow sessions and confirmed commits', async () => {
    const subscriber = create({ filter: services.xpath('not(/netconf-config-change)') });
    const session = { ...ADMIN, sourceHost: '192.0.2.1' };
    const from = { ...by, 'source-host': '192.0.2.1' };
    services.events.sessionStarted(session);
    await services.datastores.commit(session, { confirmed: true, timeoutSeconds: 30 });
    await services.datastores.cancelCommit(session);
    services.events.sessionEnded(session, 'killed', 7);
    expect(await subscriber.expect('netconf-session-start')).toEqual(from);
    for (const event of [
      { 'confirm-event': 'start', timeout: 30 },
      { 'confirm-event': 'cancel' },
    ]) {
      expect(await subscriber.expect('netconf-confirmed-commit')).toEqual({ ...from, ...event });
    }
    expect(await subscriber.expect('netconf-session-end')).toEqual({
      ...from,
      'killed-by': 7,
      'termination-reason': 'killed',
    });
  });
});

describe('create-subscription', () => {
  it('replays what is kept, and then goes on live', async () => {
    for (let severity = 1; severity <= 7; severity++) fault(severity);
    const subscriber = create({ startTime: LONG_AGO });
    fault(8);
    for (const severity of [3, 4, 5, 6, 7])
      expect(await subscriber.expect('fault')).toEqual({ severity });
    await subscriber.expect('replayComplete');
    expect(await subscriber.expect('fault')).toEqual({ severity: 8 });
  });

  it('replays a span of the past and ends', async () => {
    const start = Date.now();
    vi.useFakeTimers({ toFake: ['Date'] });
    for (const second of [1, 2, 3, 4]) {
      vi.setSystemTime(start + second * 1000);
      fault(second);
    }
    const subscriber = create({ startTime: iso(start + 2000), stopTime: iso(start + 3000) });
    expect([await subscriber.expect('fault'), await subscriber.expect('fault')]).toEqual([
      { severity: 2 },
      { severity: 3 },
    ]);
    await subscriber.expect('replayComplete');
    await subscriber.expect('notificationComplete');
    await expect.poll(() => subscriber.cause).toBe('finished');
  });

  it.each([
    [{ stopTime: LONG_AGO }, 'missing-element', 'startTime'],
    [{ startTime: '2999-01-01T00:00:00Z' }, 'bad-element', 'startTime'],
    [{ startTime: 'noon' }, 'bad-element', 'startTime'],
    [{ startTime: '2000-01-01T00:00:00' }, 'bad-element', 'startTime'],
    [{ startTime: 'May 5' }, 'bad-element', 'startTime'],
    [{ startTime: '2000-01-01T00:00:00-01:00', stopTime: LONG_AGO }, 'bad-element', 'stopTime'],
    [{ stream: 'SNMP' }, 'invalid-value', 'stream'],
  ])('refuses %j', async (request, tag, badElement) => {
    expect(await faultOf(() => create(request))).toMatchObject({
      tag,
      layer: 'protocol',
      info: { badElement },
    });
  });

  it('is once for a session, and not beside establish-subscription', async () => {
    create({}, ADMIN);
    expect((await faultOf(() => create({}, ADMIN))).tag).toBe('operation-failed');
    expect((await faultOf(() => establish(services, NETCONF, ADMIN))).tag).toBe(
      'operation-not-supported',
    );
  });

  it('has its stream listed', async () => {
    expect((await state('nc-notifications:netconf')).streams.stream).toMatchObject([
      { name: 'NETCONF', replaySupport: true },
    ]);
  });
});

describe('a dynamic subscription', () => {
  it('revises a replay that starts before the log', async () => {
    for (let severity = 1; severity <= 6; severity++) fault(severity);
    const subscriber = establish(services, {
      ...NETCONF,
      'replay-start-time': LONG_AGO,
      'stream-xpath-filter': '/site:fault/severity < 3',
    });
    const [stream] = (await state(`${SN}:streams`)).stream;
    expect(Date.parse(subscriber.output['replay-start-time-revision'] as string)).toBe(
      Date.parse(stream['replay-log-aged-time']),
    );
    expect(await subscriber.expect('fault')).toEqual({ severity: 2 });
    expect(await subscriber.expect('replay-completed')).toEqual({ id: subscriber.id });
    expect((await state(`${SN}:subscriptions`)).subscription).toMatchObject([
      {
        id: subscriber.id,
        stream: 'NETCONF',
        'stream-xpath-filter': '/site:fault/severity < 3',
        encoding: `${SN}:encode-json`,
        receivers: {
          receiver: [{ 'sent-event-records': '1', 'excluded-event-records': '4', state: 'active' }],
        },
      },
    ]);
  });

  it('is modified and deleted by its owner alone, and killed by anyone', async () => {
    const { subscriptions } = services;
    const [own, other] = [establish(services, NETCONF), establish(services, NETCONF, GUEST)];
    const { id } = own;
    const filter = { 'stream-subtree-filter': { 'site:fault': { severity: 2 } } };
    const missing = { tag: 'invalid-value', appTag: `${SN}:no-such-subscription` };
    expect(
      await faultOf(() => subscriptions.modify(GUEST, rpc('modify', { id, ...filter }))),
    ).toMatchObject(missing);
    expect(await faultOf(() => subscriptions.delete(GUEST, rpc('delete', { id })))).toMatchObject(
      missing,
    );
    expect(subscriptions.find(GUEST, id)).toBeUndefined();

    subscriptions.modify(own.session, rpc('modify', { id, ...filter }));
    expect(await own.expect('subscription-modified')).toMatchObject({ id, ...NETCONF, ...filter });
    subscriptions.kill(rpc('kill', { id: other.id }));
    fault(1);
    fault(2);
    expect(await own.expect('fault')).toEqual({ severity: 2 });
    expect(await other.expect('subscription-terminated')).toEqual({
      id: other.id,
      reason: missing.appTag,
    });
    subscriptions.delete(own.session, rpc('delete', { id }));
    await expect.poll(() => [own.cause, other.cause]).toEqual(['finished', 'finished']);
    expect(await state(`${SN}:subscriptions`)).toBeUndefined();
  });

  it('follows a filter that it names', async () => {
    const setFilter = (text: string) =>
      services.merge({
        [`${SN}:filters`]: { 'stream-filter': [{ name: 'f', 'stream-xpath-filter': text }] },
      });
    await setFilter('/site:fault/severity = 1');
    const subscriber = establish(services, { ...NETCONF, 'stream-filter-name': 'f' });
    await setFilter('/site:fault/severity = 2');
    fault(1);
    fault(2);
    await subscriber.expect('subscription-modified');
    expect(await subscriber.expect('fault')).toEqual({ severity: 2 });
    await services.remove(`${SN}:filters`);
    expect((await subscriber.expect('subscription-terminated')).reason).toBe(
      `${SN}:filter-unavailable`,
    );
  });

  it('ends when a rule hides the filter that it names (RFC 8639 2.7.3)', async () => {
    await services.merge({
      [`${SN}:filters`]: { 'stream-filter': [{ name: 'f', 'stream-xpath-filter': '/site:fault' }] },
    });
    const subscriber = establish(services, { ...NETCONF, 'stream-filter-name': 'f' }, GUEST);
    await services.merge(guestRules([deny(`/${SN}:filters`)]));
    expect((await subscriber.expect('subscription-terminated')).reason).toBe(
      `${SN}:filter-unavailable`,
    );
  });

  it('ends at its stop time, however far off', () => {
    vi.useFakeTimers();
    const year = 365 * 86_400_000;
    const subscriber = establish(services, { ...NETCONF, 'stop-time': iso(Date.now() + year) });
    vi.advanceTimersByTime(year - 1);
    expect(subscriber.cause).toBeUndefined();
    vi.advanceTimersByTime(1);
    expect(subscriber.cause).toBe('finished');
  });

  it('is refused with the identities of RFC 8640', async () => {
    const refusal = (terms: object, session = GUEST) =>
      faultOf(() => establish(services, { ...NETCONF, ...terms }, session));
    expect(await refusal({ encoding: `${SN}:encode-json` }, ADMIN)).toMatchObject({
      tag: 'invalid-value',
      appTag: `${SN}:encoding-unsupported`,
    });
    expect((await refusal({ 'stream-filter-name': 'none' })).appTag).toBe(
      `${SN}:filter-unsupported`,
    );
    expect((await refusal({ 'stop-time': LONG_AGO })).message).toBe(
      'The stop time must be in the future.',
    );
    for (let count = 0; count < 4; count++) establish(services, NETCONF);
    expect(await refusal({})).toMatchObject({
      tag: 'resource-denied',
      appTag: `${SN}:insufficient-resources`,
    });
  });
});

describe('a subscriber who does not read', () => {
  const flood = async () => {
    for (let count = 0; count < 10; count++) {
      fault(count, 'x'.repeat(800));
      await new Promise(setImmediate);
    }
  };

  it('is dropped under RFC 5277, and holds nobody up', async () => {
    const [slow, quick] = [create(), create()];
    slow.stall();
    await flood();
    expect(slow.cause).toBe('overflow');
    expect(quick.texts).toHaveLength(10);
  });

  it('is suspended under RFC 8639, and resumed on catching up', async () => {
    const subscriber = establish(services, NETCONF);
    const read = subscriber.stall();
    await flood();
    const [{ receivers }] = (await state(`${SN}:subscriptions`)).subscription;
    expect(receivers.receiver[0].state).toBe('suspended');
    read();
    // Four of about 900 bytes fit in the bound of 4,000.
    for (const severity of [0, 1, 2, 3])
      expect((await subscriber.expect('fault')).severity).toBe(severity);
    expect((await subscriber.expect('subscription-suspended')).reason).toBe(
      `${SN}:unsupportable-volume`,
    );
    await subscriber.expect('subscription-resumed');
    fault(99);
    expect(await subscriber.expect('fault')).toEqual({ severity: 99 });
  });

  it('hears of a changed filter only when it is resumed (RFC 8639 2.7.2, 2.7.4)', async () => {
    const setFilter = (text: string) =>
      services.merge({
        [`${SN}:filters`]: { 'stream-filter': [{ name: 'f', 'stream-xpath-filter': text }] },
      });
    await setFilter('/site:fault');
    const subscriber = establish(services, { ...NETCONF, 'stream-filter-name': 'f' });
    const read = subscriber.stall();
    await flood();
    await setFilter('/site:fault/severity = 98');
    await setFilter('/site:fault/severity = 99');
    read();
    while ((await subscriber.next()).name !== 'subscription-suspended');
    await subscriber.expect('subscription-modified');
    fault(99);
    expect(await subscriber.expect('fault')).toEqual({ severity: 99 });
  });

  it('is dropped after staying suspended', async () => {
    vi.useFakeTimers({ toFake: ['Date', 'setTimeout', 'clearTimeout'] });
    const subscriber = establish(services, NETCONF);
    subscriber.stall();
    await flood();
    vi.advanceTimersByTime(STALL_SECONDS * 1000 - 1);
    expect(subscriber.cause).toBeUndefined();
    vi.advanceTimersByTime(1);
    expect(subscriber.cause).toBe('overflow');
  });
});
