import { describe, expect, it } from 'vitest';
import { NetconfClient } from '../../support/netconf-client.js';
import {
  absent,
  ARTIST,
  ARTIST_PATH,
  badRequest,
  CONFIG,
  LOW_TIDE,
  MUSEUM,
  NS,
  ok,
  openMuseum,
  PASSWORD,
  refused,
  seen,
  TOUR,
  WORK,
  XML,
} from './museum.js';

const { agent, client, config, origin } = await openMuseum({ distinctStartup: true });
const NO_CONTENT = { status: 204 };
const CREATED = { status: 201 };
const work = (fields: object) => ({ 'example-museum:work': [fields] });

describe('POST (RFC 8040 4.4.1, B.2.1)', () => {
  it('creates a top-level node, and entries below it', async () => {
    await client.delete(MUSEUM);
    const steps: [string, unknown, string][] = [
      ['', { [MUSEUM]: {} }, MUSEUM],
      [`${MUSEUM}/collection`, { 'example-museum:artist': [{ name: 'Ada Roth' }] }, ARTIST],
      [ARTIST, `<work ${NS}><title>Low Tide</title></work>`, WORK],
      [WORK, { 'example-museum:year': 1911 }, `${WORK}/year`],
    ];
    for (const [parent, body, child] of steps) {
      const response = await client.post(parent, body);
      expect(seen(response)).toEqual(CREATED);
      expect(response.headers.location).toBe(`${origin}/restconf/data/${child}`);
      expect(response.headers.etag).toBe((await client.get(child)).headers.etag);
    }
    const artist = [{ name: 'Ada Roth', work: [{ title: 'Low Tide', year: 1911 }] }];
    expect(await config()).toEqual({ [MUSEUM]: { collection: { artist } } });
  });

  it('refuses what exists, in XML as in RFC 8040 7.1', async () => {
    expect(seen(await client.send('POST', '', { body: { [MUSEUM]: {} }, headers: XML }))).toEqual({
      status: 409,
      xml:
        '<errors xmlns="urn:ietf:params:xml:ns:yang:ietf-restconf"><error><error-type>application</error-type>' +
        '<error-tag>data-exists</error-tag><error-path xmlns:mu="urn:example:museum">/mu:museum</error-path>' +
        '<error-message>Cannot create /example-museum:museum: it already exists.</error-message></error></errors>',
    });
  });

  it('needs its parent to exist', async () => {
    expect(seen(await client.post(`${MUSEUM}/collection/artist=B`, work({ title: 'x' })))).toEqual(
      absent("/example-museum:museum/collection/artist[name='B']"),
    );
  });
});

describe('PUT (RFC 8040 4.5, B.2.4)', () => {
  it('replaces with 204 and creates with 201', async () => {
    expect(seen(await client.put(WORK, work({ title: 'Low Tide', year: 1900 })))).toEqual(
      NO_CONTENT,
    );
    const xml = `<work ${NS} xmlns:m="urn:example:museum"><title>New</title><medium>m:ink</medium></work>`;
    expect(seen(await client.put(`${ARTIST}/work=New`, xml))).toEqual(CREATED);
    expect(await config(`${ARTIST}/work`)).toEqual({
      'example-museum:work': [
        { title: 'Low Tide', year: 1900 },
        { title: 'New', medium: 'example-museum:ink' },
      ],
    });
  });

  it('replaces the whole datastore', async () => {
    const data = `<data xmlns="urn:ietf:params:xml:ns:yang:ietf-restconf"><motto ${NS}>a &amp; b</motto></data>`;
    expect(seen(await client.put('', data))).toEqual(NO_CONTENT);
    expect(await config('')).toEqual({ 'ietf-restconf:data': { 'example-museum:motto': 'a & b' } });
  });
});

describe('PATCH (RFC 8040 4.6.1, B.2.3, B.2.5)', () => {
  it('merges into an entry, whose keys it may leave out', async () => {
    expect(seen(await client.patch(WORK, `<work ${NS}><year>1912</year></work>`))).toEqual(
      NO_CONTENT,
    );
    expect(await config(WORK)).toEqual(work({ ...LOW_TIDE, year: 1912 }));
  });

  it('merges into several top-level nodes', async () => {
    const data = { 'example-museum:motto': 'Look', [MUSEUM]: { climate: { humidity: 40 } } };
    expect(seen(await client.patch('', { 'ietf-restconf:data': data }))).toEqual(NO_CONTENT);
    const museum = { ...CONFIG, climate: { humidity: 40, temperature: '19.5' } };
    expect(await config('')).toEqual({ 'ietf-restconf:data': { ...data, [MUSEUM]: museum } });
  });

  it('does not create its target', async () => {
    expect(seen(await client.patch(`${ARTIST}/work=New`, work({ title: 'New' })))).toEqual(
      absent(`${ARTIST_PATH}/work[title='New']`),
    );
  });

  it('takes an empty container and a default to be there', async () => {
    await client.delete(`${WORK}/loan`);
    const loan = { 'example-museum:loan': { lender: 'x' } };
    expect(seen(await client.patch(`${WORK}/loan`, loan))).toEqual(NO_CONTENT);
    const humidity = { 'example-museum:humidity': 45 };
    expect(seen(await client.patch(`${MUSEUM}/climate/humidity`, humidity))).toEqual(NO_CONTENT);
  });
});

describe('DELETE (RFC 8040 4.7)', () => {
  it('deletes what exists, once', async () => {
    expect(seen(await client.delete(WORK))).toEqual(NO_CONTENT);
    expect(await config(ARTIST)).toEqual({ 'example-museum:artist': [{ name: 'Ada Roth' }] });
    expect(seen(await client.delete(WORK))).toEqual(
      refused(409, 'application', 'data-missing', 'does not exist', {
        'error-path': `${ARTIST_PATH}/work[title='Low Tide']`,
      }),
    );
  });
});

describe('insert and point (RFC 8040 B.3.4, B.3.5)', () => {
  const point = (path: string) => `point=${encodeURIComponent(`/${path}`)}`;
  const stop = (number: number) => ({ 'example-museum:stop': [{ number }] });
  const order = async () =>
    (await config(`${TOUR}/stop`))['example-museum:stop'].map(({ number }: never) => number);

  it.each([
    ['', [3, 1, 2, 9]],
    ['insert=first', [9, 3, 1, 2]],
    ['insert=last', [3, 1, 2, 9]],
    [`insert=before&${point(`${TOUR}/stop=1`)}`, [3, 9, 1, 2]],
    [`insert=after&${point(`${TOUR}/stop=1`)}`, [3, 1, 9, 2]],
  ])('POST ?%s', async (query, expected) => {
    expect(seen(await client.post(`${TOUR}?${query}`, stop(9)))).toEqual(CREATED);
    expect(await order()).toEqual(expected);
  });

  it('moves an entry by PUT only when asked to', async () => {
    await client.put(`${TOUR}/stop=3`, stop(3));
    await client.put(`${TOUR}/stop=2?insert=first`, stop(2));
    expect(await order()).toEqual([2, 3, 1]);
  });

  it('places a leaf-list entry next to one whose value needs encoding', async () => {
    await client.post(`${TOUR}?insert=first`, { 'example-museum:language': ['a/b,c'] });
    const query = `insert=after&${point(`${TOUR}/language=a%2Fb%2Cc`)}`;
    await client.post(`${TOUR}?${query}`, { 'example-museum:language': ['it'] });
    expect(await config(`${TOUR}/language`)).toEqual({
      'example-museum:language': ['a/b,c', 'it', 'fr', 'de'],
    });
  });

  it.each([
    ['insert=after', '"point" goes with'],
    [point(`${TOUR}/stop=1`), '"point" goes with'],
    [`insert=after&${point(`${MUSEUM}/tour=long/stop=1`)}`, 'of the same "stop"'],
    [`insert=after&${point(`${TOUR}/language=fr`)}`, 'of the same "stop"'],
  ])('refuses ?%s', async (query, words) => {
    expect(seen(await client.post(`${TOUR}?${query}`, stop(9)))).toEqual(badRequest(words));
  });

  it('refuses a list that the system orders', async () => {
    expect(seen(await client.post(`${ARTIST}?insert=first`, work({ title: 'x' })))).toEqual(
      badRequest('ordered by the user'),
    );
  });
});

describe('a bad write changes nothing', () => {
  const stops = [{ number: 9, room: 'room 1' }];
  it.each([
    ['no body', 'PUT', WORK, undefined, 400, 'invalid-value'],
    ['broken JSON', 'PUT', WORK, '{"example-museum:work": [', 400, 'malformed-message'],
    ['broken XML', 'PUT', WORK, `<work ${NS}><title>`, 400, 'malformed-message'],
    ['a DTD', 'PUT', WORK, `<!DOCTYPE work []><work ${NS}/>`, 400, 'malformed-message'],
    ['bad UTF-8', 'PUT', WORK, Buffer.from('{"\xe9"}', 'latin1'), 400, 'malformed-message'],
    ['another key', 'PUT', WORK, work({ title: 'Other' }), 400, 'invalid-value'],
    ['another key', 'PATCH', WORK, work({ title: 'Other' }), 400, 'invalid-value'],
    ['a new key', 'PUT', `${WORK}/title`, { 'example-museum:title': 'x' }, 400, 'invalid-value'],
    ['a key', 'DELETE', `${WORK}/title`, undefined, 400, 'invalid-value'],
    [
      'another value',
      'PUT',
      `${TOUR}/language=fr`,
      { 'example-museum:language': ['it'] },
      400,
      'invalid-value',
    ],
    [
      'another node',
      'PUT',
      `${WORK}/year`,
      { 'example-museum:title': 'Low Tide' },
      400,
      'invalid-value',
    ],
    ['a whole list', 'DELETE', `${TOUR}/stop`, undefined, 400, 'invalid-value'],
    [
      'two entries',
      'POST',
      ARTIST,
      { 'example-museum:work': [{ title: 'a' }, { title: 'b' }] },
      400,
      'invalid-value',
    ],
    ['no key', 'POST', ARTIST, work({ year: 1900 }), 400, 'missing-element'],
    ['an unknown node', 'PATCH', WORK, work({ colour: 'red' }), 400, 'unknown-element'],
    ['a query', 'DELETE', `${WORK}?depth=1`, undefined, 400, 'invalid-value'],
    ['a repeated room', 'POST', TOUR, { 'example-museum:stop': stops }, 412, 'operation-failed'],
  ])('%s in %s', async (_, method, path, body, status, tag) => {
    const response = await client.send(method, path, { body });
    expect([response.status, response.error['error-tag']]).toEqual([status, tag]);
    expect(await config()).toEqual({ [MUSEUM]: CONFIG });
  });

  it('never takes a NETCONF operation attribute for a merge', async () => {
    for (const attribute of ['', 'xmlns:nc="urn:ietf:params:xml:ns:netconf:base:1.0" nc:']) {
      const body = `<work ${NS}><year ${attribute}operation="delete">1999</year></work>`;
      expect((await client.patch(WORK, body)).status).toBe(400);
    }
    expect(await config(WORK)).toEqual(work(LOW_TIDE));
  });

  it('tells where a bad value is', async () => {
    const body = '{"example-museum:work": [{\n  "year": 999}]}';
    expect(seen(await client.patch(WORK, body))).toEqual(
      refused(400, 'application', 'invalid-value', '(line 2, column', {
        'error-path': `${ARTIST_PATH}/work[title='Low Tide']/year`,
        'error-info': { 'ietf-netconf:bad-element': 'year' },
      }),
    );
  });

  it("passes on a constraint's own message", async () => {
    const body = { 'example-museum:humidity': 90 };
    expect(seen(await client.put(`${MUSEUM}/climate/humidity`, body))).toEqual(
      refused(412, 'application', 'operation-failed', 'The canvases would rot.', {
        'error-app-tag': 'must-violation',
        'error-path': '/example-museum:museum/climate',
      }),
    );
  });
});

describe('beside NETCONF (RFC 8040 1.4, RFC 8527)', () => {
  const ds = (name: string) => `/restconf/ds/ietf-datastores:${name}/example-museum:motto`;
  const motto = (text: string) => ({ 'example-museum:motto': text });

  it('saves each edit to startup', async () => {
    await client.put('example-museum:motto', motto('Look'));
    expect(seen(await client.get(ds('startup')))).toEqual(ok(motto('Look')));
  });

  it('is refused while a session holds the lock', async () => {
    const login = { port: agent.netconfPort, username: 'admin', password: PASSWORD };
    const netconf = await NetconfClient.connect(login);
    await netconf.rpc('<lock><target><running/></target></lock>');
    const response = await client.delete(WORK);
    await netconf.close();
    expect(seen(response)).toEqual(
      refused(409, 'protocol', 'in-use', 'locked', {
        'error-info': { 'ietf-netconf:session-id': expect.any(Number) },
      }),
    );
  });

  it('edits, validates, commits and discards the candidate', async () => {
    const { headers } = await client.post('/restconf/ds/ietf-datastores:candidate', motto('One'));
    expect(headers.location).toBe(origin + ds('candidate'));
    expect((await client.get(ds('running'))).status).toBe(404);
    await client.call('ietf-netconf:validate', { source: { candidate: [null] } });
    await client.call('ietf-netconf:commit');
    await client.put(ds('candidate'), motto('Two'));
    await client.call('ietf-netconf:discard-changes');
    for (const name of ['running', 'candidate']) {
      expect(seen(await client.get(ds(name)))).toEqual(ok(motto('One')));
    }
  });

  it('makes a confirmed commit only with persist', async () => {
    await client.put(ds('candidate'), motto('Maybe'));
    const commit = (input: object) => client.call('ietf-netconf:commit', input);
    await expect(commit({ confirmed: [null] })).rejects.toThrow('persist');
    await commit({ confirmed: [null], persist: 'token' });
    expect(seen(await client.get(ds('running')))).toEqual(ok(motto('Maybe')));
    expect((await client.delete(WORK)).error['error-tag']).toBe('in-use');
    await client.call('ietf-netconf:cancel-commit', { 'persist-id': 'token' });
    expect((await client.get(ds('running'))).status).toBe(404);
  });
});
