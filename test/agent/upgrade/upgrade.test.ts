import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { createAgent } from '../../../agent/index.js';
import { MODULES, STORES } from '../../promises/stores/scenario.js';
import { ETCD, type EtcdCluster, startEtcd } from '../../rig/etcd.js';
import { Rig } from '../../rig/rig.js';
import { agentForTest } from '../../support/agent-for-test.js';
import type { TestAgent } from '../../support/agent.js';
import { runCli } from '../../support/cli.js';
import { NO_LOG } from '../../support/datastores.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { scratchFolder } from '../../support/scratch.js';

const revision = (body: string) =>
  `module m { yang-version 1.1; namespace "urn:m"; prefix m; container c { ${body} } }`;
const FIRST = revision('leaf secret { type string; } leaf size { type uint32; default 1; }');
const SECOND = revision('leaf token { type string; } leaf size { type uint64; default 2; }');
const RULES = {
  groups: { group: [{ name: 'guests', 'user-name': ['guest'] }] },
  'rule-list': [
    { name: 'all', group: ['*'], rule: [{ name: 'hide', path: '/m:c/secret', action: 'deny' }] },
  ],
};

function fileOf(name: string, text: string): string {
  const file = join(scratchFolder(), name);
  writeFileSync(file, text);
  return file;
}

const read = async (agent: TestAgent, user?: string) =>
  (await agent.restconf(user).get('m:c')).json['m:c'];

async function configured(args: string[], data: object) {
  const agent = await agentForTest({ yang: [FIRST], args });
  await agent.restconf().put('ietf-netconf-acm:nacm', { 'ietf-netconf-acm:nacm': RULES });
  await agent.restconf().put('m:c', { 'm:c': data });
  const yangway = (command: string[], input?: string) =>
    runCli([...command, '--state-dir', agent.stateDir, ...args], { input });
  return { agent, yangway };
}

async function upgradesWithMigration(args: string[]) {
  const { agent, yangway } = await configured(args, { secret: 'first', size: 7 });
  await agent.restconf().put('m:c/secret', { 'm:secret': 'second' });
  await agent.addUser('guest');
  const dryRun = ['upgrade', '--dry-run', '--yang', fileOf('m.yang', SECOND)];
  expect(yangway(dryRun)).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/rule "hide".*matches nothing[^]*not start[^]*\/m:c\/secret: /),
  });

  const migrate = ['--migrate', fileOf('v2.yaml', '- rename: /m:c/secret\n  to: token\n')];
  const { status, stdout } = yangway([...dryRun, ...migrate]);
  expect(status).toBe(0);
  expect(stdout).toContain('/m:c/size: its default changes from "1" to "2".');
  expect(stdout).toContain('/m:c/size: 7 becomes "7".');
  expect(stdout).toContain('/m:c: 1 changed.');
  expect(stdout).toContain('names /m:c/token in place of /m:c/secret.');
  expect(stdout).toContain('Commits 1 to 3: can be rolled back to.');
  expect(stdout).toContain('make commit 4: Migrated with v2.yaml.');
  expect(await read(agent)).toEqual({ secret: 'second', size: 7 });

  await agent.restart({ yang: [SECOND], args: [...args, ...migrate] });
  expect(await read(agent)).toEqual({ token: 'second', size: '7' });
  const copy = readFileSync(join(agent.stateDir, 'running-before-commit-4.json'), 'utf8');
  expect(JSON.parse(copy)['m:c']).toEqual({ secret: 'second', size: 7 });

  await agent.restart({ args });
  await agent.restconf().call('yangway-history:rollback', { id: '2' });
  expect(await read(agent)).toEqual({ token: 'first', size: '7' });
  expect(await read(agent, 'guest')).toEqual({ size: '7' });
}

it('tries a migration beside the agent, makes it, and rolls back across it', () =>
  upgradesWithMigration([]));

describeNeeding([ETCD], 'in etcd', () => {
  const rig = new Rig();
  let etcd: EtcdCluster;
  beforeAll(async () => void (etcd = await startEtcd(rig, { members: 1 })));
  afterAll(() => rig.close());

  it('does the same', () => upgradesWithMigration(['--store', etcd.url]));
});

it('runs a script from the options file once, and rolls back across it when it is gone', async () => {
  const { agent, yangway } = await configured([], { size: 7 });
  await agent.restconf().put('m:c/size', { 'm:size': 8 });
  const script = fileOf(
    'to-bytes.mjs',
    `export const steps = [{ rename: '/m:c/secret', to: 'token' }];
     export default (config) => { if (config['m:c']) config['m:c'].size *= 1024; };`,
  );
  const args = ['--config', fileOf('options.yaml', `migrate: ${script}\n`)];
  await agent.restart({ yang: [SECOND], args });
  expect(await read(agent)).toEqual({ size: '8192' });
  const again = yangway(['upgrade', '--dry-run', '--yang', fileOf('m.yang', SECOND), ...args]);
  expect(again.stdout).toMatch(/ran in commit 4[^]*fits as it is/);

  rmSync(script);
  await agent.restart({ args: [] });
  await agent.restconf().call('yangway-history:rollback', { id: '2' });
  expect(await read(agent)).toEqual({ size: '7168' });

  const backup = () => yangway(['backup', join(scratchFolder(), 'b')]).stderr;
  expect(backup()).not.toContain('warning');
  const copy = readdirSync(agent.stateDir).find((name) => name.startsWith('migration-'))!;
  rmSync(join(agent.stateDir, copy));
  expect(backup()).toMatch(new RegExp(`warning: .*before commit 4.*${copy}`));
});

it('warns of an export that a script has misspelt', async () => {
  const { yangway } = await configured([], { size: 7 });
  const script = fileOf('m.mjs', 'export const step = []; export default () => {};');
  const args = ['--yang', fileOf('m.yang', FIRST), '--migrate', script];
  expect(yangway(['upgrade', '--dry-run', ...args]).stdout).toContain('! m.mjs exports "step"');
});

it('warns that an export of startup is not the one that was set aside', async () => {
  const agent = await agentForTest({ yang: [FIRST], args: ['--distinct-startup'] });
  await (await agent.netconf()).editConfig('<c xmlns="urn:m"><size>7</size></c>');
  const warnings = (datastore: string) =>
    runCli(['export', '--state-dir', agent.stateDir, '--datastore', datastore]).stderr;
  await agent.restart({ args: [] });
  expect([warnings('startup'), warnings('running')]).toEqual([
    expect.stringContaining('aside'),
    '',
  ]);
  await agent.restconf().put('m:c/size', { 'm:size': 8 });
  expect(warnings('startup')).toBe('');
});

it('warns of a rule whose node is gone, and imports its own export with it', async () => {
  const { agent, yangway } = await configured([], { size: 7 });
  await agent.restart({ yang: [SECOND] });
  await agent.kill('SIGTERM');
  const warning = /deny rule \\?"hide.*matches nothing/;
  expect(agent.log()).toMatch(warning);
  const { stdout: exported } = yangway(['export']);
  const elsewhere = ['--state-dir', scratchFolder()];
  const command = ['import', '--yang', fileOf('m.yang', SECOND), ...elsewhere, '-'];
  expect(runCli(command, { input: exported })).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(warning),
  });
  expect(runCli(['export', ...elsewhere]).stdout).toBe(exported);
});

it('upgrades a store of release 0.1, with its startup, its history and a pending commit', async () => {
  const stored = (name: string) => readFileSync(join(STORES, 'a082f55', name));
  const stateDir = scratchFolder();
  writeFileSync(join(stateDir, 'store.mdb'), gunzipSync(stored('store.mdb.gz')));
  const revised = readFileSync(MODULES[0]!, 'utf8')
    .replace('key "day lot"', 'key "lot day"')
    .replace('leaf price', 'leaf cost');
  const renamed = String(stored('configurations.json')).replaceAll('"price"', '"cost"');
  const configurations = new Map<string, Record<string, { item: { name: string }[] }>>(
    JSON.parse(renamed),
  );
  const embedded = await createAgent({
    ...{ stateDir, netconfPort: 0, restconfPort: 0, adapters: 'none', log: NO_LOG },
    yang: [fileOf('shop.yang', revised)],
    distinctStartup: true,
    migrate: [{ rename: '/shop:shop/item/price', to: 'cost' }],
  });
  await embedded.close();

  const agent = await agentForTest({ yang: [revised], stateDir, args: ['--distinct-startup'] });
  const expectShop = async (name: string) => {
    const { item, ...rest } = configurations.get(name)!['shop:shop'];
    const sorted = item.toSorted((a, b) => (a.name < b.name ? -1 : 1));
    const { json } = await agent.restconf().get('shop:shop');
    expect(json['shop:shop']).toEqual({ ...rest, item: sorted });
  };
  await expectShop('startup');
  for (const name of ['running', 'startup']) {
    const id = `${[...configurations.keys()].indexOf(name) + 1}`;
    await agent.restconf().call('yangway-history:rollback', { id });
    await expectShop(name);
  }
});

it.each([
  [[], 2, 'Give --dry-run'],
  [['--dry-run'], 2, 'There is no store'],
  [['--dry-run', '--migrate', 'none.yaml'], 2, 'none.yaml'],
  [['--dry-run', '--migrate', MODULES[0]!], 1, 'shop.yang:'],
])('refuses upgrade %j', (args, status, message) => {
  expect(runCli(['upgrade', '--state-dir', scratchFolder(), ...args])).toMatchObject({
    status,
    stderr: expect.stringContaining(message),
  });
});
