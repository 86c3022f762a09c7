import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { RestconfClient } from '../../support/restconf-client.js';
import {
  badRequest,
  MUSEUM,
  MUSEUM_MODULE,
  ok,
  openMuseum,
  refused,
  seen,
  WORK,
  XML,
} from './museum.js';

const { agent, client, origin } = await openMuseum();
const RC = 'xmlns="urn:ietf:params:xml:ns:yang:ietf-restconf"';

describe('the root (RFC 8040 3.1, 3.3, B.1.1)', () => {
  it('is found without logging in', async () => {
    const stranger = new RestconfClient({ port: agent.restconfPort });
    expect(await stranger.get('/.well-known/host-meta')).toEqual({
      status: 200,
      text: '<XRD xmlns="http://docs.oasis-open.org/ns/xri/xrd-1.0">\n  <Link rel="restconf" href="/restconf"/>\n</XRD>\n',
      headers: {
        'cache-control': 'no-cache',
        connection: 'keep-alive',
        'content-length': '105',
        'content-security-policy': "default-src 'none'; frame-ancestors 'none'",
        'content-type': 'application/xrd+xml',
        date: expect.any(String),
        'keep-alive': 'timeout=30',
        'x-content-type-options': 'nosniff',
      },
    });
  });

  it('lists its children', async () => {
    const children = { data: {}, operations: {}, 'yang-library-version': '2019-01-04' };
    expect(seen(await client.get('/restconf'))).toEqual(ok({ 'ietf-restconf:restconf': children }));
    expect(seen(await client.get('/restconf/', XML))).toEqual({
      status: 200,
      xml: `<restconf ${RC}><data/><operations/><yang-library-version>2019-01-04</yang-library-version></restconf>`,
    });
    expect(seen(await client.get('/restconf/yang-library-version'))).toEqual(
      ok({ 'ietf-restconf:yang-library-version': '2019-01-04' }),
    );
  });

  it('takes depth and fields', async () => {
    expect((await client.get('/restconf?depth=1')).json).toEqual({ 'ietf-restconf:restconf': {} });
    expect((await client.get('/restconf?fields=data')).json).toEqual({
      'ietf-restconf:restconf': { data: {} },
    });
    expect(seen(await client.get('/restconf?fields=toString'))).toEqual(
      badRequest('selects among'),
    );
  });

  it('lists the RPCs, without those that need a NETCONF session', async () => {
    const operations = (await client.get('/restconf/operations')).json['ietf-restconf:operations'];
    expect(operations['example-museum:announce']).toEqual([null]);
    expect(Object.keys(operations).filter((name) => name.startsWith('ietf-netconf'))).toEqual([
      'ietf-netconf-private-candidate:update',
      ...['cancel-commit', 'commit', 'discard-changes', 'kill-session', 'validate'].map(
        (rpc) => `ietf-netconf:${rpc}`,
      ),
    ]);
    expect((await client.get('/restconf/operations', XML)).text).toContain(
      '<announce xmlns="urn:example:museum"/>',
    );
  });

  it.each([
    ['/other', 'RESTCONF is at /restconf'],
    ['/restconfx', 'RESTCONF is at /restconf'],
    ['/restconf/date', 'Data is below /restconf/data'],
    ['/restconf/ds/running', 'ietf-datastores:running'],
    ['/restconf/ds/ietf-datastores:startup', 'The datastores are'],
    ['/restconf/data/museum', 'example-museum:museum'],
    ['/restconf/data/example-museum:museum/colection', 'collection'],
    ['/restconf/data/example-museum:announce', '/restconf/operations'],
    ['/restconf/data/example-museum:announcement', 'is a notification'],
    ['/restconf/operations/example-museum:museum', 'not an RPC'],
    ['/restconf/yang/..%2F..%2Fpackage.json', 'There is no module'],
  ])('answers %s with a 404 that shows the way', async (path, words) => {
    expect(seen(await client.get(path))).toEqual(refused(404, 'protocol', 'invalid-value', words));
  });
});

describe('modules (RFC 8040 3.7, B.1.2)', () => {
  const location = `${origin}/restconf/yang/example-museum@2024-05-01.yang`;

  it('gives the URL of each in both forms of the library', async () => {
    const legacy = 'ietf-yang-library:modules-state/module=example-museum,2024-05-01';
    expect((await client.get(legacy)).json).toEqual({
      'ietf-yang-library:module': [
        {
          name: 'example-museum',
          revision: '2024-05-01',
          schema: location,
          namespace: 'urn:example:museum',
          'conformance-type': 'implement',
        },
      ],
    });
    const library = (await client.get('ietf-yang-library:yang-library')).json;
    const [set] = library['ietf-yang-library:yang-library']['module-set'];
    for (const { name, location } of [...set.module, ...set['import-only-module']]) {
      const { text } = await client.get(new URL(location[0]).pathname);
      expect(text).toMatch(new RegExp(`^module ${name} \\{`, 'm'));
    }
  });

  it.each([new URL(location).pathname, '/restconf/yang/example-museum'])(
    'serves %s',
    async (path) => {
      expect(await client.get(path, { accept: 'application/yang' })).toMatchObject({
        status: 200,
        headers: { 'content-type': 'application/yang' },
        text: readFileSync(MUSEUM_MODULE, 'utf8'),
      });
    },
  );
});

describe('monitoring (RFC 8040 6.2, 9, B.1.3)', () => {
  it('lists the capabilities and the stream, under the name that the client used', async () => {
    const state = 'ietf-restconf-monitoring:restconf-state';
    const capability = [
      ...[
        'defaults:1.0?basic-mode=explicit',
        'depth:1.0',
        'fields:1.0',
        'filter:1.0',
        'replay:1.0',
      ],
      ...[
        'with-defaults:1.0',
        'with-operational-defaults:1.0',
        'with-origin:1.0',
        'yang-patch:1.0',
      ],
      ...['where:1.0', 'sort-by:1.0', 'locale:1.0', 'direction:1.0'],
      ...['cursor:1.0', 'offset:1.0', 'limit:1.0', 'sublist-limit:1.0'],
    ].map((name) => `urn:ietf:params:restconf:capability:${name}`);
    const stream = {
      name: 'NETCONF',
      description: expect.any(String),
      'replay-support': true,
      'replay-log-creation-time': expect.stringMatching(/^20\d\d-/),
      access: ['xml', 'json'].map((encoding) => ({
        encoding,
        location: `https://router.example/restconf/streams/NETCONF/${encoding}`,
      })),
    };
    expect(seen(await client.get(state, { host: 'router.example' }))).toEqual(
      ok({ [state]: { capabilities: { capability }, streams: { stream: [stream] } } }),
    );
  });
});

describe('methods (RFC 8040 4.1, RFC 8072 2, RFC 8527 3.2)', () => {
  it.each([
    ['/restconf', 'GET, HEAD, OPTIONS'],
    ['', 'GET, HEAD, POST, PUT, PATCH, OPTIONS'],
    [WORK, 'GET, HEAD, POST, PUT, PATCH, DELETE, OPTIONS'],
    [`${WORK}/year`, 'GET, HEAD, PUT, PATCH, DELETE, OPTIONS'],
    [`${MUSEUM}/collection/visitors`, 'GET, HEAD, OPTIONS'],
    ['/restconf/ds/ietf-datastores:intended', 'GET, HEAD, OPTIONS'],
    [`/restconf/ds/ietf-datastores:operational/${WORK}`, 'GET, HEAD, OPTIONS'],
    ['/restconf/operations/example-museum:announce', 'POST, OPTIONS'],
  ])('"%s" allows %s and nothing else', async (path, allow) => {
    const { status, headers } = await client.send('OPTIONS', path);
    expect([status, headers.allow, headers['accept-patch']]).toEqual([
      200,
      allow,
      allow.includes('PATCH')
        ? 'application/yang-data+json, application/yang-data+xml, application/yang-patch+json, application/yang-patch+xml'
        : undefined,
    ]);
    for (const method of ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'TRACE']) {
      if (allow.includes(method)) continue;
      const response = await client.send(method, path);
      expect(seen(response)).toEqual(refused(405, 'protocol', 'operation-not-supported', method));
      expect(response.headers.allow).toBe(allow);
    }
  });
});

describe('media types (RFC 8040 5.2)', () => {
  it.each([
    [undefined, 'json'],
    ['*/*', 'json'],
    ['application/*', 'json'],
    ['application/json, text/plain, */*', 'json'],
    ['application/xml', 'xml'],
    ['Application/YANG-Data+XML; charset=UTF-8', 'xml'],
    ['application/yang-data+json;q=0.5, application/yang-data+xml', 'xml'],
  ])('answers Accept: %s in %s', async (accept, encoding) => {
    const { headers } = await client.get(WORK, { accept });
    expect(headers['content-type']).toBe(`application/yang-data+${encoding}`);
  });

  it('refuses a write whose answer the client could not take, before making it', async () => {
    const headers = { accept: 'text/html' };
    expect(seen(await client.send('DELETE', WORK, { headers }))).toEqual(
      refused(406, 'protocol', 'invalid-value', 'Accept: application/yang-data+json'),
    );
    expect((await client.get(WORK)).status).toBe(200);
  });

  it.each([
    ['application/json', '{"example-museum:year": 1912}'],
    ['application/yang-data+json; charset=utf-8', '\ufeff{"example-museum:year": 1912}'],
    ['application/xml', '<?xml version="1.0"?>\n<year xmlns="urn:example:museum">1912</year>'],
    ['application/json', Buffer.from('\ufeff{"example-museum:year": 1912}', 'utf16le')],
  ])('takes a body of type %s', async (type, body) => {
    await client.send('PUT', `${WORK}/year`, { body, headers: { 'content-type': type } });
    expect((await client.get(`${WORK}/year`)).json).toEqual({ 'example-museum:year': 1912 });
  });

  it.each([
    undefined,
    'application/x-www-form-urlencoded',
    'text/plain',
    'application/yang-patch+json',
  ])('names the header to add when the type is %s', async (type) => {
    const request = { body: { 'example-museum:year': 1912 }, headers: { 'content-type': type } };
    expect(seen(await client.send('PUT', `${WORK}/year`, request))).toEqual(
      refused(415, 'protocol', 'invalid-value', '"Content-Type: application/yang-data+json"'),
    );
  });
});
