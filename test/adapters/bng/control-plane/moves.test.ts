// Two control planes on etcd, and two user planes on one access network. Each test goes on from the last.
import { afterAll, beforeAll, expect, it } from 'vitest';
import { ACCESS_PORT, AccessNetwork, BNG_NEEDS, type Host, userEntry } from '../../../rig/bng.js';
import { connectionTo, CONTROL_PLANE, USER_PLANE } from '../../../rig/control-plane.js';
import { Device } from '../../../rig/device.js';
import { enter } from '../../../rig/enter.js';
import { ETCD, startEtcd } from '../../../rig/etcd.js';
import type { Namespace } from '../../../rig/namespace.js';
import { Rig } from '../../../rig/rig.js';
import { waitFor } from '../../../rig/wait.js';
import { describeNeeding } from '../../../support/describe-needing.js';
import { RestconfClient } from '../../../support/restconf-client.js';

interface Machine {
  readonly device: Device;
  readonly address: string;
  readonly client: RestconfClient;
}

describeNeeding([...BNG_NEEDS, ETCD], 'a BNG', () => {
  const rig = new Rig();
  const ID = ` it's "ann" `;
  const ANN = `${CONTROL_PLANE}/subscriber=${encodeURIComponent(ID)}`;
  let net: AccessNetwork, ann: Host;
  let east: Machine, west: Machine, leader: Machine;
  let controlPlanes: Machine[];

  async function read({ client }: Machine, path: string) {
    const reply = await client.get(path);
    return reply.status === 200 ? Object.values(reply.json as typeof reply.json)[0] : undefined;
  }
  const tryMerge = (data: object) =>
    leader.client.patch('', { 'ietf-restconf:data': { [CONTROL_PLANE]: data } });
  const merge = async (data: object) => expect(await tryMerge(data)).toMatchObject({ status: 204 });
  const remove = async (path: string) =>
    expect(await leader.client.delete(path)).toMatchObject({ status: 204 });
  const change = (members: object) => ({ subscriber: [{ id: ID, ...members }] });
  const placed = (placement: object) =>
    expect.poll(() => read(leader, `${ANN}/placement`)).toEqual(placement);
  const usersOf = async (machine: Machine) =>
    ((await read(machine, `${USER_PLANE}?content=config`)).user ?? []).map(
      ({ id }: { id: string }) => id,
    );
  const ping = (count: number) =>
    ann.namespace.run(['ping', `-c${count}`, '-i0.01', '-W20', '100.64.0.1']);
  const counted = async () =>
    (await read(leader, `${ANN}/forwarding`))?.statistics?.[0]['ingress-packets'];
  const findLeader = async (among = controlPlanes) =>
    (leader = await waitFor('a leader', async () => {
      for (const each of among)
        if ((await read(each, 'yangway-agent:agent/cluster')).role === 'leader') return each;
    }));
  async function nextEvent(name: string) {
    const events = await leader.client.events('/restconf/streams/NETCONF/json');
    return async () => {
      for (;;) {
        const body = JSON.parse((await events.next())!)['ietf-restconf:notification'][
          `yangway-bng-control-plane:${name}`
        ];
        if (body) return (events.close(), body);
      }
    };
  }

  beforeAll(async () => {
    const management = await rig.lan();
    const join = async (n: number, namespace?: Namespace) => {
      const place = { in: namespace ?? (await rig.namespace()), address: `192.0.2.${n}` };
      await management.attach({ in: place.in, name: 'mgmt0', addresses: [`${place.address}/24`] });
      return place;
    };
    async function start(
      { in: namespace, address }: Awaited<ReturnType<typeof join>>,
      adapter: string,
      ...more: string[]
    ) {
      const args = [
        '--listen',
        '0.0.0.0',
        '--netconf-port',
        '8830',
        '--restconf-port',
        '8443',
        ...more,
      ];
      const device = await Device.start(rig, namespace, adapter, { args });
      const { user, password } = device.agent;
      const client = new RestconfClient({ host: address, port: 8443, user, password });
      rig.defer(() => client.close());
      return { device, address, client };
    }
    const here = await join(1);
    enter(here.in);
    net = await AccessNetwork.create(rig);
    const [{ url }, other] = await Promise.all([
      startEtcd(rig, { members: [here] }),
      rig.namespace(),
    ]);
    await net.lan.attach({ in: other, name: ACCESS_PORT });
    ann = await net.addHost(2);
    [east, west, ...controlPlanes] = await Promise.all([
      start(await join(30, net.router), 'bng-user-plane'),
      start(await join(31, other), 'bng-user-plane'),
      start(await join(20), 'bng-control-plane', '--store', url, '--limit', 'lease-seconds=30'),
      start(await join(21), 'bng-control-plane', '--store', url, '--limit', 'lease-seconds=30'),
    ]);
    await findLeader();
    const entry = (name: string, { device, address }: Machine) => ({
      name,
      connection: connectionTo(device.agent, address),
      interface: [{ name: ACCESS_PORT, 'bas-enable': true }],
    });
    await merge({
      'user-plane': [
        { ...entry('east', east), 'address-segment': [{ name: 'pool', prefix: '100.64.0.0/24' }] },
        { ...entry('west', west), capacity: 0 },
      ],
      ...change({ ...ann.user, id: ID, ipv6: undefined }),
    });
  });
  afterAll(() => rig.close());

  it('has the state of a subscriber with spaces around its id', async () => {
    await placed({ 'user-plane': 'east', sync: 'in-sync' });
    await ping(3);
    expect(await counted()).toBe('3');
  });

  it.each([
    [
      change({ ipv4: { address: '192.0.2.20', 'mask-length': 32 } }),
      'the subnet between the planes',
    ],
    [
      change({ ipv4: { gateway: '192.0.2.21', 'mask-length': 32 } }),
      'the subnet between the planes',
    ],
    [change({ ipv6: { address: '2001:db8:99::1' } }), 'segments around all of its addresses'],
    [change({ 'user-plane': 'west' }), 'at its capacity'],
    [
      {
        'user-plane': [
          { name: 'west', 'address-segment': [{ name: 'narrow', prefix: '100.64.0.0/25' }] },
        ],
      },
      'at its capacity',
    ],
  ])('refuses %j', async (data, cause) => {
    expect((await tryMerge(data)).text).toContain(cause);
  });

  it('keeps the old service of a subscriber whose change the user plane refuses', async () => {
    const delay = await nextEvent('change-delayed');
    await merge(change({ ipv4: { gateway: '198.18.0.1', 'mask-length': 32 } }));
    expect(await delay()).toEqual({
      subscriber: ID,
      reason: expect.stringContaining('the subnet of uplink0'),
    });
    expect(await usersOf(east)).toEqual([ID]);
    await merge(change({ ipv4: ann.user.ipv4 }));
    await placed({ 'user-plane': 'east', sync: 'in-sync' });
  });

  it('moves a subscriber only once the new user plane has it, with its counters, across a takeover', async () => {
    await west.device.agent.kill('SIGKILL');
    await expect
      .poll(() => read(leader, `${CONTROL_PLANE}/user-plane=west/state/status`))
      .toBe('failed');
    await merge({
      'user-plane': [{ name: 'west', capacity: 1 }],
      ...change({ 'user-plane': 'west' }),
    });
    await placed({ 'user-plane': 'west', sync: 'pending', 'former-user-plane': 'east' });
    await leader.device.agent.restart();
    await findLeader();
    await expect.poll(() => read(leader, `${ANN}/placement/former-user-plane`)).toBe('east');
    await ping(2);

    await west.device.agent.start();
    await placed({ 'user-plane': 'west', sync: 'in-sync' });
    await expect.poll(() => usersOf(east)).toEqual([]);
    const [link] = await west.device.namespace.show<{ address: string }>(
      `link show dev ${ACCESS_PORT}`,
    );
    await expect.poll(() => ann.namespace.ip('neigh show 100.64.0.1')).toContain(link!.address);
    await ping(4);
    await expect.poll(counted).toBe('9');
  });

  it('stands again above a term that its store has lost', async () => {
    await east.client.put(`${USER_PLANE}/control-plane`, {
      'yangway-bng-user-plane:control-plane': { term: ['70'] },
    });
    // Until then, the user plane takes the last heartbeat for that term's.
    await east.device.agent.restart();
    await expect
      .poll(async () => Number((await read(east, `${USER_PLANE}/control-plane/term`))[0]))
      .toBeGreaterThan(70);
    await findLeader();
    await expect.poll(counted).toBe('9');
  });

  it('gives the leadership to a standby that reaches the user planes', async () => {
    const { namespace } = leader.device;
    await namespace.ip(...[east, west].map(({ address }) => `route add unreachable ${address}`));
    await findLeader(controlPlanes.filter((each) => each !== leader));
    await namespace.ip('route flush type unreachable');
    await placed({ 'user-plane': 'west', sync: 'in-sync' });
  });

  it("gives a deleted subscriber's counters from all its user planes", async () => {
    const readings = await nextEvent('last-readings');
    await remove(ANN);
    expect(await readings()).toMatchObject({
      subscriber: [
        { id: ID, statistics: [{ 'ingress-packets': '9', 'egress-bytes': `${9 * 84}` }] },
      ],
    });
  });

  it('empties a user plane that was removed while it was dead, also after a takeover', async () => {
    const removed = () => read(leader, `${CONTROL_PLANE}/removed-user-plane`);
    await merge({ subscriber: [{ ...userEntry(3), 'user-plane': 'east' }] });
    await expect.poll(() => usersOf(east)).toEqual(['user-0-3']);
    await east.device.agent.kill('SIGKILL');
    await remove(`${CONTROL_PLANE}/subscriber=user-0-3`);
    await remove(`${CONTROL_PLANE}/user-plane=east`);
    await leader.device.agent.restart();
    await findLeader();
    await expect.poll(removed).toMatchObject([{ name: 'east', address: east.address }]);
    await east.device.agent.start();
    await expect.poll(removed).toBeUndefined();
    expect(await usersOf(east)).toEqual([]);
  });

  it('forgets one that will never be back', async () => {
    const forget = () =>
      leader.client.call('yangway-bng-control-plane:forget-user-plane', { name: 'west' });
    await west.device.agent.kill('SIGKILL');
    await remove(`${CONTROL_PLANE}/user-plane=west`);
    await forget();
    expect(await read(leader, `${CONTROL_PLANE}/removed-user-plane`)).toBeUndefined();
  });
});
