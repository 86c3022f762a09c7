// One control plane and two user planes that only store their tables. Each test goes on from the last.
import { afterAll, beforeAll, expect, it } from 'vitest';
import { Channel, FencedError } from '../../../../adapters/bng/control-plane/channel.js';
import { connectionTo, CONTROL_PLANE, USER_PLANE } from '../../../rig/control-plane.js';
import { Device, DEVICE_NEEDS } from '../../../rig/device.js';
import { enter } from '../../../rig/enter.js';
import type { Namespace } from '../../../rig/namespace.js';
import { Rig } from '../../../rig/rig.js';
import type { TestAgent } from '../../../support/agent.js';
import { describeNeeding } from '../../../support/describe-needing.js';
import { program } from '../../../support/needs.js';
import type { RestconfClient } from '../../../support/restconf-client.js';

describeNeeding([...DEVICE_NEEDS, program('nft', 'nftables')], 'a control plane', () => {
  const rig = new Rig();
  let namespace: Namespace;
  let cp: TestAgent, a: TestAgent, b: TestAgent;

  const clients = new Map<number, RestconfClient>();
  const client = (agent: TestAgent) =>
    clients.get(agent.pid) ?? clients.set(agent.pid, agent.restconf()).get(agent.pid)!;

  async function read(agent: TestAgent, path: string) {
    const reply = await client(agent).get(path);
    return reply.status === 404 ? undefined : Object.values(reply.json as typeof reply.json)[0];
  }
  async function succeeds(request: ReturnType<RestconfClient['get']>) {
    const { status, text } = await request;
    expect(status, text).toBeLessThan(300);
  }
  const tryMerge = (data: object) =>
    client(cp).patch('', { 'ietf-restconf:data': { [CONTROL_PLANE]: data } });
  const merge = (data: object) => succeeds(tryMerge(data));
  const mergeInto = (agent: TestAgent, data: object) =>
    succeeds(client(agent).patch(USER_PLANE, { [USER_PLANE]: data }));
  const remove = (path: string) => succeeds(client(cp).delete(`${CONTROL_PLANE}/${path}`));
  const stateOf = (name: string) => read(cp, `${CONTROL_PLANE}/user-plane=${name}/state`);
  const placementOf = (id: string) => read(cp, `${CONTROL_PLANE}/subscriber=${id}/placement`);
  const until = (name: string, state: object) =>
    expect.poll(() => stateOf(name)).toMatchObject(state);
  const inSync = async (...names: string[]) => {
    for (const name of names) await until(name, { status: 'up', 'in-sync': true });
  };
  const tablesOf = async (agent: TestAgent) =>
    (await client(agent).get(`${USER_PLANE}?content=config`)).json[USER_PLANE];
  const usersOf = async (agent: TestAgent) =>
    ((await tablesOf(agent)).user ?? []).map(({ id }: { id: string }) => id);
  const lastCommit = async (agent: TestAgent) =>
    (await client(agent).call('yangway-history:show-commit')).id;

  const subscriber = (n: number, more = {}) => ({
    id: `s${n}`,
    interface: 'access0',
    'mac-address': `02:00:00:00:00:0${n}`,
    ipv4: { address: `10.0.0.${n}`, gateway: '10.0.0.254' },
    ...more,
  });
  const TABLES = {
    interface: [{ name: 'access0', 'bas-enable': true }],
    'address-segment': [{ name: 'pool', prefix: '10.0.0.0/24' }],
  };
  const PROFILES = {
    'qos-profile': [{ name: 'gold', pir: 9000, class: [{ name: 'voice', dscp: 46 }] }],
  };

  /** The statuses that are notified from now on, as `name status`. */
  async function statusEvents() {
    const session = await cp.netconf();
    await session.subscribe();
    return async () => {
      const event = await session.notification('<user-plane-status');
      return /<user-plane>(\w+)<.*<status>(\w+)</.exec(event)!.slice(1).join(' ');
    };
  }

  beforeAll(async () => {
    enter((namespace = await rig.namespace()));
    const start = async (adapters: string, port: number, ...more: string[]) =>
      (
        await Device.start(rig, namespace, adapters, {
          args: ['--netconf-port', `${port}`, ...more],
        })
      ).agent;
    [cp, a, b] = await Promise.all([
      start('bng-control-plane', 830, '--adapter', `${import.meta.dirname}/fixtures/saboteur.js`),
      start('none', 831),
      start('none', 832),
    ]);
  });
  afterAll(() => rig.close());

  it('5.5: sends nothing to a user plane with another host key', async () => {
    const connection = { ...connectionTo(a), 'host-key': [b.hostKey], password: 'open sesame' };
    await merge({ 'user-plane': [{ name: 'a', connection, ...TABLES }] });
    await until('a', { status: 'failed', reason: expect.stringContaining('is not trusted') });
    expect(await tablesOf(a)).toBeUndefined();
  });

  it('5.6, 5.7: shows the versions and capabilities once the key is right', async () => {
    await merge({
      ...PROFILES,
      'user-plane': [
        { name: 'a', connection: connectionTo(a) },
        { name: 'b', connection: connectionTo(b), capacity: 2, ...TABLES },
      ],
    });
    await inSync('a', 'b');
    expect(await stateOf('a')).toMatchObject({
      'netconf-version': '1.1',
      'model-revision': '2026-12-20',
      capability: expect.arrayContaining([
        'urn:ietf:params:netconf:capability:rollback-on-error:1.0',
      ]),
      'store-only': true,
    });
  });

  it('5.1: sends each user plane its tables, with every attribute', async () => {
    const full = subscriber(1, {
      id: `<s1> & 'x"`,
      'access-type': 'pppoe',
      'session-id': 7,
      'outer-vlan-id': 10,
      'inner-vlan-id': 20,
      ipv6: {
        address: '2001:db8::1',
        'prefix-length': 64,
        'delegated-prefix': '2001:db8:1::/56',
        vrf: 'red',
      },
      qos: { cir: 100, pir: 200, cbs: 3000, pbs: 4000, profile: 'gold' },
    });
    await merge({ subscriber: [{ ...full, 'user-plane': 'b' }] });
    await inSync('b');
    expect(await tablesOf(b)).toEqual({
      'control-plane': { term: ['0'] },
      ...PROFILES,
      ...TABLES,
      user: [full],
    });
    await remove(`subscriber=${encodeURIComponent(full.id)}`);
    await inSync('b');
    expect(await usersOf(b)).toEqual([]);
  });

  it('places subscribers by name and by free capacity, and says why one has no place', async () => {
    const outside = { ipv4: { address: '10.9.0.1', gateway: '10.0.0.254' } };
    await merge({
      subscriber: [subscriber(1, { 'user-plane': 'b' }), subscriber(2), subscriber(9, outside)],
    });
    await inSync('a', 'b');
    expect(await placementOf('s1')).toEqual({ 'user-plane': 'b', sync: 'in-sync' });
    expect(await placementOf('s2')).toEqual({ 'user-plane': 'a', sync: 'in-sync' });
    expect(await placementOf('s9')).toEqual({
      sync: 'unplaced',
      reason: expect.stringContaining('segments'),
    });
    expect(await read(cp, `${CONTROL_PLANE}/subscriber=s2/forwarding`)).toEqual({
      status: 'not-forwarding',
      reason: 'The user plane only stores its tables.',
    });
    const { text } = await client(cp).get('/metrics');
    expect(text).toContain('yangway_bng_subscribers{state="unplaced"} 1');
    expect(text).toContain('yangway_bng_user_planes{status="up"} 2');
  });

  it.each([
    [
      { subscriber: [subscriber(3, { 'user-plane': 'a', interface: 'other' })] },
      'no such interface',
    ],
    [
      { 'user-plane': [{ name: 'b', interface: [{ name: 'access0', 'bas-enable': false }] }] },
      'no such interface',
    ],
    [{ subscriber: [subscriber(2, { id: 'twin' })] }, 'data-not-unique'],
    [
      { subscriber: [subscriber(3, { ipv4: { address: '10.0.0.3', gateway: '10.0.0.2' } })] },
      "a user's address",
    ],
    [
      { 'user-plane': [{ name: 'a', connection: { 'private-key': 'open sesame' } }] },
      'not an unencrypted',
    ],
    [{ 'user-plane': [{ name: 'a', connection: { 'host-key': ['any'] } }] }, 'A host key is'],
  ])('refuses %j', async (data, cause) => {
    expect((await tryMerge(data)).text).toContain(cause);
  });

  it('sends nothing of a commit that fails', async () => {
    const commit = await lastCommit(a);
    const rates = subscriber(2, { qos: { pir: 100 } });
    const { text } = await tryMerge({ subscriber: [rates, subscriber(3, { id: 'doomed' })] });
    expect(text).toContain('Doomed.');
    await inSync('a');
    expect(await lastCommit(a)).toBe(commit);
  });

  it('5.5: shows secrets to no ordinary user, and logs none', async () => {
    await cp.addUser('olga');
    const olga = cp.restconf('olga');
    const seen = [
      (await olga.get(CONTROL_PLANE)).text,
      await (await cp.netconf('olga')).getConfig(),
    ];
    for (const id of '12')
      seen.push(JSON.stringify(await olga.call('yangway-history:show-commit', { id })));
    for (const text of seen) expect(text).toContain('host-key');
    expect([...seen, cp.log()].join()).not.toMatch(/open sesame|PRIVATE KEY/);
    expect((await client(cp).get(CONTROL_PLANE)).text).toContain('open sesame');
  });

  it("undoes another's edit of the tables, and leaves the settings alone", async () => {
    await mergeInto(a, { settings: { 'trigger-rate': 5 }, user: [subscriber(7)] });
    await succeeds(client(a).delete(`${USER_PLANE}/user=s2`));
    await expect.poll(() => usersOf(a)).toEqual(['s2']);
    expect((await tablesOf(a)).settings).toEqual({ 'trigger-rate': 5 });
  });

  it('waits for a lock, and says so', async () => {
    const holder = await a.netconf();
    await holder.rpc('<lock><target><running/></target></lock>');
    await merge({ subscriber: [subscriber(3)] });
    await until('a', { 'in-sync': false, reason: expect.stringContaining('lock') });
    expect(await placementOf('s3')).toEqual({ 'user-plane': 'a', sync: 'pending' });
    await holder.close();
    await inSync('a');
  });

  it('5.4: reports a crash and not a planned restart, and catches up after both', async () => {
    const next = await statusEvents();
    await a.kill('SIGTERM');
    await until('a', { status: 'restarting' });
    expect(await placementOf('s2')).toEqual({ 'user-plane': 'a', sync: 'unconfirmed' });
    await remove('subscriber=s3');
    await b.kill('SIGKILL');
    expect(await next()).toBe('b failed');
    await Promise.all([a.start(), b.start()]);
    await inSync('a', 'b');
    expect(await next()).toBe('b up');
    expect(await usersOf(a)).toEqual(['s2']);
  });

  it('5.4: finds a partition by its heartbeats, and catches up when it heals', async () => {
    await merge({ settings: { 'heartbeat-interval': 200 } });
    await namespace.nft(
      'table inet cut { chain in { type filter hook input priority 0; tcp dport 832 drop; }; }',
    );
    await merge({ subscriber: [subscriber(4, { 'user-plane': 'b' })] });
    await until('b', { status: 'failed', reason: 'No heartbeat was answered for 1 s.' });
    await remove('settings');
    await namespace.nft('delete table inet cut');
    await inSync('a', 'b');
    expect(await usersOf(b)).toEqual(['s1', 's4']);
  });

  it('leaves everyone in place after its own crash, and writes nothing', async () => {
    // Placed afresh, s2 would now go to b.
    await merge({
      'user-plane': [
        { name: 'a', capacity: 1 },
        { name: 'b', capacity: 100 },
      ],
    });
    const commits = await Promise.all([a, b].map(lastCommit));
    await cp.kill('SIGKILL');
    await cp.start();
    await inSync('a', 'b');
    expect(await placementOf('s2')).toEqual({ 'user-plane': 'a', sync: 'in-sync' });
    expect(await Promise.all([a, b].map(lastCommit))).toEqual(commits);
  });

  it('5.8: is fenced out by a higher term, as any write of a lower one is', async () => {
    const closing = new AbortController();
    const open = (term: number) => Channel.open(connectionTo(b), term, 60_000, closing.signal);
    const [deposed, leader] = [await open(4), await open(5)];
    await deposed.claim();
    await leader.claim();
    await expect(deposed.write([{ table: 'user', key: 's1', row: undefined }])).rejects.toThrow(
      FencedError,
    );
    await expect(deposed.claim()).rejects.toThrow(FencedError);
    closing.abort();
    await remove('subscriber=s4');
    await until('b', {
      status: 'fenced',
      reason: 'It has the term 5, and this control plane has 0.',
    });
    expect(await usersOf(b)).toEqual(['s1', 's4']);
    await succeeds(client(b).delete(`${USER_PLANE}/control-plane`));
    await inSync('b');
    expect(await usersOf(b)).toEqual(['s1']);
  });

  it('empties a user plane that is removed, and places its subscribers elsewhere', async () => {
    await remove('user-plane=a');
    await expect.poll(() => usersOf(a)).toEqual([]);
    await inSync('b');
    expect(await usersOf(b)).toEqual(['s1', 's2']);
    expect((await tablesOf(a)).interface).toEqual(TABLES.interface);
  });
});
