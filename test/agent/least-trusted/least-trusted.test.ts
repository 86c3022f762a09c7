// A user with no rule goes through all that the agent offers, and learns and changes nothing.
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { createApp } from '../../../agent/restconf/app.js';
import { Connections } from '../../../agent/restconf/connections.js';
import { API_CHILDREN } from '../../../agent/restconf/dispatch.js';
import { isOffered } from '../../../agent/restconf/resources/protocol-operations.js';
import type { AgentServices } from '../../../agent/serving/services.js';
import type { BranchSchema, DataSchema, OperationSchema } from '../../../yang/schema/schema.js';
import { startAgent, type TestAgent } from '../../support/agent.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { GnmiClient, NEEDS_GRPC } from '../../support/gnmi-client.js';
import { textsOf } from '../../support/netconf-client.js';
import type { RestconfClient } from '../../support/restconf-client.js';
import { agentSchemaOf, openTestServices } from '../../support/services.js';
import { SITE, site } from '../../support/site.js';
import { GNMI, OPERATIONS, ROUTES, STREAMS } from './table.js';

/** All that is hidden has this word in it. */
const SECRET = 'classified';
const SN = 'ietf-subscribed-notifications';
const YANG_PATCH = { 'content-type': 'application/yang-patch+json' };
const schema = agentSchemaOf(SITE);

let agent: TestAgent;
let admin: RestconfClient;
let reader: RestconfClient;
let subscription: string;
let before: unknown;

const vault = (version: string) => site({ vault: { secret: `${SECRET} ${version}` } });
const data = (content: object) => ({ 'ietf-restconf:data': content });

async function stage(content: object) {
  const reply = await admin.patch('/restconf/ds/ietf-datastores:candidate', data(content));
  expect(reply.status).toBe(204);
}

/** All that the reader must leave as it is. */
async function everything() {
  const paths = [
    ...['running', 'candidate', 'startup'].map((name) => `/restconf/ds/ietf-datastores:${name}`),
    'ietf-netconf-monitoring:netconf-state/datastores',
    'yangway-history:confirmed-commit/user',
    `${SN}:subscriptions/subscription=${subscription}/id`,
  ];
  return Promise.all(paths.map(async (path) => (await admin.get(path)).json));
}

beforeAll(async () => {
  agent = await startAgent({ yang: [SITE], args: ['--distinct-startup', '--gnmi-port', '0'] });
  await agent.addUser('reader');
  [admin, reader] = [agent.restconf(), agent.restconf('reader')];
  await admin.patch('', data({ ...vault('one'), 'site:motto': 'open' }));
  const nacm = { groups: { group: [{ name: 'keepers', 'user-name': [SECRET] }] } };
  const value = { 'ietf-netconf-acm:nacm': nacm };
  const edit = [
    { 'edit-id': '1', operation: 'merge', target: '/ietf-netconf-acm:nacm', value },
    { 'edit-id': '2', operation: 'merge', target: '/site:site', value: site({ name: 'open' }) },
  ];
  const body = { 'ietf-yang-patch:yang-patch': { 'patch-id': SECRET, comment: SECRET, edit } };
  await admin.send('PATCH', '', { body, headers: YANG_PATCH });
  await stage(vault('two'));
  await admin.call('ietf-netconf:commit', { confirmed: [null], persist: 'token' });
  await stage(vault('three'));
  subscription = String(
    (await admin.call(`${SN}:establish-subscription`, { stream: 'NETCONF' })).id,
  );
  before = await everything();
  expect(JSON.stringify(before)).not.toContain('errors');
});
afterAll(() => agent?.stop());

type Line = readonly [...DataSchema[], OperationSchema];

function operationsBelow(node: BranchSchema, above: DataSchema[] = []): Line[] {
  return [
    ...('operations' in node ? node.operations : []).map((each): Line => [...above, each]),
    ...node.dataChildren.flatMap((child) =>
      'dataChildren' in child ? operationsBelow(child, [...above, child]) : [],
    ),
  ];
}

const nameOf = (line: Line) => `${line[0].module.name}:${line.map(({ name }) => name).join('/')}`;
const keysOf = (node: Line[number]) => (node.kind === 'list' ? node.keys : []);
const lines = new Map(operationsBelow(schema.root).map((line) => [nameOf(line), line]));

async function overNetconf(line: Line, input: string) {
  const xml = line.reduceRight((inner, node) => {
    const keys = keysOf(node).map(({ name }) => `<${name}>1</${name}>`);
    return `<${node.name} xmlns="${node.module.namespace}">${keys.join('')}${inner}</${node.name}>`;
  }, input);
  const session = await (line[0].name === 'update'
    ? agent.privateNetconf('reader')
    : agent.netconf('reader'));
  // It stays open, with any lock that it got, until the test has looked.
  onTestFinished(() => session.close());
  const action = `<action xmlns="urn:ietf:params:xml:ns:yang:1">${xml}</action>`;
  const text = await session.request(line.length > 1 ? action : xml);
  return { text, outcome: textsOf(text, 'error-tag')[0] ?? 'ok' };
}

async function overRestconf(line: Line, input: string) {
  const steps = line.map(
    (node) => `${node.module.name}:${node.name}${keysOf(node).length ? '=1' : ''}`,
  );
  const url = `/restconf/${line.length > 1 ? 'data' : 'operations'}/${steps.join('/')}`;
  const body = input && `<input xmlns="${line.at(-1)!.module.namespace}">${input}</input>`;
  const headers = { accept: 'application/yang-data+json' };
  const reply = await reader.send('POST', url, { body: body || undefined, headers });
  // RESTCONF has no resource for an action on an entry that is not there.
  if (reply.status === 404 && line.length > 1) return { text: reply.text, outcome: 'data-missing' };
  return { text: reply.text, outcome: reply.status < 300 ? 'ok' : reply.error['error-tag'] };
}

interface Layer {
  readonly route?: { readonly path: string | string[] };
  readonly handle: { readonly stack?: Layer[] };
}
const routesIn = (layers: Layer[]): string[] =>
  layers.flatMap(({ route, handle }) => route?.path ?? routesIn(handle.stack ?? []));

describe('the table has an entry for', () => {
  it('every RPC and action', () => {
    expect(Object.keys(OPERATIONS).sort()).toEqual([...lines.keys()].sort());
  });

  it('every route', async () => {
    const services = (await openTestServices(schema)) as unknown as AgentServices;
    const { router } = createApp(services, new Connections(services.limits));
    const routes = routesIn(router.stack as unknown as Layer[]);
    const belowApi = [...API_CHILDREN.keys()].map((name) => `/restconf/${name}`);
    expect(Object.keys(ROUTES).sort()).toEqual([...routes, ...belowApi].sort());
  });

  it('every stream', async () => {
    const { stream } = (await admin.get(`${SN}:streams`)).json[`${SN}:streams`];
    expect(stream.map(({ name }: { name: string }) => name)).toEqual(STREAMS);
  });
});

describe('the user learns nothing and changes nothing by', () => {
  it.each(Object.entries(OPERATIONS))('%s', async (name, attempts) => {
    const line = lines.get(name)!;
    const ways = isOffered(line.at(-1) as OperationSchema)
      ? [overNetconf, overRestconf]
      : [overNetconf];
    for (const [input, expected] of attempts) {
      for (const way of ways) {
        const { text, outcome } = await way(line, input.replace('$SUBSCRIPTION', subscription));
        expect(outcome, `${way.name} ${input}: ${text.slice(0, 600)}`).toBe(expected);
        expect(text).not.toMatch(/classified|keepers|>token<|"token"/);
      }
    }
    expect(await everything()).toEqual(before);
  });

  it.each(Object.entries(ROUTES))('%s', async (_, requests) => {
    for (const [method, path, status, body] of requests) {
      const headers = body && 'ietf-yang-patch:yang-patch' in body ? YANG_PATCH : {};
      const url = path.replace('$SUBSCRIPTION', subscription);
      const reply = await reader.send(method, url, { body, headers });
      expect(reply.status, `${method} ${path}`).toBe(status);
      expect(reply.text).not.toContain(SECRET);
    }
    expect(await everything()).toEqual(before);
  });
});

describeNeeding(NEEDS_GRPC, "the user learns nothing and changes nothing by gNMI's", () => {
  it.each(Object.entries(GNMI))('%s', async (rpc, attempts) => {
    const client = new GnmiClient(agent);
    onTestFinished(() => client.close());
    client.metadata = { username: 'reader', password: agent.password };
    for (const [request, status] of attempts) {
      const reply =
        rpc === 'Subscribe'
          ? (await client.subscribe(request)).untilSync()
          : client.call(rpc, request);
      const text = await reply.then(
        (each) => `OK: ${JSON.stringify(each)}`,
        (error: Error) => error.message,
      );
      expect(text.split(':')[0], `${JSON.stringify(request)}: ${text.slice(0, 600)}`).toBe(status);
      expect(text).not.toMatch(/classified|keepers|"token/);
    }
    expect(await everything()).toEqual(before);
  });
});

describe('once an admin has ended the pending commit', () => {
  beforeAll(async () => {
    await admin.call('yangway-history:abort-confirmed-commit');
    await admin.call('ietf-netconf:discard-changes');
  });

  const hiddenThenOpen = async (motto: string) => {
    expect((await admin.patch('', data(vault(motto)))).status).toBe(204);
    await admin.put('site:motto', { 'site:motto': motto });
  };

  it.each(STREAMS)('the stream %s tells only of the commit that may be read', async (stream) => {
    const session = await agent.netconf('reader');
    const events = await reader.events(`/restconf/streams/${stream}/json`);
    onTestFinished(() => (events.close(), session.close()));
    await session.subscribe(`<stream>${stream}</stream>`);
    await hiddenThenOpen('streamed');
    expect(await events.next()).toContain('site:motto');
    expect(await session.notification('netconf-config-change')).toContain('motto');
  });

  it('a push tells only of the commit that may be read', async () => {
    const { 'ietf-restconf-subscribed-notifications:uri': uri } = await reader.call(
      `${SN}:establish-subscription`,
      {
        'ietf-yang-push:datastore': 'ietf-datastores:running',
        'ietf-yang-push:on-change': {},
      },
    );
    const events = await reader.events(new URL(uri).pathname);
    onTestFinished(events.close);
    expect(await events.next()).not.toContain(SECRET);
    await hiddenThenOpen('pushed');
    expect(await events.next()).toMatch(/"patch-id":"0".*"target":"\/site:motto"/);
  });

  it('no ETag, Last-Modified or status follows a hidden change', async () => {
    const look = async () => {
      const replies = await Promise.all([
        reader.get('?content=config'),
        reader.get('site:site'),
        reader.put('site:site', site({ name: 'open' })),
        reader.post('', site({})),
      ]);
      return replies.map(({ status, headers, text }) => {
        return { status, text, tag: headers.etag, time: headers['last-modified'] };
      });
    };
    const first = await look();
    await expect.poll(() => Date.now() - Date.parse(first[0]!.time!)).toBeGreaterThan(1000);
    await admin.delete('site:site/vault');
    await admin.delete('ietf-netconf-acm:nacm');
    expect(await look()).toEqual(first);

    await admin.put('site:site/name', { 'site:name': 'new' });
    for (const [index, { tag, time }] of (await look()).slice(0, 2).entries()) {
      expect(tag).not.toBe(first[index]!.tag);
      expect(time).not.toBe(first[index]!.time);
    }
  });

  it('no first Last-Modified, history or count of commits follows a hidden change', async () => {
    const look = async (user: string) => {
      await agent.addUser(user);
      const client = agent.restconf(user);
      return {
        time: (await client.get('site:site')).headers['last-modified'],
        list: await client.call('yangway-history:list-commits'),
        newest: await client.call('yangway-history:show-commit'),
        counts: (await client.get('/metrics')).text.match(/^yangway_commit.*$/gm),
      };
    };
    await admin.put('site:site/name', { 'site:name': 'newer' });
    const first = await look('early');
    expect(first.time).toBe((await admin.get('site:site')).headers['last-modified']);
    expect(first.counts!.join()).toMatch(/protocol="restconf",result="ok"} [1-9]/);
    await expect.poll(() => Date.now() - Date.parse(first.time!)).toBeGreaterThan(1000);
    expect((await admin.patch('', data(vault('late')))).status).toBe(204);
    expect(await look('late')).toEqual(first);
  });

  it('a rule against an RPC also closes the routes that do its work', async () => {
    const rule = ['get-schema', 'create-subscription'].map((name) => {
      return { name, 'rpc-name': name, action: 'deny' };
    });
    const groups = { group: [{ name: 'all', 'user-name': ['reader'] }] };
    const nacm = { groups, 'rule-list': [{ name: 'all', group: ['all'], rule }] };
    await admin.put('ietf-netconf-acm:nacm', { 'ietf-netconf-acm:nacm': nacm });
    const paths = ['/restconf/yang/site', '/restconf/yang/absent', '/console/modules'];
    for (const path of [...paths, '/restconf/streams/NETCONF/json']) {
      expect((await reader.send('HEAD', path)).status, path).toBe(403);
    }
    expect((await reader.get('/restconf/operations')).text).not.toContain('site:wipe');
  });
});
