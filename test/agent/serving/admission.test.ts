// The real agent, on a heap so small that a few megabytes would end it.
import { once } from 'node:events';
import { connect } from 'node:tls';
import { afterAll, beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { agentForTest } from '../../support/agent-for-test.js';
import { limits, startAgent, type TestAgent } from '../../support/agent.js';
import { NETCONF } from '../../support/netconf-client.js';

const joined = (count: number, item: (index: number) => string, separator = '') =>
  Array.from({ length: count }, (_, index) => item(index)).join(separator);

const MODULE = `module m { yang-version 1.1; namespace "urn:m"; prefix m;
  import ietf-netconf-acm { prefix nacm; }
  container top {
    anydata any;
    leaf text { type string; }
    leaf own { type string; }
    leaf-list number { type uint32; }
    list entry { key id; leaf id { type uint32; } leaf note { type string; } }
    list wide { key id; leaf id { type uint32; }
      ${joined(400, (index) => `leaf w${index} { type string; }`)} }
    list named { key name; leaf name { type string; } leaf-list number { type uint32; } }
  }
  rpc guarded { nacm:default-deny-all; input { anydata any; } }
}`;
const SMALL_HEAP = ['env', 'NODE_OPTIONS=--max-old-space-size=96'];

const agent = await startAgent({
  yang: [MODULE],
  prefix: SMALL_HEAP,
  args: limits('anydata-nodes=20000'),
});
afterAll(() => agent.stop());
await agent.addUser('guest');
await agent.addUser('owner');
const [admin, session] = [agent.restconf(), await agent.netconf()];
await admin.put('ietf-netconf-acm:nacm', {
  'ietf-netconf-acm:nacm': {
    groups: { group: [{ name: 'owners', 'user-name': ['owner'] }] },
    'rule-list': [
      {
        name: 'own',
        group: ['owners'],
        rule: [{ name: 'own', path: '/m:top/own', action: 'permit' }],
      },
    ],
  },
});
beforeEach(async () => {
  expect((await admin.put('m:top', { 'm:top': { own: 'a' } })).status).toBeLessThan(300);
});

const json = (members: string) => `{"m:top":{${members}}}`;
const xml = (content: string) => `<top xmlns="urn:m">${content}</top>`;
const jsonEntries = (count: number, from = 0, note = 'n') =>
  json(`"entry":[${joined(count, (index) => `{"id":${from + index},"note":"${note}"}`, ',')}]`);
const xmlEntries = (count: number) => joined(count, (id) => `<entry><id>${id}</id></entry>`);
const tagIn = (reply: string) => /error-tag\W+([a-z-]+)/.exec(reply)?.[1] ?? 'ok';
const PATCH = { 'content-type': 'application/yang-patch+json' };
const yangPatch = (count: number) => {
  const edit = (id: number) =>
    `{"edit-id":"${id}","operation":"merge","target":"/entry=${id}","value":{"m:entry":[{}]}}`;
  return `{"ietf-yang-patch:yang-patch":{"patch-id":"p","edit":[${joined(count, edit, ',')}]}}`;
};

const patch = async (body: string, headers = {}, client = admin) =>
  tagIn((await client.send('PATCH', 'm:top', { body, headers })).text);
const request = async (operation: string) => tagIn(await session.request(operation));
const editXml = (content: string) =>
  `<edit-config><target><running/></target><config>${xml(content)}</config></edit-config>`;
const metric = async (name: string, on = admin) =>
  Number(
    new RegExp(`^yangway_memory_${name} (.*)`, 'm').exec((await on.get('/metrics')).text)?.[1],
  );

/** Sends the head of a request, and gives the status that comes before any body is sent. */
async function announce(target: TestAgent, user: string, line: string, ...headers: string[]) {
  const socket = connect({
    port: target.restconfPort,
    host: '127.0.0.1',
    rejectUnauthorized: false,
  });
  onTestFinished(() => void socket.destroy());
  const login = `Authorization: Basic ${btoa(`${user}:${target.password}`)}`;
  socket.write([`${line} HTTP/1.1`, 'Host: localhost', login, ...headers, '', ''].join('\r\n'));
  await once(socket, 'readable');
  return { socket, status: String(socket.read(12)).slice(9) };
}
const upload = (user: string, line: string, bytes: number) =>
  announce(
    agent,
    user,
    line,
    'Content-Type: application/yang-data+json',
    `Content-Length: ${bytes}`,
    'Expect: 100-continue',
  );

describe('rights', () => {
  it.each([
    ['guest', 'PATCH /restconf/data/m:top', 65_536, '100'],
    ['guest', 'PATCH /restconf/data/m:top', 65_537, '403'],
    ['guest', 'PUT /restconf/data', 300e6, '403'],
    ['guest', 'POST /restconf/operations/m:guarded', 10, '403'],
    ['owner', 'PUT /restconf/data/m:top/any', 1e6, '403'],
    ['owner', 'PATCH /restconf/data/m:top', 1e6, '100'],
  ])('of %s decide on %s of %i bytes before the body: %s', async (user, line, bytes, status) => {
    expect((await upload(user, line, bytes)).status).toBe(status);
  });

  it('end a body of no announced length', async () => {
    const chunked = { 'content-length': undefined, 'transfer-encoding': 'chunked' };
    expect(await patch('['.repeat(100_000), chunked, agent.restconf('guest'))).toBe(
      'access-denied',
    );
  });

  it.each([
    ['guest', editXml(xmlEntries(10_000))],
    ['guest', '<guarded xmlns="urn:m"><any/></guarded>'],
    ['owner', editXml(xmlEntries(10_000))],
    ['owner', editXml(`<any>${'<a/>'.repeat(10_000)}</any>`)],
  ])('of %s end a NETCONF message long before its end (%#)', async (user, operation) => {
    const client = await agent.netconf(user);
    // Had it been read to the end, it would be malformed.
    client.send(`<rpc xmlns="${NETCONF}" message-id="1">${operation}<`);
    expect(tagIn(await client.receive())).toBe('access-denied');
    expect(await client.getConfig(xml('<own/>'))).toBe(xml('<own>a</own>'));
  });

  it('let a user send back much that is unchanged, around a change of their own', async () => {
    expect(await patch(jsonEntries(10_000))).toBe('ok');
    const body = jsonEntries(10_000).replace('"entry"', '"own":"b","entry"');
    expect(await patch(body, {}, agent.restconf('owner'))).toBe('ok');
  });
});

describe('memory', () => {
  const numbers = (count: number) => joined(count, (index) => `<number>${index}</number>`);
  const xpath = (select: string) => request(`<get><filter type="xpath" select="${select}"/></get>`);
  it.each<[string, (size: number) => Promise<string>, number, number]>([
    ['entries in JSON', (n) => patch(jsonEntries(n)), 5000, 200_000],
    ['entries in XML', (n) => request(editXml(xmlEntries(n))), 5000, 300_000],
    ['edits of a YANG Patch', (n) => patch(yangPatch(n), PATCH), 500, 50_000],
    [
      'entries with many unset leaves',
      (n) => patch(json(`"wide":[${joined(n, (id) => `{"id":${id}}`, ',')}]`)),
      500,
      50_000,
    ],
    ['characters to escape', (n) => patch(json(`"text":"${'&'.repeat(n)}"`)), 100_000, 4e6],
    [
      'repeats of a long namespace',
      (n) => request(editXml(`<any xmlns:p="${'x'.repeat(1e5)}">${'<p:a/>'.repeat(n)}</any>`)),
      5,
      10_000,
    ],
    [
      'entries below a long key',
      (n) => request(editXml(`<named><name>${'k'.repeat(1e5)}</name>${numbers(n)}</named>`)),
      5,
      10_000,
    ],
    ['descents of an XPath filter', (n) => xpath(joined(n, () => '//*', '|')), 1, 10_000],
  ])('suffices for some %s, and too many are refused', async (_, send, few, many) => {
    expect(await send(many)).toBe('resource-denied');
    expect((await admin.get('m:top')).json).toEqual({ 'm:top': { own: 'a' } });
    expect(await send(few)).toBe('ok');
    expect((await admin.get('m:top', { accept: 'application/yang-data+xml' })).status).toBe(200);
    await expect.poll(() => metric('reserved_bytes')).toBe(0);
  });

  it('is not spent on the nodes of anydata past their limit', async () => {
    const values = (count: number) => json(`"any":{"a":[${joined(count - 2, () => '1', ',')}]}`);
    const elements = (count: number) => editXml(`<any>${'<a/>'.repeat(count - 1)}</any>`);
    expect([await patch(values(20_000)), await patch(values(20_001))]).toEqual(['ok', 'too-big']);
    expect(await request(elements(20_001))).toBe('too-big');
    expect(await request(elements(20_000))).toBe('ok');
  });

  it('is not spent on the place or the text of an error', async () => {
    const { text } = await admin.send('PATCH', 'm:top', {
      body: json(`${'\n'.repeat(3e6)}"${'<'.repeat(3e6)}":1`),
      headers: { accept: 'application/yang-data+xml' },
    });
    expect(text).toContain('(line 3000001, column 1)');
    expect(text.length).toBeLessThan(100_000);
  });

  it('is one budget for both protocols, of which a user gets a share', async () => {
    const line = 'PATCH /restconf/data/m:top';
    const before = await metric('refusals_total{reason="share"}');
    const held = [];
    while ((await upload('admin', line, 1e6).then((it) => (held.push(it), it.status))) === '100');
    expect(held.at(-1).status).toBe('409');
    expect(await metric('reserved_bytes')).toBeGreaterThanOrEqual((held.length - 1) * 1e6);
    expect(await metric('refusals_total{reason="share"}')).toBe(before + 1);
    expect(await request(editXml(xmlEntries(20_000)))).toBe('resource-denied');
    expect(await patch(json(`"own":"${'b'.repeat(300_000)}"`), {}, agent.restconf('owner'))).toBe(
      'ok',
    );
    for (const { socket } of held) socket.destroy();
    await expect.poll(() => metric('reserved_bytes')).toBe(0);
    expect(await request(editXml(xmlEntries(20_000)))).toBe('ok');
  });

  it('is charged for a subscription until it ends', async () => {
    const client = await agent.netconf('guest');
    await client.subscribe(`<filter>${'<a/>'.repeat(2000)}</filter>`);
    await expect.poll(() => metric('reserved_bytes')).toBeGreaterThan(2e6);
    await client.close();
    await expect.poll(() => metric('reserved_bytes')).toBe(0);
  });

  it('ends the growth of a datastore where it can still be read, started and emptied', async () => {
    const full = await agentForTest({ yang: [MODULE], prefix: SMALL_HEAP });
    const client = full.restconf();
    await client.put('m:top', { 'm:top': { own: 'a' } });
    let [count, answer] = [0, 'ok'];
    const note = (index: number) => String(index).padEnd(900, 'n');
    for (; answer === 'ok' && count < 200_000; count += 500) {
      const entry = Array.from({ length: 500 }, (_, id) => ({
        id: count + id,
        note: note(count + id),
      }));
      answer = await patch(JSON.stringify({ 'm:top': { entry } }), {}, client);
    }
    expect([answer, count > 10_000]).toEqual(['resource-denied', true]);
    expect(await metric('refusals_total{reason="datastores"}', client)).toBe(1);
    expect(await patch(json('"own":"b"'), {}, client)).toBe('ok');
    await full.restart();
    const again = full.restconf();
    expect((await again.get('m:top/entry')).json['m:entry']).toHaveLength(count - 500);
    expect((await again.delete('m:top')).status).toBe(204);
    expect((await again.put('m:top', jsonEntries(500))).status).toBe(201);
  }, 120_000);
});

it('drops a RESTCONF client that does not read its reply', async () => {
  const impatient = await agentForTest({ yang: [MODULE], args: limits('hello-seconds=3') });
  const client = impatient.restconf();
  await client.put('m:top', jsonEntries(300, 0, 'n'.repeat(100_000)));
  const { socket } = await announce(impatient, 'admin', 'GET /restconf/data/m:top');
  await expect.poll(() => impatient.log(), { timeout: 30_000 }).toContain('stalled reader dropped');
  await once(socket.on('error', () => undefined).resume(), 'close');
  expect(socket.bytesRead).toBeLessThan(30e6);
  await expect.poll(() => metric('reserved_bytes', impatient.restconf())).toBe(0);
});

it('drops a NETCONF client that does not read its reply, and frees what it held', async () => {
  const impatient = await agentForTest({ yang: [MODULE], args: limits('hello-seconds=3') });
  const client = impatient.restconf();
  // Long enough to be cut into several writes, with a surrogate pair across each possible cut.
  const text = '😀'.repeat(300_000) + 'n' + '😀'.repeat(1_000_000);
  await client.put('m:top', { 'm:top': { text } });
  const stalled = await impatient.netconf();
  expect((await stalled.getConfig()).includes(text)).toBe(true);
  await stalled.rpc('<lock><target><running/></target></lock>');
  stalled.stream.pause();
  onTestFinished(stalled.drop);
  for (let count = 0; count < 3; count++) stalled.getConfig().catch(() => undefined);
  await expect.poll(() => impatient.log(), { timeout: 30_000 }).toContain('stalled reader dropped');
  await expect.poll(() => metric('reserved_bytes', impatient.restconf())).toBe(0);
  expect((await impatient.restconf().delete('m:top')).status).toBe(204);
});
