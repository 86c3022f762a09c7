// RFC 8639 2.5, against receivers that are Node's own servers.
import { on, once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer as createHttpsServer } from 'node:https';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { connect } from 'node:tls';
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { startAgent, type TestAgent } from '../../support/agent.js';
import { type Credentials, makeCertificate } from '../../support/certificates.js';
import { NetconfClient, textsOf } from '../../support/netconf-client.js';

const SN = 'ietf-subscribed-notifications';
const TOP = `${SN}:subscriptions`;
const CHANGES = {
  stream: 'NETCONF',
  'stream-xpath-filter':
    '/ietf-netconf-notifications:netconf-config-change/edit[contains(target, "item")]',
};
const MODULE = `module m { yang-version 1.1; namespace "urn:m"; prefix m;
  import ietf-netconf-acm { prefix nacm; }
  container c { list item { key k; leaf k { type string; } }
    leaf secret { nacm:default-deny-all; type string; } } }`;

let agent: TestAgent;
let ca: Credentials;
let args: string[];

beforeAll(async () => {
  ca = await makeCertificate('ca', { ca: true });
  agent = await startAgent({ yang: [MODULE] });
  await agent.addUser('reader');
  writeFileSync(join(agent.folder, 'ca.pem'), ca.cert);
  args = ['--client-ca', join(agent.folder, 'ca.pem')];
  await agent.restconf().put('m:c', { 'm:c': { item: [{ k: 'first' }], secret: 'hidden' } });
  await agent.restart({ args });
});
afterEach(() => agent.restconf().delete(TOP));
afterAll(() => agent.stop());

const addItem = (k: string) => agent.restconf().post('m:c', { 'm:item': [{ k }] });

const configure = (terms: object, receiver: object, id = 1) =>
  agent.restconf().put(`${TOP}/subscription=${id}`, {
    [`${SN}:subscription`]: [
      { id, ...terms, receivers: { receiver: [{ name: 'r', ...receiver }] } },
    ],
  });

async function stateOf() {
  const { json } = await agent.restconf().get(`${TOP}/subscription=1`);
  const [entry] = json[`${SN}:subscription`];
  const [receiver] = entry.receivers.receiver;
  const error = receiver['yangway-notifications:last-error'];
  return { ...receiver, error, subscription: entry['configured-subscription-state'] };
}

async function collector(settings: object = {}) {
  const credentials = await makeCertificate('collector', {
    issuer: ca,
    altNames: ['ip:127.0.0.1'],
  });
  const behaviour = { status: 204 };
  const server = createHttpsServer(credentials, (request, response) => {
    void text(request).then((body) => {
      response.writeHead(behaviour.status).end();
      if (behaviour.status === 204) server.emit('notification', body, request.headers);
    });
  });
  const received = on(server, 'notification');
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const url = `https://127.0.0.1:${(server.address() as AddressInfo).port}/relay-notification`;
  const https = { url, user: 'admin', 'ca-certificates': ca.cert, ...settings };
  const raw = async () => (await received.next()).value;
  return {
    behaviour,
    raw,
    subscribe: (terms: object) =>
      configure(
        { transport: 'yangway-notifications:https', ...terms },
        { 'yangway-notifications:https': https },
      ),
    async expect(name: string) {
      const { eventTime, ...event } = JSON.parse((await raw())[0])['ietf-https-notif:notification'];
      expect(Date.parse(eventTime)).not.toBeNaN();
      expect(Object.keys(event)[0]!.split(':')[1]).toBe(name);
      return Object.values<ReturnType<typeof JSON.parse>>(event)[0];
    },
  };
}

const targetOf = (key: string) => ({ edit: [{ target: `/m:c/item[k='${key}']` }] });

describe('over HTTPS', () => {
  it('starts, is modified, outlives a kill, is reset, and is terminated', async () => {
    const receiver = await collector();
    await receiver.subscribe(CHANGES);
    expect(await receiver.expect('subscription-started')).toMatchObject({
      id: 1,
      stream: 'NETCONF',
    });
    await addItem('a');
    expect(await receiver.expect('netconf-config-change')).toMatchObject(targetOf('a'));
    expect(await stateOf()).toMatchObject({
      subscription: 'valid',
      state: 'active',
      'sent-event-records': '1',
    });

    await receiver.subscribe({ ...CHANGES, purpose: 'audit' });
    expect(await receiver.expect('subscription-modified')).toMatchObject({ purpose: 'audit' });
    await agent.kill();
    await agent.start();
    await receiver.expect('subscription-started');
    const action = `${TOP}/subscription=1/receivers/receiver=r/reset`;
    expect((await agent.restconf('reader').post(action)).status).toBe(403);
    const reset = await agent.restconf().post(action);
    expect(reset.json[`${SN}:output`]).toHaveProperty('time');
    await receiver.expect('subscription-started');
    await agent.restconf().delete(TOP);
    expect(await receiver.expect('subscription-terminated')).toMatchObject({ id: 1 });
  });

  it('replays, once each, what a receiver refused or missed', async () => {
    await agent.restart();
    await addItem('before');
    const receiver = await collector();
    await receiver.subscribe({ ...CHANGES, 'configured-replay': [null] });
    expect(await receiver.expect('subscription-started')).toHaveProperty(
      'replay-previous-event-time',
    );
    expect(await receiver.expect('netconf-config-change')).toMatchObject(targetOf('before'));
    await receiver.expect('replay-completed');

    receiver.behaviour.status = 503;
    await addItem('refused');
    await expect
      .poll(stateOf)
      .toMatchObject({ state: 'connecting', error: expect.stringContaining('503') });
    await addItem('missed');
    receiver.behaviour.status = 204;
    await receiver.expect('subscription-started');
    expect(await receiver.expect('netconf-config-change')).toMatchObject(targetOf('refused'));
    expect(await receiver.expect('netconf-config-change')).toMatchObject(targetOf('missed'));
    await receiver.expect('replay-completed');
    await addItem('live');
    expect(await receiver.expect('netconf-config-change')).toMatchObject(targetOf('live'));
  });

  it('pushes, in XML and with its token, what its user may read', async () => {
    const receiver = await collector({ user: 'reader', 'bearer-token': 'abc=' });
    await receiver.subscribe({
      encoding: 'encode-xml',
      'ietf-yang-push:datastore': 'ietf-datastores:running',
      'ietf-yang-push:on-change': {},
    });
    const [started, headers] = await receiver.raw();
    expect(started).toContain('<subscription-started');
    expect(headers).toMatchObject({
      authorization: 'Bearer abc=',
      'content-type': 'application/xml',
    });
    const [update] = await receiver.raw();
    expect(update).toContain('<k>first</k>');
    expect(update).not.toMatch(/hidden|abc=/);
  });

  it('concludes at its stop time', async () => {
    const receiver = await collector();
    await receiver.subscribe(CHANGES);
    await receiver.expect('subscription-started');
    await receiver.subscribe({ ...CHANGES, 'stop-time': new Date().toISOString() });
    await receiver.expect('subscription-modified');
    await receiver.expect('subscription-completed');
    await expect.poll(stateOf).toMatchObject({ subscription: 'concluded', state: 'disconnected' });
  });

  it.each([
    [{ 'ca-certificates': undefined }, /certificate/],
    [{ user: 'nobody' }, /no user "nobody"/],
  ])('says why it sends nothing with %j', async (settings, error) => {
    await (await collector(settings)).subscribe(CHANGES);
    await expect
      .poll(stateOf)
      .toMatchObject({ state: 'connecting', error: expect.stringMatching(error) });
  });

  it.each([
    [{ transport: undefined }, undefined, 'needs a "transport"'],
    [{ stream: 'other' }, {}, '"other"'],
    [{ 'stream-xpath-filter': '1 +' }, {}, 'XPath'],
    [{}, { url: 'http://127.0.0.1/' }, 'https://'],
    [{}, { url: 'https://a:b@127.0.0.1/' }, 'bearer-token'],
    [{}, { 'ca-certificates': 'ca.pem' }, 'PEM'],
    [{}, undefined, 'url'],
  ])('refuses %j with %j', async (terms, settings, cause) => {
    const https = settings && { url: 'https://127.0.0.1/', user: 'admin', ...settings };
    const all = { stream: 'NETCONF', transport: 'yangway-notifications:https', ...terms };
    const reply = await configure(all, { 'yangway-notifications:https': https });
    expect(reply.error['error-message']).toContain(cause);
  });
});

describe('by call home', () => {
  async function listen() {
    const server = createServer();
    const calls = on(server, 'connection');
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close());
    const answer = async (protocol: string) => {
      const [socket] = (await calls.next()).value;
      onTestFinished(() => void socket.destroy());
      if (protocol === 'ssh') {
        return NetconfClient.connect({ socket, username: 'reader', password: agent.password });
      }
      const own = await makeCertificate('reader', { issuer: ca });
      const tls = connect({
        socket,
        ...own,
        ca: readFileSync(agent.certificateFile),
        host: '127.0.0.1',
      });
      return new NetconfClient(tls).hello();
    };
    return { port: (server.address() as AddressInfo).port, answer };
  }

  it.each(['ssh', 'tls'])('notifies a client over %s, and calls again', async (protocol) => {
    const { port, answer } = await listen();
    await configure(
      { ...CHANGES, transport: 'yangway-notifications:netconf-call-home' },
      { 'yangway-notifications:call-home': { host: '127.0.0.1', port, protocol } },
    );
    const client = await answer(protocol);
    expect(await client.notification()).toContain('<subscription-started');
    await addItem(protocol);
    expect(textsOf(await client.notification(), 'target')).toEqual([
      `/m:c/m:item[m:k='${protocol}']`,
    ]);
    expect(await client.getConfig()).not.toContain('hidden');
    client.drop();
    expect(await (await answer(protocol)).notification()).toContain('<subscription-started');
  });

  it('serves a client over TLS with --call-home-tls', async () => {
    const { port, answer } = await listen();
    const home = ['--call-home-tls', `127.0.0.1:${port}`];
    await expect(agent.restart({ args: home })).rejects.toThrow(
      '--call-home-tls needs --client-ca',
    );
    await agent.start({ args: [...args, ...home] });
    const client = await answer('tls');
    expect(await client.getConfig()).toContain('<k>first</k>');
    await client.close();
    expect(await (await answer('tls')).getConfig()).toContain('<k>first</k>');
  });
});
