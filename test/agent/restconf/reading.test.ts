import { describe, expect, it } from 'vitest';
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
  refused,
  seen,
  TOUR,
  WORK,
  XML,
} from './museum.js';

const { client } = await openMuseum();
const read = async (path: string, headers = {}) => seen(await client.get(path, headers));
const OPERATIONAL = '/restconf/ds/ietf-datastores:operational';

describe('GET and HEAD (RFC 8040 4.2, 4.3)', () => {
  it('returns an entry in both encodings', async () => {
    expect(await read(WORK)).toEqual(ok({ 'example-museum:work': [LOW_TIDE] }));
    expect(await read(WORK, XML)).toEqual({
      status: 200,
      xml:
        `<work ${NS}><title>Low Tide</title><medium xmlns:mu="urn:example:museum">mu:oil</medium><year>1911</year>` +
        '<loan><lender>Town hall</lender><insured>9007199254740993</insured></loan></work>',
    });
  });

  it('returns a leaf, a key, a leaf-list and one of its entries', async () => {
    expect(await read(`${WORK}/year`)).toEqual(ok({ 'example-museum:year': 1911 }));
    expect(await read(`${WORK}/title`)).toEqual(ok({ 'example-museum:title': 'Low Tide' }));
    expect(await read(`${TOUR}/language`)).toEqual(ok({ 'example-museum:language': ['fr', 'de'] }));
    expect(await read(`${TOUR}/language=de`)).toEqual(ok({ 'example-museum:language': ['de'] }));
  });

  it('wraps the datastore in "data"', async () => {
    expect(await read('?content=config')).toEqual(
      ok({ 'ietf-restconf:data': { [MUSEUM]: CONFIG } }),
    );
    expect(await read(`?fields=${MUSEUM}/climate`, XML)).toEqual({
      status: 200,
      xml: `<data xmlns="urn:ietf:params:xml:ns:yang:ietf-restconf"><museum ${NS}><climate><temperature>19.5</temperature></climate></museum></data>`,
    });
  });

  it('returns several entries only in JSON', async () => {
    expect(await read(`${TOUR}/stop`)).toEqual(ok({ 'example-museum:stop': CONFIG.tour[0]!.stop }));
    expect(await read(`${TOUR}/stop`, XML)).toEqual({
      status: 400,
      xml: expect.stringContaining('<error-tag>invalid-value</error-tag>'),
    });
    expect((await read(`${MUSEUM}/tour`, XML)).status).toBe(200);
  });

  it('answers 404 for what does not exist', async () => {
    expect(await read(`${ARTIST}/work=Other`)).toEqual(
      absent(`${ARTIST_PATH}/work[title='Other']`),
    );
    expect(await read('example-museum:shelf')).toEqual(absent('/example-museum:shelf'));
    expect(await read('example-museum:motto')).toEqual(absent('/example-museum:motto'));
  });

  it('gives HEAD the headers of GET', async () => {
    const [get, head] = [await client.get(WORK), await client.send('HEAD', WORK)];
    expect(get.headers).toEqual({
      'cache-control': 'no-cache, no-store',
      connection: 'keep-alive',
      'content-length': `${get.text.length}`,
      'content-security-policy': "default-src 'none'; frame-ancestors 'none'",
      'content-type': 'application/yang-data+json',
      date: expect.any(String),
      etag: expect.stringMatching(/^"[^"]+"$/),
      'keep-alive': 'timeout=30',
      'last-modified': expect.stringMatching(/ GMT$/),
      vary: 'Accept',
      'x-content-type-options': 'nosniff',
    });
    expect(head).toEqual({
      status: 200,
      text: '',
      headers: { ...get.headers, date: head.headers.date },
    });
    expect(seen(await client.send('HEAD', `${ARTIST}/work=Other`))).toEqual({ status: 404 });
  });
});

describe('keys in a URL (RFC 8040 3.5.3)', () => {
  it.each([
    ['%2C%27"%3A"%20%2F,,foo', [`,'":" /`, '', 'foo']],
    [',,', ['', '', '']],
    ['a+b,%252C,%C3%A9=%3F%23', ['a+b', '%2C', 'é=?#']],
    ['..,.,%3C%26%3E', ['..', '.', '<&>']],
  ])('finds shelf=%s, and so does the Location', async (keys, [building, room, label]) => {
    const body = { 'example-museum:shelf': [{ building, room, label }] };
    const { location } = (await client.post('', body)).headers;
    expect(await read(`example-museum:shelf=${keys}`)).toEqual(ok(body));
    expect(await read(new URL(location!).pathname)).toEqual(ok(body));
  });

  it('asks for percent-encoding where a client sent UTF-8 as it is', async () => {
    const raw = Buffer.from('example-museum:shelf=é,,').toString('latin1');
    expect(await read(raw)).toEqual(
      refused(400, 'transport', 'malformed-message', 'Percent-encode'),
    );
  });

  it.each([
    ['example-museum:shelf=a,b', '<building>,<room>,<label>'],
    [`${MUSEUM}/tour=a,b`, '%2C'],
    [`${MUSEUM}/tour=100%`, '%25'],
    [`${TOUR}/stop=first`, 'first'],
    [`${MUSEUM}/tour/stop=1`, 'by its keys'],
  ])('refuses %s', async (path, words) => {
    const { status, error } = await client.get(path);
    expect([status, error['error-tag']]).toEqual([400, 'invalid-value']);
    expect(error['error-message']).toContain(words);
  });
});

describe('content (RFC 8040 B.3.1)', () => {
  it.each([
    ['all', { ...CONFIG.collection, visitors: 42 }],
    ['config', CONFIG.collection],
    ['nonconfig', { visitors: 42 }],
  ])('%s', async (content, expected) => {
    expect(await read(`${MUSEUM}/collection?content=${content}`)).toEqual(
      ok({ 'example-museum:collection': expected }),
    );
  });
});

describe('depth and fields (RFC 8040 B.3.2, B.3.3)', () => {
  it.each([
    [`${MUSEUM}?depth=1`, { [MUSEUM]: {} }],
    [`${WORK}?depth=2`, { 'example-museum:work': [{ ...LOW_TIDE, loan: {} }] }],
    [`${MUSEUM}/climate?depth=1`, { 'example-museum:climate': {} }],
    [`${WORK}?depth=unbounded`, { 'example-museum:work': [LOW_TIDE] }],
    [`${WORK}?fields=title;year`, { 'example-museum:work': [{ title: 'Low Tide', year: 1911 }] }],
    [
      `${WORK}?fields=title;loan(lender;insured)`,
      { 'example-museum:work': [{ title: 'Low Tide', loan: LOW_TIDE.loan }] },
    ],
    [`${MUSEUM}?fields=climate%2Ftemperature&depth=1`, { [MUSEUM]: { climate: CONFIG.climate } }],
    [`${MUSEUM}/climate?fields=humidity`, { 'example-museum:climate': {} }],
    [
      `${TOUR}/stop?fields=number`,
      { 'example-museum:stop': [3, 1, 2].map((number) => ({ number })) },
    ],
  ])('%s', async (path, expected) => {
    expect(await read(path)).toEqual(ok(expected));
  });
});

describe('limit and offset', () => {
  const marks = (previous, next) => ({
    '@': {
      'ietf-list-pagination:remaining': 1,
      'ietf-list-pagination:previous': previous,
      'ietf-list-pagination:next': next,
    },
  });

  it.each([
    ['limit=2', [3, 1], marks('', btoa('2'))],
    ['offset=1', [1, 2]],
    ['offset=1&limit=1', [1], marks(btoa('3'), btoa('2'))],
    ['limit=unbounded', [3, 1, 2]],
    ['offset=3&limit=5', []],
    ['offset=50&limit=5', []],
  ])('%s', async (query, numbers, first = {}) => {
    const stops = numbers.map((number, index) => ({
      ...(index === 0 && first),
      number,
      room: `room ${number}`,
    }));
    expect(await read(`${TOUR}/stop?${query}`)).toEqual(ok({ 'example-museum:stop': stops }));
  });

  it('tells an empty list from one whose parent does not exist', async () => {
    expect(await read('example-museum:shelf?limit=1')).toEqual(ok({ 'example-museum:shelf': [] }));
    expect(await read(`${MUSEUM}/tour=long/stop?limit=1`)).toEqual(
      absent("/example-museum:museum/tour[name='long']/stop"),
    );
  });

  it('pages a leaf-list, in XML too', async () => {
    expect(await read(`${TOUR}/language?offset=1&limit=1`, XML)).toEqual({
      status: 200,
      xml: `<language ${NS}>de</language>`,
    });
  });
});

describe('defaults (RFC 8040 3.5.4, 5.3, B.3.9)', () => {
  const CLIMATE = `${MUSEUM}/climate`;
  const TAG = { 'ietf-netconf-with-defaults:default': true };

  it.each([
    ['explicit', {}],
    ['trim', {}],
    ['report-all', { humidity: 50 }],
    ['report-all-tagged', { humidity: 50, '@humidity': TAG }],
  ])('%s', async (mode, humidity) => {
    expect(await read(`${CLIMATE}?with-defaults=${mode}`)).toEqual(
      ok({ 'example-museum:climate': { ...humidity, temperature: '19.5' } }),
    );
  });

  it('trims a value that was set to its default only when asked to', async () => {
    await client.put(CLIMATE, { 'example-museum:climate': { humidity: 50, temperature: '1.0' } });
    const climate = async (query: string) =>
      (await read(CLIMATE + query)).json['example-museum:climate'];
    expect(await climate('')).toEqual({ humidity: 50, temperature: '1.0' });
    expect(await climate('?with-defaults=trim')).toEqual({ temperature: '1.0' });
  });

  it('returns the default of a leaf that is the target, but not below /ds', async () => {
    const leaf = `${CLIMATE}/humidity`;
    expect(await read(leaf)).toEqual(ok({ 'example-museum:humidity': 50 }));
    expect(await read(`${leaf}?with-defaults=report-all-tagged`, XML)).toEqual({
      status: 200,
      xml: `<humidity ${NS} xmlns:wd="urn:ietf:params:xml:ns:netconf:default:1.0" wd:default="true">50</humidity>`,
    });
    expect((await read(`/restconf/ds/ietf-datastores:running/${leaf}`)).status).toBe(404);
    await client.delete(MUSEUM);
    expect((await read(leaf)).status).toBe(404);
  });
});

describe('datastores (RFC 8527)', () => {
  it.each(['running', 'candidate', 'intended'])('%s holds only configuration', async (name) => {
    expect(await read(`/restconf/ds/ietf-datastores%3A${name}`)).toEqual(
      ok({ 'ietf-restconf:data': { [MUSEUM]: CONFIG } }),
    );
  });

  it('has state and the defaults in use in operational, with their origin', async () => {
    expect(await read(`${OPERATIONAL}/${MUSEUM}/collection/visitors`)).toEqual(
      ok({ 'example-museum:visitors': 42 }),
    );
    const origin = (name: string) => ({ 'ietf-origin:origin': `ietf-origin:${name}` });
    expect(await read(`${OPERATIONAL}/${MUSEUM}/climate?with-origin`)).toEqual(
      ok({
        'example-museum:climate': {
          '@': origin('intended'),
          humidity: 50,
          '@humidity': origin('default'),
          temperature: '19.5',
        },
      }),
    );
    expect(await read(`${OPERATIONAL}/${WORK}/year?with-origin`)).toEqual(
      ok({ 'example-museum:year': 1911, '@example-museum:year': origin('intended') }),
    );
  });
});

describe('bad query parameters (RFC 8040 4.8)', () => {
  it.each([
    ['?depth=1&depth=2', '"depth" is given twice'],
    ['?detph=1', 'Did you mean "depth"?'],
    ['?insert=first', 'takes no query parameter "insert"'],
    ['?depth=0', 'from 1 to 65535'],
    ['?depth=65536', 'from 1 to 65535'],
    ['?content=state', 'one of config, nonconfig, all'],
    ['?with-defaults=all', 'one of explicit, trim'],
    ['?with-origin', 'only for /restconf/ds/ietf-datastores:operational'],
    ['?limit=1', 'ends at a list'],
    ['/year?fields=a', 'no "fields"'],
    ['?fields=%', 'percent-encoded'],
  ])('%s', async (query, words) => {
    expect(await read(WORK + query)).toEqual(badRequest(words));
  });

  it.each(['nothing', 'loan(lender', ''])('fields=%s', async (fields) => {
    const { status, error } = await client.get(`${WORK}?fields=${fields}`);
    expect([status, error['error-tag']]).toEqual([400, 'invalid-value']);
  });
});
