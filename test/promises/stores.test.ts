import { X509Certificate } from 'node:crypto';
import { chmodSync, cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { Etcd3 } from 'etcd3';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { openLmdbStore } from '../../datastore/store/lmdb-store.js';
import { removalOf } from '../../datastore/store/store.js';
import { loadWithShipped } from '../../yang/files/load-with-shipped.js';
import { ETCD, type EtcdCluster, startEtcd } from '../rig/etcd.js';
import { Rig } from '../rig/rig.js';
import { TestAgent } from '../support/agent.js';
import { runCli } from '../support/cli.js';
import { describeNeeding } from '../support/describe-needing.js';
import { connectSsh } from '../support/netconf-client.js';
import { RestconfClient } from '../support/restconf-client.js';
import { type EtcdKeys, restoreKeys } from './stores/etcd-keys.js';
import { KEEPER, MODULES, STORES } from './stores/scenario.js';

const { root } = loadWithShipped({ files: MODULES });

/** Sorts the entries whose order the system chooses (RFC 7950 7.7.7). */
function ordered(value, node = root) {
  if (Array.isArray(value)) {
    const entries = value.map((entry) => ordered(entry, node));
    const byText = (a, b) => (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1);
    return node.orderedByUser ? entries : entries.sort(byText);
  }
  if (!node?.dataChildren) return value;
  const members = Object.keys(value).map((member) => {
    const [name, module = node.module.name] = member.split(':').reverse();
    return [member, ordered(value[member], node.dataChild(module, name))];
  });
  return Object.fromEntries(members.sort(([a], [b]) => (a < b ? -1 : 1)));
}

describe.each(readdirSync(STORES))('what release %s stored', (release) => {
  const path = (name: string) => join(STORES, release, name);
  const read = (name: string) =>
    name.endsWith('.gz') ? gunzipSync(readFileSync(path(name))) : readFileSync(path(name));
  const json = (name: string) => JSON.parse(read(name).toString());
  const configurations = new Map<string, object>(json('configurations.json'));

  /** Not yet started, and with the release's state directory. */
  function agentOnState(args: string[]): TestAgent {
    const agent = new TestAgent({ yang: MODULES, args });
    onTestFinished(() => agent.stop());
    cpSync(path('state'), agent.stateDir, { recursive: true });
    // Git does not keep modes.
    chmodSync(agent.stateDir, 0o700);
    for (const file of readdirSync(agent.stateDir)) chmodSync(join(agent.stateDir, file), 0o600);
    return agent;
  }

  function agentOnLmdb(args: string[] = []): TestAgent {
    const agent = agentOnState(args);
    writeFileSync(join(agent.stateDir, 'store.mdb'), read('store.mdb.gz'));
    return agent;
  }

  function expectSame(actual: object, name: string) {
    expect(ordered(actual), name).toEqual(ordered(configurations.get(name)));
  }

  async function expectRunning(client: RestconfClient, name: string) {
    const { json } = await client.get('?content=config');
    expectSame(json['ietf-restconf:data'], name);
  }

  async function expectWhole(agent: TestAgent, history: object[], storeArgs: string[] = []) {
    const command = ['export', '--datastore', 'startup', '--state-dir', agent.stateDir];
    const { stdout, stderr } = runCli([...command, ...storeArgs]);
    expect(stdout, stderr).not.toBe('');
    expectSame(JSON.parse(stdout), 'startup');

    await agent.start();
    const client = agent.restconf();
    // The start has undone the confirmed commit, which makes one commit more.
    await expectRunning(client, 'running');
    const { commit } = await client.call('yangway-history:list-commits');
    expect(commit.slice(1), 'history').toMatchObject(history);

    for (const [index, name] of [...configurations.keys()].entries()) {
      await client.call('yangway-history:rollback', { id: `${index + 1}` });
      await expectRunning(client, name);
    }
    await agent.restart();
    await expectRunning(agent.restconf(), 'running');
  }

  it('opens whole from LMDB', () => expectWhole(agentOnLmdb(), json('lmdb-history.json')));

  it('starts from its startup datastore', async () => {
    const agent = agentOnLmdb(['--distinct-startup']);
    await agent.start();
    await expectRunning(agent.restconf(), 'startup');
  });

  it('keeps its users, host key, certificate and memos', async () => {
    const agent = agentOnLmdb(KEEPER);
    const { hostKey } = agent;
    await agent.start();
    const ssh = await connectSsh({
      port: agent.netconfPort,
      username: agent.user,
      privateKey: read('admin-key').toString(),
      hostVerifier: (key) => hostKey.endsWith(` ${key.toString('base64')}`),
    });
    ssh.destroy();
    expect((await agent.restconf('guest').put('shop:motto', { 'shop:motto': 'a' })).status).toBe(
      403,
    );
    await expect.poll(() => agent.log()).toContain('"memo":{"mtu":1500}');

    // The agent rightly replaces a certificate that has expired.
    const ca = read('state/tls-cert.pem');
    const { validFrom, validTo } = new X509Certificate(ca);
    if (Date.now() < Date.parse(validFrom) || Date.now() > Date.parse(validTo)) return;
    const client = new RestconfClient({ port: agent.restconfPort, tls: { ca } });
    onTestFinished(() => client.close());
    expect((await client.get('/healthz')).status).toBe(200);
  });

  it('is not found whole in LMDB without the records of one example', async () => {
    const agent = agentOnLmdb();
    const store = await openLmdbStore(agent.stateDir);
    await store.write(await removalOf(store, 'running/yangway-pce:'));
    await store.close();
    await expect(expectWhole(agent, json('lmdb-history.json'))).rejects.toThrow(/^running: /);
  });

  describeNeeding([ETCD], 'in etcd', () => {
    const rig = new Rig();
    let etcd: EtcdCluster;
    beforeAll(async () => void (etcd = await startEtcd(rig, { members: 1 })));
    afterAll(() => rig.close());

    async function expectWholeInEtcd(prefix: string, keys: EtcdKeys) {
      const client = new Etcd3({ hosts: etcd.members[0]!.endpoint });
      await restoreKeys(client, prefix, keys).finally(() => client.close());
      const store = ['--store', etcd.url + prefix];
      const agent = agentOnState([...store, '--distinct-startup', '--limit', 'lease-seconds=60']);
      await expectWhole(agent, json('etcd-history.json'), store);
    }

    it('opens whole, from a snapshot and a log', () =>
      expectWholeInEtcd('/whole', json('etcd.json.gz')));

    it('is not found whole without its last writes', async () => {
      const keys = json('etcd.json.gz');
      const opening = expectWholeInEtcd('/short', { ...keys, head: `${keys.head - 2}` });
      await expect(opening).rejects.toThrow(/^startup: /);
    });
  });
});
