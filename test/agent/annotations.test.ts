import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, expect, it, onTestFinished } from 'vitest';
import { ETCD, startEtcd } from '../rig/etcd.js';
import { Rig } from '../rig/rig.js';
import { StartFailure, startAgent, type TestAgent } from '../support/agent.js';
import { runCli } from '../support/cli.js';
import { describeNeeding } from '../support/describe-needing.js';
import type { NetconfClient } from '../support/netconf-client.js';
import { note, NOTEBOOK } from '../support/notebook.js';
import type { RestconfClient } from '../support/restconf-client.js';
import { scratchFile, scratchFolder } from '../support/scratch.js';

const BOOK = {
  '@': note('book'),
  owner: 'Ann',
  '@owner': note('owner'),
  password: 'p',
  '@password': note('hint'),
  tag: ['b', 'a'],
  '@tag': [null, note('tag')],
  cover: { '@': note('cover') },
  page: [{ '@': { 'notebook:stars': 3 }, number: 1 }],
};
const DATA = { 'notebook:title': 'T', '@notebook:title': note('<&"\n'), 'notebook:book': BOOK };
const book = (content: string) =>
  `<book xmlns="urn:example:notebook" xmlns:nb="urn:example:notebook">${content}</book>`;

let agent: TestAgent;
let restconf: RestconfClient;
let netconf: NetconfClient;

async function connect() {
  [restconf, netconf] = [agent.restconf(), await agent.netconf()];
}
const config = async () => (await restconf.get('?content=config')).json['ietf-restconf:data'];
const member = async (name: string) => (await config())['notebook:book'][name];
const history = (name: string, input?: object) => restconf.call(`yangway-history:${name}`, input);
const yangway = (...args: string[]) => runCli([...args, '--state-dir', agent.stateDir]);

beforeAll(async () => {
  agent = await startAgent({ yang: [NOTEBOOK] });
  await agent.addUser('bob');
  await connect();
});
afterAll(() => agent.stop());
beforeEach(async () => {
  expect((await restconf.put('', { 'ietf-restconf:data': DATA })).status).toBe(204);
});

it('takes a right to make or delete a container that holds nothing but an annotation', async () => {
  const bob = agent.restconf('bob');
  expect((await bob.delete('notebook:book/cover')).status).toBe(403);
  await restconf.delete('notebook:book/cover');
  const cover = { 'notebook:cover': { '@': note('mine') } };
  expect((await bob.put('notebook:book/cover', cover)).status).toBe(403);
});

it('gives them back in JSON and XML, through filters and with state and defaults', async () => {
  expect(await config()).toEqual(DATA);
  expect((await restconf.get('notebook:book/owner')).json).toEqual({
    'notebook:owner': 'Ann',
    '@notebook:owner': note('owner'),
  });
  expect((await restconf.get('notebook:book?fields=tag')).json['notebook:book']).toEqual({
    '@': BOOK['@'],
    tag: BOOK.tag,
    '@tag': BOOK['@tag'],
  });
  const operational = '/restconf/ds/ietf-datastores:operational/notebook:book?with-origin';
  expect((await restconf.get(operational)).json['notebook:book']).toMatchObject({
    ...BOOK,
    '@': { ...note('book'), 'ietf-origin:origin': 'ietf-origin:intended' },
    size: 5,
  });
  expect(await netconf.getConfig()).toContain('nb:note="tag">a</tag>');
});

it('merges them by name, replaces them whole, and drops them with their node', async () => {
  await netconf.editConfig(book('<owner nb:stars="1">Bea</owner>'));
  expect(await member('@owner')).toEqual({ ...note('owner'), 'notebook:stars': 1 });
  await netconf.editConfig(book('<owner nc:operation="replace" nb:stars="2">Bea</owner>'));
  expect(await member('@owner')).toEqual({ 'notebook:stars': 2 });
  await restconf.put('notebook:book/owner', { 'notebook:owner': 'Bea' });
  expect(await member('@owner')).toBeUndefined();

  await netconf.editConfig(book('<glue nb:note="g">x</glue><tag nc:operation="delete">a</tag>'));
  await netconf.editConfig(book('<ring>1</ring>'));
  await netconf.editConfig(book('<glue>x</glue><tag>a</tag>'));
  expect([await member('@glue'), await member('@tag')]).toEqual([undefined, undefined]);
});

it('makes a commit of an annotation alone, which the history shows and undoes', async () => {
  const { id } = await history('show-commit');
  const { etag } = (await restconf.get('notebook:book/owner')).headers;
  const owner = (text: string) => ({ 'notebook:owner': 'Ann', '@notebook:owner': note(text) });
  await restconf.patch('notebook:book/owner', owner('new'));
  await restconf.patch('notebook:book/owner', owner('new'));
  expect((await restconf.get('notebook:book/owner')).headers.etag).not.toBe(etag);
  expect(await history('show-commit')).toMatchObject({
    id: String(Number(id) + 1),
    change: [
      {
        operation: 'update',
        target: '/notebook:book/owner',
        before: owner('owner'),
        after: owner('new'),
      },
    ],
  });
  await history('rollback', { id });
  expect(await config()).toEqual(DATA);
});

it('commits them from the candidate, and tells subscribers', async () => {
  const listener = await agent.netconf();
  await listener.subscribe();
  await netconf.editConfig(book('<cover nb:note="later"/>'), 'candidate');
  expect(await member('cover')).toEqual(BOOK.cover);
  await netconf.rpc('<commit/>');
  expect(await member('cover')).toEqual({ '@': note('later') });
  expect(await listener.notification('netconf-config-change')).toContain('nb:cover</target>');
  await listener.close();
});

it('sends them with a value in an on-change update', async () => {
  const listener = await agent.netconf();
  const push = 'xmlns="urn:ietf:params:xml:ns:yang:ietf-yang-push"';
  await listener.rpc(`<establish-subscription xmlns="urn:ietf:params:xml:ns:yang:ietf-subscribed-notifications">
    <datastore ${push} xmlns:ds="urn:ietf:params:xml:ns:yang:ietf-datastores">ds:running</datastore>
    <on-change ${push}/></establish-subscription>`);
  expect(await listener.notification('push-update')).toContain('nb:note="owner">Ann<');
  await netconf.editConfig(book('<cover nb:note="alone"/>'));
  await netconf.editConfig(book('<owner>Bea</owner>'));
  expect(await listener.notification('push-change-update')).toContain('nb:note="owner">Bea<');
  await listener.close();
});

it('takes the right to update a node, and hides them with it', async () => {
  const rule = [
    { name: 'hide', path: '/notebook:book/password', action: 'deny' },
    { name: 'read', path: '/notebook:book', 'access-operations': 'read', action: 'permit' },
    { name: 'write', path: '/notebook:book/owner', action: 'permit' },
  ];
  const nacm = {
    groups: { group: [{ name: 'g', 'user-name': ['bob'] }] },
    'rule-list': [{ name: 'l', group: ['g'], rule }],
  };
  await restconf.put('ietf-netconf-acm:nacm', { 'ietf-netconf-acm:nacm': nacm });
  const bob = agent.restconf('bob');
  const patch = async (content: object) =>
    (await bob.patch('notebook:book', { 'notebook:book': content })).status;
  expect((await bob.get('notebook:book')).text).not.toContain('hint');
  expect(await patch({ '@': note('mine') })).toBe(403);
  expect(await patch({ tag: ['b'], '@tag': [note('mine')] })).toBe(403);
  expect(await patch({ owner: 'Ann', '@owner': note('mine') })).toBe(204);
});

it('refuses those that the agent works out, and those of the datastore itself', async () => {
  const origin = {
    'notebook:title': 'T',
    '@notebook:title': { 'ietf-origin:origin': 'ietf-origin:system' },
  };
  expect((await restconf.put('notebook:title', origin)).error['error-tag']).toBe(
    'unknown-attribute',
  );
  const ofRoot = await restconf.patch('', { 'ietf-restconf:data': { '@': note('x') } });
  expect(ofRoot.error['error-tag']).toBe('unknown-attribute');
});

it('exports them, less those of secrets, and restores them from a backup', () => {
  expect(JSON.parse(yangway('export').stdout)).toEqual(DATA);
  const { stdout } = yangway(
    'export',
    '--no-secrets',
    '--yang',
    join(agent.folder, 'notebook.yang'),
  );
  expect(JSON.parse(stdout)).toEqual({
    ...DATA,
    'notebook:book': { ...BOOK, password: undefined, '@password': undefined },
  });
  const [file, stateDir] = ['a.backup', 'state'].map((name) => join(scratchFolder(), name));
  expect(yangway('backup', file).status).toBe(0);
  expect(runCli(['restore', file, '--state-dir', stateDir]).status).toBe(0);
  expect(JSON.parse(runCli(['export', '--state-dir', stateDir]).stdout)).toEqual(DATA);
});

describeNeeding([ETCD], 'on etcd', () => {
  it('shows them on a standby, in its data and its history', async () => {
    const rig = new Rig();
    onTestFinished(() => rig.close());
    const { url } = await startEtcd(rig);
    const start = async (name: string) => {
      const args = ['--store', url, '--name', name, '--limit', 'lease-seconds=600'];
      const member = await startAgent({ yang: [NOTEBOOK], args });
      rig.defer(() => member.kill().then(() => member.stop()));
      return member.restconf();
    };
    const leader = await start('east');
    await leader.put('', { 'ietf-restconf:data': DATA });
    const standby = await start('west');
    const read = async () => (await standby.get('?content=config')).json['ietf-restconf:data'];
    expect(await read()).toEqual(DATA);

    const tags = { tag: BOOK.tag, '@tag': [note('new'), note('tag')] };
    await leader.patch('notebook:book', { 'notebook:book': tags });
    await expect
      .poll(read, { timeout: 30_000 })
      .toEqual({ ...DATA, 'notebook:book': { ...BOOK, ...tags } });
    const { change } = await standby.call('yangway-history:show-commit');
    expect(change).toMatchObject([{ operation: 'update', target: '/notebook:book/tag=b' }]);
  });
});

it('does not start once their definition is gone, and takes them along in a migration', async () => {
  const failure = await agent
    .restart({ yang: [NOTEBOOK.replace('annotation stars', 'annotation score')] })
    .catch((error) => error);
  expect(failure).toBeInstanceOf(StartFailure);
  expect(failure.stderr).toContain('No module defines the annotation "notebook:stars"');

  const steps = scratchFile(
    'steps.yaml',
    '- move: /notebook:book/owner\n  to: /notebook:book/author\n',
  );
  await agent.start({ yang: [NOTEBOOK.replace('owner', 'author')], args: ['--migrate', steps] });
  await connect();
  const { owner, '@owner': metadata, ...others } = BOOK;
  expect(await config()).toEqual({
    ...DATA,
    'notebook:book': { ...others, author: owner, '@author': metadata },
  });
});
