import { describe, expect, it } from 'vitest';
import { ARTIST, CONFIG, MUSEUM, openMuseum, refused, seen, TOUR, WORK, XML } from './museum.js';

const { client, config } = await openMuseum();
const YEAR = `${WORK}/year`;
const LONG_AGO = 'Thu, 26 Jan 2017 20:56:30 GMT';
const tagOf = async (path: string, headers = {}) => (await client.get(path, headers)).headers.etag!;
const setYear = (year: number, headers = {}) =>
  client.send('PATCH', WORK, { body: { 'example-museum:work': [{ year }] }, headers });
const failed = (header: string) => refused(412, 'protocol', 'operation-failed', header);

describe('entity-tags (RFC 8040 3.4.1, 3.5.2)', () => {
  it('change for the node and its ancestors, and for nothing else', async () => {
    const paths = ['', MUSEUM, ARTIST, WORK, YEAR, `${WORK}/loan`, `${WORK}/medium`, TOUR];
    const before = await Promise.all(paths.map((path) => tagOf(path)));
    await setYear(1912);
    const after = await Promise.all(paths.map((path) => tagOf(path)));
    expect(paths.filter((_, index) => before[index] !== after[index])).toEqual(paths.slice(0, 5));
  });

  it('change when a list is only reordered', async () => {
    const before = await tagOf(TOUR);
    await client.put(`${TOUR}/language=de?insert=first`, { 'example-museum:language': ['de'] });
    expect(await tagOf(TOUR)).not.toBe(before);
  });

  it('differ between the encodings, and state has none', async () => {
    expect(await tagOf(WORK, XML)).not.toBe(await tagOf(WORK));
    expect(await tagOf(`${MUSEUM}/collection/visitors`)).toBeUndefined();
    expect(await tagOf(`/restconf/ds/ietf-datastores:operational/${WORK}`)).toBeUndefined();
  });
});

describe('conditional reads (RFC 8040 5.5)', () => {
  it('answer 304 until the resource changes', async () => {
    const { etag, 'last-modified': time } = (await client.get(WORK)).headers;
    const status = async (headers: object) => (await client.get(WORK, { ...headers })).status;
    const cached = await client.get(WORK, { 'if-none-match': `"other", W/${etag}` });
    expect([seen(cached), cached.headers.etag]).toEqual([{ status: 304 }, etag]);
    expect(await status({ 'if-none-match': etag, ...XML })).toBe(200);
    expect(await status({ 'if-modified-since': time })).toBe(304);
    expect(await status({ 'if-modified-since': LONG_AGO })).toBe(200);
    expect(await status({ 'if-modified-since': 'yesterday' })).toBe(200);
    await setYear(1912);
    expect(await status({ 'if-none-match': etag, 'if-modified-since': time })).toBe(200);
    expect(await status({ 'if-match': etag })).toBe(412);
  });
});

describe('conditional writes (RFC 8040 4.6.1, B.2.2)', () => {
  it("take the resource's tag in either encoding, the datastore's, or that of the last write", async () => {
    expect((await setYear(1912, { 'if-match': await tagOf(WORK, XML) })).status).toBe(204);
    const { status, headers } = await setYear(1913, { 'if-match': await tagOf('') });
    expect(status).toBe(204);
    expect((await setYear(1914, { 'if-match': headers.etag })).status).toBe(204);
  });

  it('let exactly one of many writers with the same tag through', async () => {
    const headers = { 'if-match': await tagOf(WORK) };
    const years = Array.from({ length: 10 }, (_, index) => 2000 + index);
    const responses = await Promise.all(years.map((year) => setYear(year, headers)));
    const winners = years.filter((_, index) => responses[index]!.status !== 412);
    expect(winners).toEqual([(await config(YEAR))['example-museum:year']]);
  });

  it('refuse a stale time, and tell the current one', async () => {
    const current = (await client.get(WORK)).headers;
    const response = await setYear(1912, { 'if-unmodified-since': LONG_AGO });
    expect(seen(response)).toEqual(failed('If-Unmodified-Since'));
    const time = current['last-modified'];
    expect(response.headers).toMatchObject({ etag: current.etag, 'last-modified': time });
    expect(await config()).toEqual({ [MUSEUM]: CONFIG });
    expect((await setYear(1912, { 'if-unmodified-since': time })).status).toBe(204);
  });

  it('refuse a weak tag, and guard DELETE too', async () => {
    const headers = { 'if-match': `W/${await tagOf(WORK)}` };
    expect(seen(await client.send('DELETE', WORK, { headers }))).toEqual(failed('If-Match'));
  });

  it('make PUT only create, or only replace', async () => {
    const put = (header: string) =>
      client.send('PUT', 'example-museum:motto', {
        body: { 'example-museum:motto': 'Look' },
        headers: { [header]: '*' },
      });
    expect(seen(await put('if-match'))).toEqual(failed('If-Match'));
    expect(seen(await put('if-none-match'))).toEqual({ status: 201 });
    expect(seen(await put('if-none-match'))).toEqual(failed('If-None-Match'));
    expect(seen(await put('if-match'))).toEqual({ status: 204 });
  });
});
