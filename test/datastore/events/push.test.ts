import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { diff, editFor } from '../../../yang/edit/diff.js';
import { branchToObject } from '../../../yang/json/objects.js';
import { Random } from '../../support/random.js';
import {
  ADMIN,
  entriesTouchedBy,
  faultOf,
  openTestServices,
  type TestServices,
  userSession,
} from '../../support/services.js';
import { deny, guestRules, manyPorts, site, siteSchema, siteXml } from '../../support/site.js';
import {
  establish,
  inputOf,
  Mirror,
  overRestconf,
  pushTerms,
  SN,
  YP,
} from '../../support/subscriber.js';

const PORT = '/site:site/port';
const GUEST = overRestconf(userSession('guest'));
const fakeClock = () =>
  vi.useFakeTimers({
    toFake: ['Date', 'performance', 'setTimeout', 'clearTimeout'],
    now: 1_900_000_000_000,
  });

let services: TestServices;
beforeEach(async () => {
  services = await openTestServices(siteSchema);
  await services.merge(site({ name: 'one', port: [{ name: 'a', mtu: 1 }] }));
});
afterEach(() => {
  services.subscriptions.cancelWhere(() => true);
  vi.useRealTimers();
});

const setMtu = (mtu: number, name = 'a') => services.merge(site({ port: [{ name, mtu }] }));
const mtuIs = (mtu: number) => ({
  operation: 'replace',
  target: '/site:site/port=a/mtu',
  value: { 'site:mtu': mtu },
});
const onChange = (
  xpath?: string,
  options: object = {},
  datastore = 'running',
  session = overRestconf(ADMIN),
) => establish(services, pushTerms(datastore, xpath, { 'on-change': options }), session);
async function synced(...parameters: Parameters<typeof onChange>) {
  const subscriber = onChange(...parameters);
  await subscriber.expect('push-update');
  return subscriber;
}
const modify = ({ id, session }: ReturnType<typeof establish>, terms: object) =>
  services.subscriptions.modify(
    session,
    inputOf(services, `${SN}:modify-subscription`, { id, ...terms }),
  );
/** Lets the feeds, which work between turns of the event loop, finish. */
async function settled() {
  for (let turn = 0; turn < 30; turn++) await new Promise(setImmediate);
}

describe('a periodic subscription', () => {
  const periodic = (options: object, xpath = PORT, datastore = 'running') =>
    establish(services, pushTerms(datastore, xpath, { periodic: options }));

  it('sends the selection at once and then at each period, also when it is empty', async () => {
    fakeClock();
    const subscriber = periodic({ period: 500 });
    vi.advanceTimersByTime(0);
    const first = await subscriber.next();
    expect(first.body).toEqual({
      id: subscriber.id,
      'datastore-contents': site({ port: [{ name: 'a', mtu: 1 }] }),
    });
    await services.remove('site:site');
    vi.advanceTimersByTime(5000);
    expect(await subscriber.next()).toMatchObject({
      time: first.time + 5000,
      body: { 'datastore-contents': {} },
    });
  });

  it('keeps to its anchor, and to a new period', async () => {
    fakeClock();
    const start = Date.now();
    const subscriber = periodic({
      period: 100,
      'anchor-time': new Date(start + 60_300).toISOString(),
    });
    await vi.advanceTimersByTimeAsync(300);
    expect((await subscriber.next()).time).toBe(start + 300);
    vi.advanceTimersByTime(1);
    modify(subscriber, pushTerms('running', undefined, { periodic: { period: 1000 } }));
    await subscriber.expect('subscription-modified');
    await vi.advanceTimersByTimeAsync(9999);
    expect((await subscriber.next()).time).toBe(start + 10_300);
  });

  it('says so when a source fails', async () => {
    services.state.registerObject('/site:health', () => Promise.reject(new Error('broken')));
    const subscriber = periodic({ period: 360_000 }, '/site:health', 'operational');
    expect(await subscriber.expect('push-update')).toEqual({
      id: subscriber.id,
      'incomplete-update': [null],
    });
  });

  it('keeps the time of its first update as the anchor (RFC 8641 4.2)', async () => {
    fakeClock();
    const subscriber = periodic({ period: 100 });
    await vi.advanceTimersByTimeAsync(300);
    const first = await subscriber.next();
    modify(subscriber, pushTerms('running', '/site:site/name', {}));
    await subscriber.expect('subscription-modified');
    await vi.advanceTimersByTimeAsync(700);
    expect(await subscriber.next()).toMatchObject({
      time: first.time + 1000,
      body: { 'datastore-contents': site({ name: 'one' }) },
    });
  });

  /** A subscriber whose first read waits for `answer`. */
  function waitingForState() {
    fakeClock();
    let answer = () => {};
    const gate = new Promise<void>((resolve) => (answer = resolve));
    services.state.registerObject('/site:health', () => gate.then(() => ({ load: 1 })));
    const subscriber = periodic({ period: 100 }, '/site:health', 'operational');
    vi.advanceTimersByTime(0);
    return { subscriber, answer };
  }

  it('is suspended while a slow read costs it updates (RFC 8641 3.11.1)', async () => {
    const { subscriber, answer } = waitingForState();
    await vi.advanceTimersByTimeAsync(2500);
    expect(await subscriber.expect('subscription-suspended')).toEqual({
      id: subscriber.id,
      reason: `${SN}:insufficient-resources`,
    });
    await settled();
    expect(subscriber.texts).toHaveLength(1);
    answer();
    await subscriber.expect('subscription-resumed');
    await subscriber.expect('push-update');
  });

  it('tells of the updates that a stall of the agent cost it', async () => {
    fakeClock();
    const subscriber = periodic({ period: 100 });
    vi.setSystemTime(Date.now() + 2500);
    vi.advanceTimersByTime(0);
    for (const name of ['subscription-suspended', 'subscription-resumed', 'push-update']) {
      await subscriber.expect(name);
    }
  });

  it('sends nothing of the old filter after a modification (RFC 8650 3.4)', async () => {
    const { subscriber, answer } = waitingForState();
    modify(subscriber, pushTerms('operational', '/site:site/name', {}));
    answer();
    await subscriber.expect('subscription-modified');
    expect((await subscriber.expect('push-update'))['datastore-contents']).toEqual(
      site({ name: 'one' }),
    );
  });
});

it.each([
  ['running', PORT, { periodic: { period: 9 } }, 'invalid-value', `${YP}:period-unsupported`],
  ['startup', PORT, { 'on-change': {} }, 'invalid-value', `${YP}:datastore-not-subscribable`],
  ['conventional', PORT, { 'on-change': {} }, 'invalid-value', `${YP}:datastore-not-subscribable`],
  [
    'candidate',
    PORT,
    { 'on-change': {} },
    'operation-not-supported',
    `${YP}:on-change-unsupported`,
  ],
  [
    'running',
    `count(${PORT})`,
    { 'on-change': {} },
    'operation-failed',
    `${YP}:unchanging-selection`,
  ],
  ['running', PORT, {}, 'missing-element', undefined],
])('refuses %s, %s, %j', async (datastore, xpath, trigger, tag, appTag) => {
  const fault = await faultOf(() => establish(services, pushTerms(datastore, xpath, trigger)));
  expect([fault.tag, fault.appTag]).toEqual([tag, appTag]);
});

describe('an on-change subscription', () => {
  it('sends the edits of RFC 8641 3.5.2', async () => {
    await services.merge(site({ tag: ['t'], rule: [{ name: 'x' }, { name: 'y' }] }));
    const subscriber = await synced();
    await services.editConfig(
      siteXml(`<tag nc:operation="delete">t</tag><port><name>a</name><mtu>2</mtu></port>
        <port><name>b/c</name></port><rule yang:insert="first"><name>z</name></rule>`),
    );
    expect(await subscriber.edits()).toEqual([
      { operation: 'delete', target: '/site:site/tag=t' },
      mtuIs(2),
      {
        operation: 'create',
        target: '/site:site/port=b%2Fc',
        value: { 'site:port': [{ name: 'b/c' }] },
      },
      {
        operation: 'insert',
        target: '/site:site/rule=z',
        where: 'first',
        value: { 'site:rule': [{ name: 'z' }] },
      },
    ]);
    await services.editConfig(siteXml('<rule yang:insert="last"><name>z</name></rule>'));
    expect(await subscriber.edits()).toEqual([
      {
        operation: 'move',
        target: '/site:site/rule=z',
        where: 'after',
        point: '/site:site/rule=y',
      },
    ]);
  });

  it('counts its patches from each synchronisation, and sends none that is empty', async () => {
    const subscriber = await synced(PORT);
    const patchId = async () =>
      (await subscriber.expect('push-change-update'))['datastore-changes']['yang-patch'][
        'patch-id'
      ];
    await Promise.all([setMtu(2), services.merge(site({ name: 'two' })), setMtu(3)]);
    expect([await patchId(), await patchId()]).toEqual(['0', '1']);
    services.subscriptions.resync(
      subscriber.session,
      inputOf(services, `${YP}:resync-subscription`, { id: subscriber.id }),
    );
    expect((await subscriber.expect('push-update'))['datastore-contents']).toEqual(
      site({ port: [{ name: 'a', mtu: 3 }] }),
    );
    await setMtu(4);
    expect(await patchId()).toBe('0');
  });

  it('leaves out the start and the kinds of change that it is told to', async () => {
    const subscriber = onChange(PORT, { 'sync-on-start': false, 'excluded-change': ['create'] });
    await setMtu(1, 'b');
    await setMtu(2);
    expect(await subscriber.edits()).toEqual([mtuIs(2)]);
    const resync = (id: number) => () =>
      services.subscriptions.resync(
        subscriber.session,
        inputOf(services, `${YP}:resync-subscription`, { id }),
      );
    expect((await faultOf(resync(subscriber.id))).appTag).toBe(`${YP}:on-change-sync-unsupported`);
    expect((await faultOf(resync(1))).appTag).toBe(`${YP}:no-such-subscription-resync`);
  });

  it('holds changes for the dampening period, and tells of those that cancel out', async () => {
    fakeClock();
    const subscriber = await synced(PORT, { 'dampening-period': 100 });
    // The synchronisation is an update record too, so it starts a period (RFC 8641 3.1).
    await setMtu(2);
    await settled();
    expect(subscriber.texts).toHaveLength(1);
    vi.advanceTimersByTime(1000);
    expect(await subscriber.edits()).toEqual([mtuIs(2)]);
    for (const mtu of [3, 4, 2]) await setMtu(mtu);
    await setMtu(1, 'brief');
    await services.remove('site:site/port=brief');
    for (const mtu of [5, 6]) await setMtu(mtu, 'new');
    await settled();
    expect(subscriber.texts).toHaveLength(2);
    vi.advanceTimersByTime(1000);
    expect(await subscriber.edits()).toEqual([
      {
        operation: 'create',
        target: '/site:site/port=new',
        value: { 'site:port': [{ name: 'new', mtu: 6 }] },
      },
      mtuIs(2),
      { operation: 'delete', target: '/site:site/port=brief' },
    ]);
  });

  it('shows only what may be read, and follows the rules as they change', async () => {
    await services.merge(guestRules([deny(`${PORT}/label`)]));
    const subscriber = await synced(PORT, {}, 'running', GUEST);
    await services.merge(site({ port: [{ name: 'a', label: 'secret' }] }));
    await services.merge(guestRules([deny(`${PORT}/mtu`)]));
    expect(await subscriber.edits()).toEqual([
      { operation: 'delete', target: '/site:site/port=a/mtu' },
      { operation: 'create', target: '/site:site/port=a/label', value: { 'site:label': 'secret' } },
    ]);
  });

  it('follows state when its source says so, and catches up after a failure', async () => {
    let health: object | undefined = { load: 1, alarm: [{ text: 'fan' }] };
    services.state.registerObject(
      '/site:health',
      () => health ?? Promise.reject(new Error('broken')),
    );
    const subscriber = await synced('/site:health', {}, 'operational');
    const report = (state?: object) => {
      health = state;
      services.state.changed('/site:health');
    };
    report(undefined);
    expect((await subscriber.expect('push-change-update'))['incomplete-update']).toEqual([null]);
    report({ load: 2, alarm: [{ text: 'fan' }] });
    expect(await subscriber.edits()).toEqual([
      { operation: 'replace', target: '/site:health/load', value: { 'site:load': 2 } },
    ]);
    // A list without keys has no path to its entries.
    report({ load: 3, alarm: [{ text: 'heat' }, { text: 'fan' }] });
    expect(await subscriber.edits()).toEqual([
      { operation: 'replace', target: '/site:health', value: { 'site:health': health } },
    ]);
  });

  it.each(['running', 'operational'])(
    'without sync-on-start does not push all that a new filter selects in %s',
    async (datastore) => {
      const subscriber = onChange('/site:site/name', { 'sync-on-start': false }, datastore);
      await settled();
      modify(subscriber, pushTerms(datastore, PORT, {}));
      await subscriber.expect('subscription-modified');
      await settled();
      await setMtu(2);
      expect(await subscriber.edits()).toEqual([mtuIs(2)]);
    },
  );

  it('refuses another datastore with no identity of establish-subscription', async () => {
    const subscriber = await synced(PORT);
    const fault = await faultOf(() => modify(subscriber, pushTerms('candidate', PORT, {})));
    expect([fault.tag, fault.appTag]).toEqual(['invalid-value', undefined]);
  });

  it('follows startup', async () => {
    services = await openTestServices(siteSchema, { distinctStartup: true });
    const subscriber = await synced('/site:motto', {}, 'startup');
    await services.merge({ 'site:motto': 'draft' });
    await services.merge({ 'site:motto': 'final' });
    await services.datastores.copy(ADMIN, 'running', 'startup');
    expect(await subscriber.edits()).toEqual([
      { operation: 'create', target: '/site:motto', value: { 'site:motto': 'final' } },
    ]);
  });

  it('loses nothing to a suspension', async () => {
    services = await openTestServices(siteSchema, { 'backlog-bytes': 2000 });
    const subscriber = onChange(PORT);
    const read = subscriber.stall();
    for (let count = 0; count < 20; count++) await setMtu(count, `p${count}`);
    await expect.poll(() => JSON.stringify(services.log.lines)).toContain('subscriber suspended');
    await settled();
    read();
    const mirror = new Mirror(siteSchema);
    for (let next; (next = await subscriber.next()).name !== 'subscription-resumed';)
      mirror.apply(next);
    mirror.apply(await subscriber.next());
    expect(mirror.data).toEqual(await services.read());
  });

  it('streams an update that is larger than the backlog may be', async () => {
    services = await openTestServices(siteSchema, { 'backlog-bytes': 100_000 });
    await services.merge(site({ port: manyPorts(20_000) }));
    const update = await onChange().expect('push-update');
    expect(update['datastore-contents']['site:site'].port).toHaveLength(20_000);
  });

  it.each([
    ['running', undefined],
    ['running', `${PORT}[label='l19999' or mtu > 5]/mtu`],
    ['running', '/site:site/rule'],
    ['operational', '/site:site/rule'],
  ])('on %s with the filter %s costs what the commit changed', async (datastore, xpath) => {
    const rule = manyPorts(20_000).map(({ name }) => ({ name }));
    await services.merge(site({ port: manyPorts(20_000), rule }));
    await services.merge(guestRules([deny("/site:site/rule[name='p3']"), deny(`${PORT}/medium`)]));
    const subscriber = onChange(xpath, { 'sync-on-start': false }, datastore, GUEST);
    await settled();
    const touched = await entriesTouchedBy(async () => {
      await services.editConfig(
        siteXml(
          '<port><name>p7</name><mtu>9</mtu></port><rule yang:insert="first"><name>p7</name></rule>',
        ),
      );
      await subscriber.edits();
    });
    expect(touched).toBeLessThan(300);
  });
});

describe('replaying the updates rebuilds the data exactly', () => {
  function randomSite(random: Random) {
    const maybe = <T>(...values: T[]) => (random.chance(0.6) ? random.pick(values) : undefined);
    const some = <T>(values: T[]) => random.shuffled(values).slice(random.below(values.length + 1));
    const mode = maybe('plain', 'fancy');
    return {
      name: maybe('one', 'two'),
      mode,
      tag: some(['a', 'b,c']),
      probe: some([80, 22]),
      ssh: maybe({}, { port: 2 }),
      ...maybe<object>({ server: 't' }, { local: { drift: 1 } }),
      port: some(['a', 'b', '', 'd/e']).map((name) => ({
        name,
        mtu: maybe(1, 1500),
        unit: some([1, 2]).map((id) => ({ id, vlan: maybe(10, 20) })),
      })),
      rule: some(['w', 'x', 'y', 'z']).map((name) => ({ name, action: maybe('keep', 'drop') })),
      route: some(['a', 'b']).map((vrf) => ({ vrf, prefix: 'p', metric: maybe(1, 2) })),
    };
  }

  it.each([
    '/site:site',
    `${PORT}[mtu=1]`,
    `${PORT}/unit[vlan=10]`,
    `${PORT}[name='a']/mtu | /site:site/ssh/port`,
    "/site:site[name='one']/port/mtu",
    `${PORT}[../name='one']`,
    "/site:site/rule[action='keep']",
    '/site:site/rule[1] | /site:site/local',
    '//site:vlan | //site:drift | //site:colour | //site:tag',
  ])('with the filter %s', async (xpath) => {
    const random = new Random(xpath.length);
    const followers = (['running', 'operational'] as const).flatMap((datastore) =>
      [overRestconf(ADMIN), GUEST].map((session) => {
        const subscriber = onChange(xpath, {}, datastore, session);
        return { datastore, session, subscriber, mirror: new Mirror(siteSchema), applied: 0 };
      }),
    );
    const hidden = [
      `${PORT}[name='b']`,
      `${PORT}/unit/vlan`,
      "/site:site/rule[name='x']",
      '/site:site/rule/action',
      "/site:site/route[vrf='a']",
    ];
    let content: Record<string, unknown> = {};
    let nacm = {};
    for (let step = 0; step < 60; step++) {
      const fresh: Record<string, unknown> = randomSite(random);
      const part = random.pick(['name', 'mode', 'tag', 'ssh', 'port', 'port', 'rule', 'rule']);
      content = random.chance(0.3) ? fresh : { ...content, [part]: fresh[part] };
      if (random.chance(0.1)) content = {};
      if (random.chance(0.2))
        nacm = guestRules(
          random
            .shuffled(hidden)
            .slice(3)
            .map((it) => deny(it)),
        );
      // Edits by difference, so that what stays the same is shared as it is in real commits.
      const wanted = services.tree({ ...site(content), ...nacm });
      await services.datastores.edit(ADMIN, 'running', (running) =>
        [...diff(running, wanted)].map(editFor),
      );
      if (random.chance(0.3)) continue;
      for (const follower of followers) {
        const { datastore, session, subscriber, mirror } = follower;
        const expected = services.tree(
          await services.read({ datastore, filter: services.xpath(xpath) }, session),
        );
        await settled();
        for (; follower.applied < subscriber.texts.length; follower.applied++)
          mirror.apply(await subscriber.next());
        expect(mirror.data, `${datastore} for ${session.user} at step ${step}`).toEqual(
          branchToObject(expected),
        );
      }
    }
  });
});
