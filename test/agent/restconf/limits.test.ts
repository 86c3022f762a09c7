import { once } from 'node:events';
import { connect as connectTcp } from 'node:net';
import { text } from 'node:stream/consumers';
import { connect } from 'node:tls';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import { agentForTest } from '../../support/agent-for-test.js';
import { limits, startAgent } from '../../support/agent.js';
import { MUSEUM_MODULE, refused, seen } from './museum.js';

const MOTTO = 'example-museum:motto';
const SHELF = 'example-museum:shelf';

const [small, roomy] = await Promise.all([
  startAgent({
    yang: [MUSEUM_MODULE],
    args: limits('message-bytes=1000', 'depth=8'),
  }),
  startAgent({ yang: [MUSEUM_MODULE] }),
]);
afterAll(() => Promise.all([small.stop(), roomy.stop()]));

async function open(port: number) {
  const socket = connect({ port, host: '127.0.0.1', rejectUnauthorized: false });
  onTestFinished(() => void socket.destroy());
  await once(socket, 'secureConnect');
  return socket;
}

const authorization = `Authorization: Basic ${btoa(`${small.user}:${small.password}`)}`;
const head = (line: string, ...headers: string[]) =>
  [`${line} HTTP/1.1`, 'Host: localhost', ...headers, '', ''].join('\r\n');
const putHead = (...headers: string[]) =>
  head(`PUT /restconf/data/${MOTTO}`, 'Content-Type: application/json', ...headers);

/** All that the server says until it closes the connection. */
async function converse(request: string, port = small.restconfPort) {
  const socket = await open(port);
  socket.write(request);
  return text(socket);
}

describe('a body', () => {
  it('is refused past the limit, announced or not, and the connection goes on', async () => {
    const client = small.restconf();
    const body = { [MOTTO]: 'x'.repeat(200_000) };
    for (const headers of [{}, { 'content-length': undefined, 'transfer-encoding': 'chunked' }]) {
      expect(seen(await client.send('PUT', MOTTO, { body, headers }))).toEqual(
        refused(413, 'protocol', 'too-big', 'limit of 1000 bytes'),
      );
      expect((await client.get(MOTTO)).status).toBe(404);
    }
  });

  it('is refused when it nests too deeply', async () => {
    const response = await small.restconf().put(MOTTO, `{"${MOTTO}": ${'['.repeat(400)}`);
    expect([response.status, response.error['error-tag']]).toEqual([413, 'too-big']);
  });

  it('is not invited before the login and the headers are good', async () => {
    const expecting = (length: number) => [`Content-Length: ${length}`, 'Expect: 100-continue'];
    expect(await converse(putHead(...expecting(500)))).toMatch(/^HTTP\/1.1 401 /);
    expect(await converse(putHead(authorization, ...expecting(5000)))).toMatch(/^HTTP\/1.1 413 /);
  });

  it('changes nothing if the client leaves before its end', async () => {
    const socket = await open(small.restconfPort);
    socket.write(putHead(authorization, 'Content-Length: 100', 'Expect: 100-continue'));
    expect(String(await once(socket, 'data'))).toMatch(/^HTTP\/1.1 100 /);
    await once(socket.end(`{"${MOTTO}": "whole"}`), 'close');
    expect((await small.restconf().get(MOTTO)).status).toBe(404);
  });
});

describe('headers', () => {
  it('are refused past the limit, with the reason', async () => {
    const response = await small.restconf().get(MOTTO, { cookie: 'x'.repeat(16_384) });
    expect(seen(response)).toEqual(refused(431, 'transport', 'too-big', '16384 bytes'));
  });
});

describe('a client that stalls', () => {
  it('is dropped at every stage', async () => {
    const agent = await agentForTest({ yang: [MUSEUM_MODULE], args: limits('hello-seconds=3') });
    const port = agent.restconfPort;
    const stall = (start: string) => converse(start, port);
    const [beforeTls, silent, inHeaders, inBody, inRefusedBody] = await Promise.all([
      text(connectTcp(port, '127.0.0.1')),
      stall(''),
      stall('GET /restconf HTTP/1.1\r\nHost: loc'),
      stall(`${putHead(authorization, 'Content-Length: 100')}{`),
      stall(`${putHead('Content-Length: 100000000')}{`),
    ]);
    expect(beforeTls).toBe('');
    const statuses = [silent, inHeaders, inBody, inRefusedBody].map((reply) => reply.split(' ')[1]);
    expect(statuses).toEqual(['408', '408', '408', '401']);
  });
});

describe('connections', () => {
  it('past the limit get a clear answer, and the others go on', async () => {
    const agent = await agentForTest({ args: limits('connections=2') });
    const [first, second, third] = [agent.restconf(), agent.restconf(), agent.restconf()];
    for (const client of [first, second]) await client.get('/restconf');
    expect(seen(await third.get('/restconf'))).toEqual(
      refused(503, 'protocol', 'resource-denied', 'limit of 2 connections'),
    );
    expect((await first.get('/restconf')).status).toBe(200);
    second.close();
    await expect.poll(async () => (await third.get('/restconf')).status).toBe(200);
  });

  it('do not keep the agent from stopping', async () => {
    const agent = await agentForTest();
    const idle = text(connectTcp(agent.restconfPort, '127.0.0.1'));
    const stream = await open(agent.restconfPort);
    stream.write(head('GET /restconf/streams/NETCONF/json', authorization));
    await once(stream, 'readable');
    expect(await agent.kill('SIGTERM')).toBe(0);
    expect(await idle).toBe('');
    expect(await text(stream)).toMatch(/\r\n0\r\n\r\n$/);
  });
});

describe('a large reply', () => {
  it('waits for its reader, comes from one snapshot, and holds up nobody', async () => {
    const note = 'x'.repeat(2000);
    const shelves = Array.from({ length: 15_000 }, (_, index) => ({
      building: 'a',
      room: 'b',
      label: `${100_000 + index}`,
      note,
    }));
    const client = roomy.restconf();
    const load = { 'ietf-restconf:data': { [SHELF]: shelves } };
    const headers = { 'content-length': undefined, 'transfer-encoding': 'chunked' };
    expect((await client.send('PUT', '', { body: load, headers })).status).toBe(204);

    const [unread, abandoned] = [await client.open('GET', SHELF), await client.open('GET', SHELF)];
    expect(unread.headers['transfer-encoding']).toBe('chunked');
    abandoned.destroy();
    expect((await client.delete(`${SHELF}=a,b,114999`)).status).toBe(204);
    expect(JSON.parse(await text(unread))).toEqual({ [SHELF]: shelves });
    expect(roomy.log()).not.toContain('unexpectedly');
  });
});
