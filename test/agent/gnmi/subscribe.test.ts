// Section 3.5 of the gNMI specification.
import { expect, it, onTestFinished } from 'vitest';
import { describeNeeding } from '../../support/describe-needing.js';
import {
  ENCODING,
  MODE,
  NEEDS_GRPC,
  path,
  textOfPath,
  TRIGGER,
  update,
  updatesOf,
} from '../../support/gnmi-client.js';
import { appAgent } from './fixtures.js';

const SIZES = { '/basket/fruits[name=apples]/size': 'XL', '/basket/fruits[name=orange]/size': 'M' };
const SOON = 100e6;

describeNeeding(NEEDS_GRPC, 'gNMI Subscribe', () => {
  const app = appAgent('--limit', 'subscriptions=8');
  const set = (request: object) => app.client.set(request);

  async function subscribe(text: string, terms: object = {}, list: object = {}, more?: object) {
    const stream = await app.client.subscribe(
      { subscription: [{ path: path(text), ...terms }], ...list },
      more,
    );
    onTestFinished(stream.cancel);
    const changes = async () => {
      const { update: notification } = await stream.next();
      return {
        updates: updatesOf(notification),
        deletes: (notification.delete ?? []).map((each: object) => textOfPath(each)),
      };
    };
    return { ...stream, changes, initial: async () => updatesOf(...(await stream.untilSync())) };
  }
  const onChange = { mode: TRIGGER.ON_CHANGE };

  it('ONCE sends the leaves, says that it is done, and ends', async () => {
    const stream = await subscribe('/basket/fruits/size', {}, { mode: MODE.ONCE });
    expect(await stream.initial()).toEqual(SIZES);
    expect(await stream.next()).toBeNull();
    const shallow = await subscribe(
      '/basket',
      {},
      { mode: MODE.ONCE, encoding: ENCODING.PROTO },
      { extension: [{ depth: { level: 1 } }] },
    );
    expect(await shallow.initial()).toEqual({
      '/basket/contents': {
        leaflist_val: { element: [{ string_val: 'fruits' }, { string_val: 'vegetables' }] },
      },
    });
  });

  it('POLL answers each poll, and with updates_only nothing before', async () => {
    const stream = await subscribe(
      '/basket/fruits/size',
      {},
      { mode: MODE.POLL, updates_only: true },
    );
    expect(await stream.initial()).toEqual({});
    for (let count = 0; count < 2; count++) {
      await stream.send({ poll: {} });
      expect(await stream.initial()).toEqual(SIZES);
    }
    await stream.send({ subscribe: {} });
    await expect(stream.next()).rejects.toThrow('INVALID_ARGUMENT');
  });

  it.each([onChange, {}, { mode: TRIGGER.SAMPLE, suppress_redundant: true }])(
    '%j sends only what changes',
    async (terms) => {
      const stream = await subscribe('/basket/fruits/size', terms);
      await stream.send(undefined);
      expect(await stream.initial()).toEqual(SIZES);
      await set({
        update: [update('/basket/fruits[name=apples]', { size: 'S', colors: ['green'] })],
      });
      expect(await stream.changes()).toEqual({
        updates: { '/basket/fruits[name=apples]/size': 'S' },
        deletes: [],
      });
      // The entry stays, so only its leaf may be deleted.
      await set({ delete: [path('/basket/fruits[name=orange]/size')] });
      expect(await stream.changes()).toEqual({
        updates: {},
        deletes: ['/basket/fruits[name=orange]/size'],
      });
    },
  );

  it('3.5.2.3: deletes an entry whole, sends a leaf-list whole, and a default as an update', async () => {
    await set({ update: [update('/values/retries', 9)] });
    const stream = await subscribe('/', onChange, {
      updates_only: true,
      use_models: [{ name: 'app' }],
    });
    expect(await stream.initial()).toEqual({});
    await set({
      delete: [path('/values/retries'), path('/basket/fruits[name=orange]')],
      update: [update('/basket', { contents: ['nuts'] })],
    });
    expect(await stream.changes()).toEqual({
      updates: { '/values/retries': 3, '/basket/contents': ['fruits', 'vegetables', 'nuts'] },
      deletes: ['/basket/fruits[name=orange]'],
    });
  });

  it.each([
    { mode: TRIGGER.SAMPLE, sample_interval: SOON },
    { mode: TRIGGER.SAMPLE, suppress_redundant: true, heartbeat_interval: SOON },
    { ...onChange, heartbeat_interval: SOON },
  ])('%j repeats what has not changed', async (terms) => {
    const stream = await subscribe('/basket/fruits/size', terms);
    await stream.initial();
    for (let count = 0; count < 2; count++) expect((await stream.changes()).updates).toEqual(SIZES);
  });

  it('2.1.1: waits for what is not there yet, and sends an atomic container whole', async () => {
    const stream = await subscribe('/whole', onChange, { prefix: { target: 'r1' } });
    expect(await stream.initial()).toEqual({});
    await set({ update: [update('/whole/a', '1')] });
    await stream.next();
    await set({ update: [update('/whole/b', '2')] });
    const { update: notification } = await stream.next();
    expect(notification).toMatchObject({
      atomic: true,
      prefix: { target: 'r1', elem: [{ name: 'whole' }] },
    });
    expect(updatesOf(notification)).toEqual({ '/whole/a': '1', '/whole/b': '2' });
  });

  it('follows state', async () => {
    const stream = await subscribe('/netconf-state/sessions/session/username', onChange);
    await stream.initial();
    const netconf = await app.agent.netconf();
    const leaf = `/netconf-state/sessions/session[session-id=${netconf.sessionId}]/username`;
    expect((await stream.changes()).updates).toEqual({ [leaf]: 'admin' });
    await netconf.close();
    expect((await stream.changes()).deletes).toEqual([leaf]);
  });

  it('gives a subscriber that does not read the latest values, and not all that it missed', async () => {
    const stream = await subscribe('/basket/name', onChange);
    await stream.initial();
    const valueOf = (version: number) => String(version).padEnd(300_000, 'x');
    const restconf = app.agent.restconf();
    for (let version = 1; version <= 60; version++)
      await restconf.put('app:basket/name', { 'app:name': valueOf(version) });
    let count = 1;
    while ((await stream.changes()).updates['/basket/name'] !== valueOf(60)) count++;
    expect(count).toBeLessThan(30);
  });

  it.each([
    ['/basket/fruit', {}, /^UNIMPLEMENTED/],
    ['/basket/', { mode: TRIGGER.SAMPLE, sample_interval: 1000 }, /^INVALID_ARGUMENT.*100 ms/],
    ['/basket/', { sample_interval: SOON }, /^INVALID_ARGUMENT.*SAMPLE/],
  ])('refuses %s with %j', async (text, terms, refusal) => {
    await expect((await subscribe(text, terms)).next()).rejects.toThrow(refusal);
  });

  it('refuses a poll without a subscription', async () => {
    const stream = await app.client.subscribe(undefined, { poll: {} });
    await expect(stream.next()).rejects.toThrow('INVALID_ARGUMENT');
  });

  it('shares the limit on subscriptions, and frees its place', async () => {
    const restconf = app.agent.restconf();
    const open = async () =>
      /^yangway_subscriptions (\d+)/m.exec((await restconf.get('/metrics')).text)?.[1];
    await expect.poll(open).toBe('0');
    const streams = [];
    while (streams.push(await subscribe('/basket')) <= 8) await streams.at(-1)!.initial();
    await expect(streams.at(-1)!.next()).rejects.toThrow('RESOURCE_EXHAUSTED');
    await expect(
      restconf.call('ietf-subscribed-notifications:establish-subscription', { stream: 'NETCONF' }),
    ).rejects.toThrow('limit of 8');
    await streams[0]!.cancel();
    await expect.poll(open).toBe('7');
  });
});
