import { describe, expect, it } from 'vitest';
import {
  absent,
  ARTIST,
  badRequest,
  MUSEUM,
  NS,
  ok,
  openMuseum,
  refused,
  seen,
  XML,
} from './museum.js';

const { client } = await openMuseum();
const rpc = (name: string) => `/restconf/operations/example-museum:${name}`;
const input = (fields: object) => ({ 'example-museum:input': fields });

describe('RPCs (RFC 8040 3.6, 4.4.2)', () => {
  it('takes input and gives output, in both encodings', async () => {
    const announce = async (body: unknown) => seen(await client.post(rpc('announce'), body));
    expect(await announce(`<input ${NS}><text>a &lt; b</text></input>`)).toEqual({ status: 204 });
    expect(seen(await client.post(rpc('last-announcement')))).toEqual(
      ok({ 'example-museum:output': { text: 'a < b' } }),
    );
    expect(await announce(input({ text: '<b>' }))).toEqual({ status: 204 });
    expect(seen(await client.send('POST', rpc('last-announcement'), { headers: XML }))).toEqual({
      status: 200,
      xml: `<output ${NS}><text>&lt;b&gt;</text></output>`,
    });
  });

  it('needs no body where nothing is mandatory, even an empty chunked one', async () => {
    const headers = { 'transfer-encoding': 'chunked' };
    expect(seen(await client.send('POST', rpc('announce'), { headers }))).toEqual({ status: 204 });
  });

  it('points at a bad parameter from "input" (3.6.3)', async () => {
    const body = input({ repeat: -33 });
    expect(seen(await client.post(rpc('announce'), body))).toEqual(
      refused(400, 'application', 'invalid-value', '-33', {
        'error-path': '/example-museum:input/repeat',
        'error-info': { 'ietf-netconf:bad-element': 'repeat' },
      }),
    );
    expect((await client.send('POST', rpc('announce'), { body, headers: XML })).text).toContain(
      '<error-path xmlns:mu="urn:example:museum">/mu:input/mu:repeat</error-path>',
    );
  });

  it.each([
    [rpc('announce'), { text: 'x' }, 400, 'example-museum:input'],
    [rpc('announce'), input({ text: 'fail' }), 500, 'The loudspeaker is broken.'],
    [rpc('evacuate'), undefined, 501, 'No running adapter implements'],
    ['/restconf/operations/ietf-netconf:lock', undefined, 501, 'only for NETCONF'],
  ])('%s with %j fails with %i', async (path, body, status, words) => {
    const response = await client.post(path, body);
    expect(response.status).toBe(status);
    expect(response.error['error-message']).toContain(words);
  });
});

describe('actions (RFC 8040 3.6, RFC 8527 3.1)', () => {
  const euros = input({ currency: 'EUR' });

  it.each(['/restconf/data', '/restconf/ds/ietf-datastores:operational'])(
    'run below %s',
    async (base) => {
      expect(seen(await client.post(`${base}/${ARTIST}/appraise`, euros))).toEqual(
        ok({ 'example-museum:output': { estimate: 'Ada Roth: 100 EUR' } }),
      );
    },
  );

  it('need their entry, their mandatory input and the right datastore', async () => {
    expect(seen(await client.post(`${MUSEUM}/collection/artist=B/appraise`, euros))).toEqual(
      absent("/example-museum:museum/collection/artist[name='B']"),
    );
    const { status, error } = await client.post(`${ARTIST}/appraise`);
    expect([status, error['error-tag']]).toEqual([400, 'missing-element']);
    const inRunning = `/restconf/ds/ietf-datastores:running/${ARTIST}/appraise`;
    expect(seen(await client.post(inRunning, euros))).toEqual(badRequest('operational'));
  });
});
