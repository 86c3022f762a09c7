import { describe, expect, it, onTestFinished } from 'vitest';
import { addUser, removeUser } from '../../../agent/users/manage-users.js';
import { RestconfClient } from '../../support/restconf-client.js';
import { MUSEUM, NS, openMuseum, PASSWORD, refused, seen, WORK } from './museum.js';

const { agent, client, guest, users, origin } = await openMuseum({
  limits: { 'backlog-bytes': 2 ** 21 },
});
const STREAM = '/restconf/streams/NETCONF';
const SN = 'ietf-subscribed-notifications';
const ANNOUNCEMENTS = '/example-museum:announcement';
const SSE = { accept: 'text/event-stream' };
const announce = (text: string, repeat = 1) =>
  client.call('example-museum:announce', { text, repeat });

async function listen(path: string, listener = client) {
  const events = await listener.events(path);
  onTestFinished(events.close);
  const nextJson = async () => {
    const { eventTime, ...event } = JSON.parse((await events.next())!)[
      'ietf-restconf:notification'
    ];
    expect(Date.parse(eventTime)).not.toBeNaN();
    return event;
  };
  return { ...events, nextJson };
}

const announcement = (text: string, repeat = 1) => ({
  'example-museum:announcement': { text, repeat },
});

describe('the NETCONF stream (RFC 8040 6)', () => {
  it('sends each notification as one event, whatever its text holds', async () => {
    const [json, xml] = [await listen(`${STREAM}/json`), await listen(`${STREAM}/xml`)];
    const text = 'one\n\ndata: <two>';
    await announce(text);
    expect(await json.nextJson()).toEqual(announcement(text));
    expect((await xml.next())!.replace(/(<eventTime>)[^<]+/, '$1T')).toBe(
      '<notification xmlns="urn:ietf:params:xml:ns:netconf:notification:1.0"><eventTime>T</eventTime>' +
        `<announcement ${NS}><text>one\n\ndata: &lt;two&gt;</text><repeat>1</repeat></announcement></notification>`,
    );
  });

  it('sends a notification of many pieces whole', async () => {
    const events = await listen(`${STREAM}/json`);
    await announce('é'.repeat(300_000));
    expect(await events.nextJson()).toEqual(announcement('é'.repeat(300_000)));
  });

  it('tells who changed the configuration', async () => {
    const events = await listen(`${STREAM}/json`);
    await client.delete(WORK);
    expect(await events.nextJson()).toMatchObject({
      'ietf-netconf-notifications:netconf-config-change': {
        'changed-by': { username: 'admin', 'session-id': 0, 'source-host': '127.0.0.1' },
        edit: [{ operation: 'delete' }],
      },
    });
  });

  it.each([`${ANNOUNCEMENTS}/repeat>=2 and /*/text!='no'`, "/announcement[repeat=2]/text='yes'"])(
    'filters by %s (B.3.6)',
    async (filter) => {
      const events = await listen(`${STREAM}/json?${new URLSearchParams({ filter })}`);
      await announce('yes', 1);
      await announce('no', 2);
      await announce('yes', 2);
      expect(await events.nextJson()).toEqual(announcement('yes', 2));
    },
  );

  it('replays, and ends at the stop time (B.3.7, B.3.8)', async () => {
    await announce('earlier', 77);
    const filter = encodeURIComponent(`${ANNOUNCEMENTS}[repeat=77]`);
    const stopTime = new Date(Date.now() + 100).toISOString();
    const times = `start-time=2014-10-25T10:02:00+02:00&stop-time=${stopTime}`;
    const events = await listen(`${STREAM}/json?filter=${filter}&${times}`);
    expect(await events.nextJson()).toEqual(announcement('earlier', 77));
    expect(await events.nextJson()).toEqual({ 'nc-notifications:replayComplete': {} });
    expect(await events.nextJson()).toEqual({ 'nc-notifications:notificationComplete': {} });
    expect(await events.next()).toBeUndefined();
  });

  it.each([
    ['?start-time=2999-01-01T00:00:00Z', 400],
    ['?start-time=yesterday', 400],
    ['?stop-time=2999-01-01T00:00:00Z', 400],
    ['?filter=%2F%5B', 400],
    ['?depth=1', 400],
    ['/more', 404],
  ])('refuses %s with %i', async (rest, status) => {
    expect((await client.get(`${STREAM}/json${rest}`, SSE)).status).toBe(status);
  });

  it('answers HEAD at once, and wants its own type', async () => {
    const head = await client.send('HEAD', `${STREAM}/xml`);
    expect([head.status, head.headers['content-type']]).toEqual([200, 'text/event-stream']);
    expect(seen(await client.get(`${STREAM}/xml`, { accept: 'application/json' }))).toEqual(
      refused(406, 'protocol', 'invalid-value', 'Accept: text/event-stream'),
    );
  });

  it('drops a subscriber that does not read, and serves the others', async () => {
    const [slow, quick] = [await listen(`${STREAM}/json`), await listen(`${STREAM}/json`)];
    const text = 'x'.repeat(500_000);
    for (let sent = 0; sent < 60; sent++) {
      await announce(text);
      expect(await quick.nextJson()).toEqual(announcement(text));
    }
    let received = 0;
    while (await slow.next()) received++;
    expect(received).toBeLessThan(60);
  });

  it('ends when its user is removed', async () => {
    await addUser(users, 'leaver', { password: PASSWORD });
    const leaver = new RestconfClient({
      port: agent.restconfPort,
      user: 'leaver',
      password: PASSWORD,
    });
    const events = await listen(`${STREAM}/json`, leaver);
    await removeUser(users, 'leaver');
    expect(await events.next()).toBeUndefined();
  });
});

describe('dynamic subscriptions (RFC 8650)', () => {
  const rpc = (name: string, input: object, caller = client) =>
    caller.post(`/restconf/operations/${SN}:${name}-subscription`, { [`${SN}:input`]: input });
  async function establish(input: object) {
    const output = await client.call(`${SN}:establish-subscription`, input);
    const path = `/restconf/subscriptions/${output.id}`;
    expect(output).toEqual({
      id: output.id,
      'ietf-restconf-subscribed-notifications:uri': origin + path,
    });
    return { id: output.id, path };
  }

  it('are established, fetched once, modified and deleted (3.4)', async () => {
    const { id, path } = await establish({ stream: 'NETCONF' });
    const events = await listen(path);
    expect(seen(await client.get(path, SSE))).toMatchObject({ status: 409 });
    await announce('first');
    expect(await events.nextJson()).toEqual(announcement('first'));

    const filter = { 'stream-xpath-filter': `${ANNOUNCEMENTS}[repeat=2]` };
    expect(seen(await rpc('modify', { id, ...filter }))).toEqual({ status: 200 });
    expect(await events.nextJson()).toMatchObject({ [`${SN}:subscription-modified`]: { id } });
    await announce('dropped');
    await announce('second', 2);
    expect(await events.nextJson()).toEqual(announcement('second', 2));

    expect(seen(await rpc('delete', { id }))).toEqual({ status: 200 });
    expect(await events.next()).toBeUndefined();
  });

  it("are not another user's to fetch, delete or kill", async () => {
    const { id, path } = await establish({ stream: 'NETCONF' });
    expect((await guest.get(path, SSE)).status).toBe(404);
    const { status, error } = await rpc('delete', { id }, guest);
    expect([status, error['error-app-tag']]).toEqual([404, `${SN}:no-such-subscription`]);
    expect((await rpc('kill', { id }, guest)).status).toBe(403);
    const events = await listen(path);
    await rpc('kill', { id });
    expect(await events.nextJson()).toMatchObject({ [`${SN}:subscription-terminated`]: { id } });
    expect(await events.next()).toBeUndefined();
  });

  it('end when the subscriber hangs up', async () => {
    const { path } = await establish({ stream: 'NETCONF' });
    (await listen(path)).close();
    await expect.poll(async () => (await client.send('HEAD', path)).status).toBe(404);
  });

  it('push changes of a datastore', async () => {
    const { id, path } = await establish({
      'ietf-yang-push:datastore': 'ietf-datastores:running',
      'ietf-yang-push:datastore-xpath-filter': `/${MUSEUM}/climate`,
      'ietf-yang-push:on-change': {},
    });
    const events = await listen(path);
    const update = (temperature: string) => ({
      'ietf-yang-push:push-update': {
        id,
        'datastore-contents': { [MUSEUM]: { climate: { temperature } } },
      },
    });
    expect(await events.nextJson()).toEqual(update('19.5'));
    const value = { 'example-museum:temperature': '21.0' };
    await client.put(`${MUSEUM}/climate/temperature`, value);
    const edit = [{ operation: 'replace', target: `/${MUSEUM}/climate/temperature`, value }];
    expect(await events.nextJson()).toMatchObject({
      'ietf-yang-push:push-change-update': { id, 'datastore-changes': { 'yang-patch': { edit } } },
    });
    await client.call('ietf-yang-push:resync-subscription', { id });
    expect(await events.nextJson()).toEqual(update('21.0'));
  });
});
