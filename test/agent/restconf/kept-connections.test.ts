import { once } from 'node:events';
import { connect } from 'node:tls';
import { beforeEach, expect, it, onTestFinished } from 'vitest';
import { openMuseum, PASSWORD } from './museum.js';

const { agent, client } = await openMuseum({ limits: { 'hello-seconds': 1 } });
const MOTTO = '/restconf/data/example-museum:motto';
const LOGIN = `Host: agent\r\nAuthorization: Basic ${btoa(`admin:${PASSWORD}`)}`;

beforeEach(() => client.put(MOTTO, { 'example-museum:motto': 'Look' }));

const get = (path: string) => `GET ${path} HTTP/1.1\r\n${LOGIN}\r\n\r\n`;
function put(motto: string) {
  const body = JSON.stringify({ 'example-museum:motto': motto });
  const type = 'Content-Type: application/yang-data+json';
  return [
    `PUT ${MOTTO} HTTP/1.1\r\n${LOGIN}\r\n${type}\r\nContent-Length: ${body.length}\r\n\r\n`,
    body,
  ];
}

/** The agent is in this process, so it reads nothing until the test waits. */
async function open() {
  const socket = connect({
    host: '127.0.0.1',
    port: agent.restconfPort,
    rejectUnauthorized: false,
  });
  onTestFinished(() => void socket.destroy());
  await once(socket.setNoDelay(), 'secureConnect');
  let text = '';
  socket.on('error', () => {}).on('data', (piece) => (text += piece));
  const statuses = () => [...text.matchAll(/HTTP\/1\.1 (\d+)/g)].map(([, code]) => Number(code));
  return { socket, statuses, text: () => text };
}

it('takes a write that comes in several TLS records while a long reply drains', async () => {
  await client.put(MOTTO, { 'example-museum:motto': 'x'.repeat(20_000_000) });
  const { socket, statuses } = await open();
  socket.write(get(MOTTO));
  await once(socket, 'data');
  socket.pause();
  // A record holds 16 kB.
  socket.write(put('y'.repeat(40_000)).join(''));
  await client.get('/healthz');
  socket.resume();
  await expect.poll(statuses).toEqual([200, 204]);
});

it('serves pipelined requests in their order', async () => {
  const { socket, statuses, text } = await open();
  socket.write([...put('first'), get(MOTTO), ...put('second'), get(MOTTO)].join(''));
  await expect.poll(statuses).toEqual([204, 200, 204, 200]);
  await expect.poll(() => text().match(/first|second/g)).toEqual(['first', 'second']);
});

it('answers a valid request before it refuses what follows', async () => {
  const { socket, statuses } = await open();
  socket.write(`${put('kept').join('')}nonsense\r\n\r\n`);
  await expect.poll(statuses).toEqual([204, 400]);
});

it('serves a request that waited while the agent was busy past the idle time', async () => {
  const { socket, statuses } = await open();
  socket.write(get(MOTTO));
  await once(socket, 'data');
  await new Promise(setImmediate);
  socket.write(get(MOTTO));
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2200);
  await expect.poll(statuses).toEqual([200, 200]);
  await once(socket, 'close');
});

it('answers all that came before the client closed its half, and then closes', async () => {
  const { socket, statuses, text } = await open();
  const long = 'z'.repeat(2_000_000);
  socket.end([...put(long), get(MOTTO)].join(''));
  await once(socket, 'close');
  expect(statuses()).toEqual([204, 200]);
  expect(text().endsWith('0\r\n\r\n')).toBe(true);
  expect(text().length).toBeGreaterThan(long.length);
});

it('writes nothing of a body that the client has cut short', async () => {
  const { socket, statuses } = await open();
  socket.end(put('cut').join('').slice(0, -1));
  await once(socket, 'close');
  expect(statuses()).toEqual([400]);
  expect((await client.get(MOTTO)).text).toContain('Look');
});

it('ends an event stream whose client has closed its half, though not before a replay', async () => {
  const STREAM = '/restconf/streams/NETCONF/json';
  const past = `start-time=2000-01-01T00:00:00Z&stop-time=${new Date().toISOString()}`;
  const [live, replay] = [await open(), await open()];
  live.socket.end(get(STREAM));
  replay.socket.end(get(`${STREAM}?${past}`));
  await Promise.all([once(live.socket, 'close'), once(replay.socket, 'close')]);
  expect([live.statuses(), replay.statuses()]).toEqual([[200], [200]]);
  expect(replay.text()).toContain('replayComplete');
  const left = await client.get('ietf-subscribed-notifications:subscriptions/subscription');
  expect(left.status).toBe(404);
});
