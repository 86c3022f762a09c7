import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { compileModuleSet } from '../../agent/console/app/schema/compile.js';
import { nodeAtPath } from '../../yang/schema/navigate.js';
import { agentForTest } from '../support/agent-for-test.js';
import { startAgent, type TestAgent } from '../support/agent.js';
import { runCli } from '../support/cli.js';
import { projectText } from '../support/manual.js';
import {
  APP,
  EXT_DATA,
  HOST,
  JOB,
  libraryXml,
  OWN_PORTS,
  PORT_DATA,
  PORTS,
} from '../support/mounts.js';
import { PROJECT } from '../support/needs.js';
import { type NetconfClient, textsOf } from '../support/netconf-client.js';
import type { RestconfClient } from '../support/restconf-client.js';
import { fileForSuite, scratchFile, scratchFolder } from '../support/scratch.js';

const ADAPTER = `export default {
  name: 'runner',
  config: [],
  start: (context) => ({
    operations: {
      '/host:guest/root/app:run'({ job }, { keys }) {
        context.notify('/host:guest/root/app:done', { job }, keys);
        return { mode: 'app:fast' };
      },
    },
  }),
};`;
const REPLIES = { '/host:guest/root/app:run': { mode: 'app:slow' } };
const RED = { name: 'red', root: { 'app:app': { mode: 'app:fast', uplink: ['p2'] }, ...JOB } };
const DATA = { ...PORT_DATA, 'host:guest': [RED] };
const ROOT = 'host:guest=red/root';
const inRed = (xml: string) =>
  `<guest xmlns="urn:example:host"><name>red</name><root>${xml}</root></guest>`;
const appXml = (xml: string) => inRed(`<app xmlns="urn:example:app">${xml}</app>`);

describe('an agent with mounted schemas', () => {
  const extData = fileForSuite(
    'mounts.xml',
    `${EXT_DATA}<slot xmlns="urn:example:host"><id>2</id>${libraryXml('ports')}</slot>`,
  );
  const adapter = fileForSuite('runner.mjs', ADAPTER);
  let agent: TestAgent;
  let restconf: RestconfClient;
  let netconf: NetconfClient;
  const config = async () => (await restconf.get('?content=config')).json['ietf-restconf:data'];

  beforeAll(async () => {
    writeFileSync(join(extData, '../app.yang'), APP);
    agent = await startAgent({
      yang: [PORTS, HOST],
      args: ['--ext-data', extData, '--adapter', adapter],
    });
    await agent.addUser('bob');
    [restconf, netconf] = [agent.restconf(), await agent.netconf()];
  });
  afterAll(() => agent.stop());
  beforeEach(async () => {
    expect((await restconf.put('', { 'ietf-restconf:data': DATA })).status).toBe(204);
  });

  it('edits mounted data through both protocols, and rolls it back', async () => {
    const { id } = await restconf.call('yangway-history:show-commit');
    await netconf.editConfig(appXml('<burst>7</burst>'));
    expect((await restconf.get(`${ROOT}/app:app/burst`)).json).toEqual({ 'app:burst': 7 });
    await restconf.put(`${ROOT}/app:app/mode`, { 'app:mode': 'slow' });
    expect((await restconf.get(`${ROOT}/app:app/burst`)).status).toBe(404);
    const created = await restconf.post(ROOT, { 'app:job': [{ name: 'k', command: 'c' }] });
    expect(created.headers.location).toContain(`${ROOT}/app:job=k`);
    await restconf.call('yangway-history:rollback', { id });
    expect(await config()).toEqual(DATA);
  });

  it('refuses a change of the parent that a mounted reference depends on', async () => {
    const { error } = await restconf.delete('ports:ports/port=p2/host:guest');
    expect(error).toMatchObject({
      'error-app-tag': 'instance-required',
      'error-path': "/host:guest[name='red']/root/app:app/uplink[.='p2']",
    });
  });

  it('filters it, adds its defaults, and does not show what the references select', async () => {
    const get = (filter: string) =>
      netconf.data(`<get-config><source><running/></source>${filter}</get-config>`);
    const wanted = appXml('<uplink>p2</uplink>');
    expect(await get(`<filter type="subtree">${appXml('<uplink/>')}</filter>`)).toBe(wanted);
    const prefixes = 'xmlns:h="urn:example:host" xmlns:a="urn:example:app"';
    const select = "/h:guest/h:root/a:app[a:mode = 'a:fast']/a:uplink";
    expect(await get(`<filter type="xpath" ${prefixes} select="${select}"/>`)).toBe(wanted);
    expect((await restconf.get(`${ROOT}/app:app/level`)).json).toEqual({ 'app:level': 3 });
    expect((await restconf.get(`${ROOT}/ports:ports/port=p2`)).status).toBe(404);
  });

  it('tells what is mounted, and serves those modules', async () => {
    const mounts = (await restconf.get('ietf-yang-schema-mount:schema-mounts')).json;
    expect(mounts['ietf-yang-schema-mount:schema-mounts']).toEqual({
      namespace: [
        { prefix: 'p', uri: 'urn:example:ports' },
        { prefix: 'h', uri: 'urn:example:host' },
      ],
      'mount-point': [
        { module: 'host', label: 'guest', 'shared-schema': { 'parent-reference': [OWN_PORTS] } },
        { module: 'host', label: 'slot', inline: {} },
      ],
    });
    const app = 'ietf-yang-library:yang-library/module-set=complete/module=app';
    expect([
      (await restconf.get(`${ROOT}/${app}`)).status,
      (await restconf.get(app)).status,
    ]).toEqual([200, 404]);
    const xmlns = 'xmlns="urn:ietf:params:xml:ns:yang:ietf-netconf-monitoring"';
    expect(
      await netconf.rpc(`<get-schema ${xmlns}><identifier>app</identifier></get-schema>`),
    ).toContain('module app');
  });

  it('gives an inline instance the library and the nodes of its own', async () => {
    await restconf.patch('', { 'ietf-restconf:data': { 'host:slot': [{ id: 1 }, { id: 2 }] } });
    const app = 'ietf-yang-library:yang-library/module-set=complete/module=app';
    const statuses = async (id: number) => [
      (await restconf.get(`host:slot=${id}/${app}`)).status,
      (await restconf.put(`host:slot=${id}/app:app`, { 'app:app': { level: 1 } })).status,
    ];
    expect([await statuses(1), await statuses(2)]).toEqual([
      [200, 201],
      [404, 400],
    ]);
  });

  it('is cloned with its mounts, and the clone answers a mounted RPC', async () => {
    const folder = join(scratchFolder(), 'clone');
    expect(runCli(['clone', folder, '--state-dir', agent.stateDir]).status).toBe(0);
    const replies = scratchFile('replies.json', JSON.stringify(REPLIES));
    const device = await agentForTest({
      simulate: true,
      yang: [folder],
      args: ['--replies', replies],
    });
    const standIn = device.restconf();
    expect((await standIn.get('host:guest=red?content=config')).json).toEqual({
      'host:guest': [RED],
    });
    expect((await standIn.put(`${ROOT}/app:app/near`, { 'app:near': 'p1' })).status).toBe(409);
    expect((await standIn.post(`${ROOT}/app:run`)).json).toEqual({
      'app:output': { mode: 'app:slow' },
    });
  });

  it('gives in <get> all that --ext-data needs', async () => {
    const filter = `<schema-mounts xmlns="urn:ietf:params:xml:ns:yang:ietf-yang-schema-mount"/><guest xmlns="urn:example:host"/><slot xmlns="urn:example:host"/>`;
    await restconf.put('host:slot=1', { 'host:slot': [{ id: 1 }] });
    const file = scratchFile(
      'served.xml',
      await netconf.data(`<get><filter>${filter}</filter></get>`),
    );
    const modules = ['-m', join(agent.folder, 'host.yang'), '-p', join(extData, '..')];
    const validate = (data: object) =>
      runCli(['validate', ...modules, '--ext-data', file, '-'], { input: JSON.stringify(data) });
    expect(validate(DATA)).toMatchObject({ status: 0, stderr: '' });
    expect(validate({ 'host:guest': [RED] }).status).toBe(1);
  });

  it('runs a mounted RPC as an action, and sends a notification from its mount point', async () => {
    const listener = await agent.netconf();
    await listener.subscribe();
    const run = (job: string) =>
      `<action xmlns="urn:ietf:params:xml:ns:yang:1">${inRed(`<run xmlns="urn:example:app"><job>${job}</job></run>`)}</action>`;
    expect(textsOf(await netconf.rpc(run('j')), 'mode')).toEqual(['a:fast']);
    expect(await listener.notification('<done')).toContain(
      inRed('<done xmlns="urn:example:app"><job>j</job></done>'),
    );
    expect((await netconf.refusal(run('other'))).tag).toBe('data-missing');
    const { json } = await restconf.post(`${ROOT}/app:run`, { 'app:input': { job: 'j' } });
    expect(json).toEqual({ 'app:output': { mode: 'app:fast' } });
    await listener.close();
  });

  it('controls access by paths through the mount point, and by mounted modules', async () => {
    const rule = [
      { name: 'jobs', path: "/host:guest[name='red']/root/app:job", action: 'deny' },
      { name: 'run', path: '/host:guest/root/app:run', action: 'deny' },
      { name: 'app', 'module-name': 'app', action: 'permit' },
      { name: 'host', 'module-name': 'host', 'access-operations': 'read', action: 'permit' },
    ];
    const groups = { group: [{ name: 'g', 'user-name': ['bob'] }] };
    await restconf.put('ietf-netconf-acm:nacm', {
      'ietf-netconf-acm:nacm': { groups, 'rule-list': [{ name: 'l', group: ['g'], rule }] },
    });
    const bob = agent.restconf('bob');
    expect((await bob.get(`${ROOT}?content=config`)).json).toEqual({
      'host:root': { 'app:app': RED.root['app:app'] },
    });
    expect((await bob.put(`${ROOT}/app:app/level`, { 'app:level': 1 })).status).toBe(201);
    expect((await bob.delete(`${ROOT}/app:job=j`)).status).toBe(403);
    expect((await bob.post(`${ROOT}/app:run`)).status).toBe(403);
  });

  it('gives the console the mounted nodes', async () => {
    const schema = compileModuleSet((await restconf.get('/console/modules')).json);
    expect(nodeAtPath(schema, '/host:guest/root/app:app/level').kind).toBe('leaf');
  });

  it('keeps it over a restart, and does not start without the mounts', async () => {
    await expect(agent.restart({ args: [] })).rejects.toThrow('no schema is mounted at "root"');
    await agent.start({ args: ['--ext-data', extData] });
    restconf = agent.restconf();
    expect(await config()).toEqual(DATA);
  });
});

it('simulates a device with routes in a network instance', async () => {
  const example = (name: string) => join(PROJECT, 'examples/mount', name);
  const agent = await agentForTest({
    simulate: true,
    yang: [join(PROJECT, 'yang/modules/iana-if-type@2026-03-17.yang')],
    args: ['--ext-data', example('vrf.xml'), '--init', example('red.json')],
  });
  const restconf = agent.restconf();
  const { json } = await restconf.get('?content=config');
  expect(json['ietf-restconf:data']).toEqual(JSON.parse(projectText('examples/mount/red.json')));
  const binding = 'ietf-interfaces:interfaces/interface=eth0/ietf-network-instance:bind-ni-name';
  expect((await restconf.delete(binding)).error['error-app-tag']).toBe('instance-required');
});
