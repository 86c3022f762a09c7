import { expect, it, onTestFinished } from 'vitest';
import { defineAdapter, type Metric } from '../../../adapters/index.js';
import { Metrics } from '../../../datastore/metrics/metrics.js';
import { Child } from '../../rig/child.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { projectText } from '../../support/manual.js';
import { PYTHON, pythonModule } from '../../support/needs.js';
import { NetconfClient } from '../../support/netconf-client.js';
import { schemaOf } from '../../support/schema.js';
import { deny, guestRules, permit } from '../../support/site.js';
import { MUSEUM, openMuseum, PASSWORD } from '../restconf/museum.js';

const WORKS = `/${MUSEUM}/collection/artist/work`;
const GUEST = { user: 'guest', password: PASSWORD };
const ODD_LABEL = 'a "b"\\\nc';
const gauge = (collect: Metric['collect']): Metric => ({
  help: 'Works.',
  type: 'gauge',
  reveals: [WORKS],
  collect,
});

let collections = 0;
const counting = defineAdapter({
  name: 'counting',
  config: [],
  start: () => ({
    metrics: {
      works: gauge(() => [{ labels: { medium: ODD_LABEL }, value: ++collections }]),
      broken: gauge(() => Promise.reject(new Error('no answer'))),
      mislabelled: gauge(() => [{ labels: { 'a-b': '' }, value: 1 }]),
    },
  }),
});
const { agent, client, connect, log } = await openMuseum({ extraAdapters: [counting] });

async function scrape(as = client): Promise<Record<string, number>> {
  const samples = [...(await as.get('/metrics')).text.matchAll(/^(\w.*) (\S+)$/gm)];
  return Object.fromEntries(samples.map(([, series, value]) => [series, Number(value)]));
}

/** By how much the series rise while the work is done. */
async function risesDuring(work: () => Promise<unknown>) {
  const before = await scrape();
  await work();
  return Object.fromEntries(
    Object.entries(await scrape()).map(([series, value]) => [
      series,
      value - (before[series] ?? 0),
    ]),
  );
}

it('answers the probes without a login, and nothing else', async () => {
  const stranger = connect();
  expect(await stranger.get('/healthz')).toMatchObject({ status: 200, text: 'ok\n' });
  expect(await stranger.get('/readyz')).toMatchObject({ status: 200, text: 'ready\n' });
  expect((await stranger.get('/metrics')).status).toBe(401);
});

it('counts commits and their time, and collects nothing for them', async () => {
  const humidity = (value: number) =>
    client.put(`${MUSEUM}/climate/humidity`, { 'example-museum:humidity': value });
  const rises = await risesDuring(async () => {
    const before = collections;
    for (const value of [60, 60, 61, 99]) await humidity(value);
    expect(collections).toBe(before);
  });
  expect(rises).toMatchObject({
    'yangway_commits_total{protocol="restconf",result="ok"}': 2,
    'yangway_commits_total{protocol="restconf",result="failed"}': 1,
    'yangway_commits_total{protocol="netconf",result="ok"}': 0,
    'yangway_commit_duration_seconds_bucket{le="+Inf"}': 2,
    yangway_commit_duration_seconds_count: 2,
    'yangway_restconf_requests_total{method="PUT",code="201"}': 1,
    'yangway_restconf_requests_total{method="PUT",code="204"}': 2,
  });
  expect(rises.yangway_commit_duration_seconds_sum).toBeGreaterThan(0);
});

it('counts and audits the logins, sessions and commits of both protocols', async () => {
  const login = { port: agent.netconfPort, username: 'admin', password: PASSWORD };
  const start = log.lines.length;
  const rises = await risesDuring(async () => {
    await connect({ ...GUEST, password: 'wrong' }).get('');
    await connect(GUEST).get('');
    await expect(NetconfClient.connect({ ...login, username: 'secret' })).rejects.toThrow();
    const session = await NetconfClient.connect(login);
    onTestFinished(() => session.close());
    await session.editConfig('<motto xmlns="urn:example:museum">Look</motto>');
    await session.refusal('<nonsense/>');
    await session.subscribe();
  });
  expect(rises).toMatchObject({
    'yangway_logins_total{protocol="restconf",result="ok"}': 1,
    'yangway_logins_total{protocol="restconf",result="failed"}': 1,
    'yangway_logins_total{protocol="netconf",result="ok"}': 1,
    'yangway_logins_total{protocol="netconf",result="failed"}': 1,
    yangway_netconf_sessions: 1,
    yangway_netconf_rpcs_total: 3,
    yangway_netconf_rpc_errors_total: 1,
    yangway_subscriptions: 1,
    yangway_restconf_connections: 2,
  });
  const sourceHost = '127.0.0.1';
  expect(
    log.lines.slice(start).filter(({ message }) => /^(login|commit)/.test(`${message}`)),
  ).toMatchObject([
    { message: 'login failed', level: 'warn', user: 'guest', protocol: 'restconf', sourceHost },
    { message: 'login', user: 'guest', protocol: 'restconf', method: 'password', sourceHost },
    { message: 'login failed', user: undefined, protocol: 'netconf', sourceHost },
    { message: 'login', user: 'admin', protocol: 'netconf', method: 'password', sourceHost },
    { message: 'commit', user: 'admin', protocol: 'netconf', datastore: 'running', sessionId: 1 },
  ]);
});

it('leaves out a metric that fails, and logs why', async () => {
  const series = Object.keys(await scrape()).join('\n');
  expect(series).toContain('yangway_works');
  expect(series).not.toMatch(/broken|mislabelled/);
  expect(log.lines).toContainEqual(
    expect.objectContaining({ metric: 'yangway_broken', reason: 'no answer' }),
  );
});

it.each([
  ['no rule', true, []],
  ['a rule about other data', true, [deny(`/${MUSEUM}/tour`)]],
  ['a rule about writing', true, [deny(WORKS, 'update')]],
  ['a hidden ancestor', false, [deny(`/${MUSEUM}`)]],
  ['one hidden entry above', false, [deny(`/${MUSEUM}/collection/artist[name='x']`)]],
  ['one hidden entry', false, [deny(`${WORKS}[title='x']`)]],
  ['one visible entry', false, [permit(`${WORKS}[title='x']`), deny(WORKS)]],
  ['a hidden leaf', false, [deny(`${WORKS}/medium`)]],
])('with %s, a guest gets the metric: %s', async (_, isShown, rules) => {
  await client.put('ietf-netconf-acm:nacm', guestRules(rules));
  expect(
    Object.keys(await scrape(connect(GUEST)))
      .join()
      .includes('yangway_works'),
  ).toBe(isShown);
});

it('gives nothing to a user who may read nothing', async () => {
  await client.put('ietf-netconf-acm:nacm', guestRules([], { 'read-default': 'deny' }));
  expect(await scrape(connect(GUEST))).toEqual({});
  expect(await scrape()).toHaveProperty('process_resident_memory_bytes');
});

it('has each of its own metrics in the manual', async () => {
  const names = [...(await client.get('/metrics')).text.matchAll(/^# TYPE (yangway_\w+)/gm)];
  const page = projectText('docs/running/monitoring.md');
  expect(names.map(([, name]) => name).filter((name) => !page.includes(`\`${name}\``))).toEqual([
    'yangway_works',
  ]);
});

it('refuses a wrong definition, and then registers nothing', () => {
  const metrics = new Metrics(schemaOf('module m { namespace "urn:m"; prefix m; container c; }'));
  const sound: Metric = { ...gauge(() => 1), reveals: ['/m:c'] };
  const remove = metrics.register({ taken: sound });
  expect(() => metrics.register({ fine: sound, taken: sound })).toThrow('"taken" exists already');
  expect(() => metrics.register({ 'a-b': sound })).toThrow('only letters, digits and _');
  expect(() => metrics.register({ a: { ...sound, reveals: [] as never } })).toThrow('"reveals"');
  expect(() => metrics.register({ a: { ...sound, reveals: ['/m:d'] } })).toThrow('no node /m:d');
  remove();
  expect(metrics.all).toEqual([]);
});

describeNeeding([pythonModule('prometheus_client')], "Prometheus's parser", () => {
  it('reads a scrape', async () => {
    const script = `
import json, sys
from prometheus_client.parser import text_string_to_metric_families as parse
print(json.dumps({f.name: [f.type, [s.labels for s in f.samples]] for f in parse(sys.stdin.read())}))`;
    const { text, headers } = await client.get('/metrics');
    expect(headers['content-type']).toBe('text/plain; version=0.0.4; charset=utf-8');
    const families = JSON.parse(await new Child([PYTHON, '-c', script]).output(text));
    expect(families.yangway_works).toEqual(['gauge', [{ medium: ODD_LABEL }]]);
    expect(families.yangway_commit_duration_seconds).toEqual([
      'histogram',
      expect.arrayContaining([{ le: '+Inf' }]),
    ]);
  });
});
