import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { Child } from '../../rig/child.js';
import { ETCD, type EtcdCluster, startEtcd } from '../../rig/etcd.js';
import { Rig } from '../../rig/rig.js';
import { waitFor } from '../../rig/wait.js';
import { type AgentSetup, startAgent, type TestAgent } from '../../support/agent.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { GnmiClient, NEEDS_GRPC, update } from '../../support/gnmi-client.js';
import { CLI } from '../../support/needs.js';
import { textsOf } from '../../support/netconf-client.js';
import type { RestconfClient } from '../../support/restconf-client.js';
import { fileForSuite } from '../../support/scratch.js';

const LEDGER = fileForSuite(
  'ledger.yang',
  `module ledger {
    yang-version 1.1; namespace "urn:example:ledger"; prefix l;
    container ledger { leaf note { type string; } list entry { key id; leaf id { type uint32; } } }
    container probe { config false; leaf term { type uint32; } }
    rpc poke;
  }`,
);
const INIT = fileForSuite('init.json', '{"ledger:ledger": {"note": "initial"}}');
const BACKUP = fileForSuite('backup.json', '{"ledger:ledger": {"note": "imported"}}');
const ADAPTER = join(import.meta.dirname, 'fixtures/term-adapter.js');
const noteXml = (note: string) =>
  `<ledger xmlns="urn:example:ledger"><note>${note}</note></ledger>`;

class Node {
  client: RestconfClient;

  constructor(
    readonly name: string,
    readonly agent: TestAgent,
  ) {
    this.client = agent.restconf();
  }

  async startAgain(changes?: AgentSetup) {
    await this.agent.start(changes);
    this.client = this.agent.restconf();
  }

  read = async (path: string) => {
    const { json } = await this.client.get(path);
    return json[Object.keys(json)[0]!];
  };
  cluster = () => this.read('yangway-agent:agent/cluster');
  note = () => this.read('ledger:ledger/note');
  add = (id: number) => this.client.put(`ledger:ledger/entry=${id}`, { 'ledger:entry': [{ id }] });
  ids = async () => (await this.read('ledger:ledger')).entry.map(({ id }: { id: number }) => id);
}

describeNeeding([ETCD, ...NEEDS_GRPC], 'agents that share a store', () => {
  const rig = new Rig();
  const nodes: Node[] = [];
  let etcd: EtcdCluster;
  let nextId = 0;
  const argsOf = (name: string) => [
    ...['--store', etcd.url, '--name', name, '--gnmi-port', '0'],
    ...['--adapter', ADAPTER, '--init', INIT, '--distinct-startup'],
  ];

  beforeAll(async () => {
    etcd = await startEtcd(rig);
    for (const name of ['east', 'west']) {
      // However slow the machine, the roles then change only when a test says so.
      const args = [...argsOf(name), '--limit', 'lease-seconds=600'];
      const agent = await startAgent({ yang: [LEDGER], args });
      rig.defer(() => agent.kill().then(() => agent.stop()));
      nodes.push(new Node(name, agent));
    }
  });
  afterAll(() => rig.close());
  beforeEach(({ onTestFailed }) => {
    const withoutCommits = (log: string) => log.replace(/^.*"msg":"commit".*\n/gm, '');
    onTestFailed(() =>
      nodes.forEach(({ name, agent }) => console.error(name, withoutCommits(agent.log()))),
    );
  });

  const roles = () =>
    waitFor('a leader, and a standby that knows it', async () => {
      const states = await Promise.all(nodes.map((node) => node.cluster()));
      const at = states.findIndex(({ role }) => role === 'leader');
      const [leader, standby] = [nodes[at]!, nodes[1 - at]!];
      const agree = at >= 0 && states[1 - at].leader?.name === leader.name;
      return agree && { leader, standby, term: Number(states[at].term) };
    });

  /** Four clients write to each agent without a pause, and note what it acknowledged. */
  function streamOfWrites() {
    const acknowledged = new Map(nodes.map((node) => [node, [] as number[]]));
    const refused: number[] = [];
    let isOn = true;
    const write = async (node: Node) => {
      while (isOn) {
        const id = nextId++;
        const reply = await node.add(id).catch(() => undefined);
        if (reply?.status === 201) acknowledged.get(node)!.push(id);
        else await new Promise((resolve) => setTimeout(resolve, 100));
        if (reply?.status === 409) refused.push(id);
      }
    };
    const writers = nodes.flatMap((node) => [1, 2, 3, 4].map(() => write(node)));
    return {
      reaches(...anyOf: Node[]) {
        const count = () => anyOf.flatMap((node) => acknowledged.get(node)!).length;
        const before = count();
        return waitFor('acknowledged writes', () => count() > before + 20, { timeoutMs: 90_000 });
      },
      async verify() {
        isOn = false;
        await Promise.all(writers);
        const { leader, standby } = await roles();
        const stored = new Set(await leader.ids());
        expect([...acknowledged.values()].flat().filter((id) => !stored.has(id))).toEqual([]);
        expect(refused.filter((id) => stored.has(id))).toEqual([]);
        await expect.poll(standby.ids).toEqual([...stored]);
        await waitFor('the adapter to run on the leader alone', async () => {
          const { leader, standby, term } = await roles();
          await leader.client.call('ledger:poke');
          const isStopped = (await standby.client.get('ledger:probe/term')).status === 404;
          return isStopped && (await leader.read('ledger:probe/term')) === term;
        });
      },
    };
  }

  it('reads over gNMI on the standby, and names the leader for a Set', async () => {
    const { leader, standby } = await roles();
    const client = new GnmiClient(standby.agent);
    rig.defer(() => client.close());
    await expect.poll(() => client.get('/ledger/note')).toEqual({ '/ledger/note': 'initial' });
    await expect(client.set({ update: [update('/ledger/note', 'mine')] })).rejects.toThrow(
      new RegExp(`^UNAVAILABLE.*${leader.name}`),
    );
  });

  it('runs adapters on the leader, and refuses writes on the standby, naming the leader', async () => {
    const { leader, standby, term } = await roles();
    const restconf = `https://127.0.0.1:${leader.agent.restconfPort}/restconf`;
    const netconf = `ssh://127.0.0.1:${leader.agent.netconfPort}`;
    expect(await standby.cluster()).toEqual({
      store: etcd.url,
      name: standby.name,
      role: 'standby',
      term: `${term}`,
      leader: { name: leader.name, netconf, restconf },
    });
    expect(await standby.note()).toBe('initial');
    expect(await leader.read('ledger:probe')).toEqual({ term });
    expect(await standby.read('yangway-agent:agent/adapter=probe/status')).toBe('standby');

    const probes = await Promise.all([leader, standby].map(({ client }) => client.get('/readyz')));
    expect(probes.map(({ status }) => status)).toEqual([200, 503]);
    expect((await standby.client.get('/metrics')).text).toContain('yangway_leader 0');

    const naming = `The leader is "${leader.name}", at ${restconf} and ${netconf}.`;
    expect((await standby.add(1)).error).toMatchObject({
      'error-tag': 'resource-denied',
      'error-app-tag': 'yangway-agent:not-leader',
      'error-message': expect.stringContaining(naming),
    });
    await expect(standby.client.call('ledger:poke')).rejects.toThrow('is a standby');
    const session = await standby.agent.netconf();
    await expect(session.editConfig(noteXml('x'), 'candidate')).rejects.toThrow('is a standby');
    await expect(session.rpc('<lock><target><running/></target></lock>')).rejects.toThrow(
      'is a standby',
    );
    await session.rpc('<validate><source><running/></source></validate>');
    await session.close();
  });

  it('shows each commit on the standby: to subscribers, in startup and in the history', async () => {
    const { leader, standby } = await roles();
    const session = await standby.agent.netconf();
    await session.subscribe('');
    await leader.client.put('ledger:ledger/note', { 'ledger:note': 'second' });
    const notification = await waitFor('the change', async () => {
      const next = await session.notification();
      return next.includes('netconf-config-change') && next;
    });
    expect(textsOf(notification, 'username')).toEqual(['admin']);
    expect(textsOf(await session.getConfig(undefined, 'startup'), 'note')).toEqual(['second']);
    const shown = await standby.client.call('yangway-history:show-commit');
    expect(shown).toMatchObject({ id: '2', change: [{ target: '/ledger:ledger/note' }] });
    await session.close();
  });

  it('merges a private candidate on the leader, and only updates one on the standby', async () => {
    const { leader, standby } = await roles();
    const [own, watcher] = await Promise.all(
      [leader, standby].map(({ agent }) => agent.privateNetconf()),
    );
    const noteOfWatcher = async () =>
      textsOf(await watcher.getConfig(undefined, 'candidate'), 'note');
    const before = await noteOfWatcher();
    await own.editConfig(noteXml('private'), 'candidate');
    await leader.client.put('ledger:ledger/note', { 'ledger:note': 'public' });
    expect((await own.refusal('<commit/>')).appTag).toBe('conflict');
    const update = (input = '') =>
      `<update xmlns="urn:ietf:params:xml:ns:yang:ietf-netconf-private-candidate">${input}</update>`;
    await own.rpc(update('<resolution-mode>prefer-candidate</resolution-mode>'));
    await own.rpc('<commit/>');
    await expect.poll(standby.note).toBe('private');
    expect(await noteOfWatcher()).toEqual(before);
    await watcher.rpc(update());
    expect(await noteOfWatcher()).toEqual(['private']);
    await expect(watcher.rpc('<commit/>')).rejects.toThrow('is a standby');
    await Promise.all([own.close(), watcher.close()]);
  });

  it('rolls back a pending confirmed commit on the next leader', async () => {
    const { leader, standby, term } = await roles();
    const session = await leader.agent.netconf();
    await session.editConfig(noteXml('unsaved'));
    await session.editConfig(noteXml('unconfirmed'), 'candidate');
    await session.rpc('<commit><confirmed/><persist>token</persist></commit>');
    await expect.poll(standby.note).toBe('unconfirmed');
    await leader.agent.kill('SIGTERM');
    await expect.poll(async () => (await standby.cluster()).role).toBe('leader');
    expect(await standby.note()).toBe('unsaved');
    expect((await standby.read('ledger:probe')).term).toBeGreaterThan(term);
    await leader.startAgain();
  });

  it('exports at any time, and imports once the agents have stopped', async () => {
    const yangway = (...args: string[]) =>
      new Child([
        process.execPath,
        CLI,
        ...args,
        '--store',
        etcd.url,
        '--state-dir',
        rig.folder(),
      ]).output();
    const importing = () => yangway('import', '--yang', LEDGER, BACKUP);
    const { leader, standby } = await roles();
    expect(JSON.parse(await yangway('export'))).toEqual({ 'ledger:ledger': { note: 'unsaved' } });
    await expect(importing()).rejects.toThrow(
      `stop them all first. The leader is "${leader.name}"`,
    );
    for (const { agent } of [standby, leader]) expect(await agent.kill('SIGTERM')).toBe(0);
    await importing();
    await leader.startAgain();
    expect(await leader.read('ledger:ledger')).toEqual({ note: 'imported' });
  });

  describe('with the default lease', () => {
    beforeAll(async () => {
      for (const { agent } of nodes) await agent.kill('SIGTERM');
      await Promise.all(nodes.map((node) => node.startAgain({ args: argsOf(node.name) })));
    });

    it('loses no acknowledged commit when the leader is killed', async () => {
      const stream = streamOfWrites();
      await stream.reaches(...nodes);
      const { leader, standby } = await roles();
      await leader.agent.kill();
      await stream.reaches(standby);
      expect(standby.agent.log()).toMatch(/probe started in term \d+ with [1-9]/);
      await leader.startAgain();
      await stream.verify();
    });

    it('loses none when the leader is paused past its lease, and stops its adapters', async () => {
      const stream = streamOfWrites();
      await stream.reaches(...nodes);
      const { leader, standby, term } = await roles();
      process.kill(leader.agent.pid, 'SIGSTOP');
      await stream.reaches(standby).finally(() => process.kill(leader.agent.pid, 'SIGCONT'));
      await stream.verify();
      expect(leader.agent.log()).toContain(`probe stopped in term ${term}`);
    });

    it('goes on without one member of etcd, and serves reads without two', async () => {
      const [first, second] = etcd.members;
      const stream = streamOfWrites();
      await stream.reaches(...nodes);
      await first!.kill();
      await stream.reaches(...nodes);
      await second!.kill();
      for (const node of nodes) {
        await expect
          .poll(node.cluster)
          .toMatchObject({ role: 'standby', fault: expect.any(String) });
        expect(await node.ids()).not.toEqual([]);
      }
      await Promise.all([first!.start(), second!.start()]);
      await stream.reaches(...nodes);
      await stream.verify();
    });
  });
});
