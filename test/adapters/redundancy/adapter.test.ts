import { afterAll, beforeAll, expect, it } from 'vitest';
import { bfdConfig, bfdSessions, keyChainConfig, keyEntry } from '../../rig/bfd.js';
import { errorOf, interfacesConfig, NCCLIENT } from '../../rig/device.js';
import { enginePid } from '../../rig/engine.js';
import type { Ncclient } from '../../rig/ncclient.js';
import { REDUNDANCY_PATH, ServiceGroup, SETS } from '../../rig/redundancy.js';
import { Rig } from '../../rig/rig.js';
import { dissect } from '../../rig/tshark.js';
import { macOf, VRRP_NEEDS } from '../../rig/vrrp.js';
import { Wire } from '../../rig/wire.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { program } from '../../support/needs.js';

/** So that load on the machine takes no session Down. The failures here are told to the peer. */
const PATIENT = 255;

describeNeeding([...VRRP_NEEDS, NCCLIENT, program('tshark')], 'the redundancy adapter', () => {
  const rig = new Rig();
  let group: ServiceGroup, netconf: Ncclient;
  const service = async (n: number, id: number) =>
    (await group.state(n)).service?.find((each) => each.id === id);
  const notified = () =>
    netconf.notifications
      .filter((xml) => xml.includes('<service-state-changed'))
      .map((xml) =>
        ['id', 'state', 'reason'].map((leaf) => RegExp(`<${leaf}>(.*?)<`).exec(xml)?.[1]).join(' '),
      );
  const neighboursOfA = () => Promise.all(SETS.A.address.map((ip) => group.lan.neighbour(ip)));

  beforeAll(async () => {
    group = await ServiceGroup.start(rig);
    netconf = await group.node(1).ncclient();
    await netconf.subscribe();
  });
  afterAll(() => rig.close());

  it('starts no process until there is a service, and then the primary holds each', async () => {
    expect(enginePid(group.node(1).agent.pid)).toBeUndefined();
    await group.configure(PATIENT);
    await group.untilAcquainted();
    await group.until('ABCD', '', '');
    await expect
      .poll(() => notified().sort())
      .toEqual([0, 1, 2, 3].map((id) => `${id} active primary`));
    expect((await group.state(2)).service?.filter(({ state }) => state)).toMatchObject([
      { id: 0, state: 'standby', reason: 'peer-active', activations: 0 },
      { id: 2, state: 'standby', reason: 'peer-active', activations: 0 },
    ]);
    for (const ip of SETS.A.address) await expect.poll(() => group.lan.host.reaches(ip)).toBe(true);
    expect(await neighboursOfA()).toEqual([macOf(1), macOf(1)]);
  });

  it.each([
    [{ service: [{ id: 0, backup: 'node1' }] }, 'must be two nodes'],
    [{ service: [{ id: 0, enabled: false }] }, 'per-service failover can be disabled'],
    [{ service: [{ id: 1, address: ['192.0.2.100'] }] }, 'already the address of service 0'],
    [{ service: [{ id: 1, address: ['192.0.2.3'] }] }, 'already the address of node node3'],
    [{ service: [{ id: 1, address: ['224.0.0.1'] }] }, 'not a unicast address'],
    [{ service: [{ id: 1, address: ['127.0.0.2'] }] }, 'is a loopback address'],
    [{ node: [{ name: 'node2', address: '2001:db8::2' }] }, 'different address families'],
    [{ bfd: { 'min-interval': 50 } }, 'Intervals are in microseconds'],
  ])('refuses %j', async (members, message) => {
    const reply = await group.node(1).tryMerge({ [REDUNDANCY_PATH]: members });
    expect(errorOf(reply)['error-message']).toContain(message);
  });

  it('runs the scenario of section 2.1 when the engine of the primary is killed', async () => {
    process.kill(enginePid(group.node(1).agent.pid)!, 'SIGKILL');
    await expect.poll(notified).toContain('0 standby stopped');
    await group.untilAcquainted();
    await group.until('CD', 'A', 'B');
    expect(await service(1, 0)).toMatchObject({ reason: 'out-lived', activations: 0 });
    expect(await service(2, 0)).toMatchObject({ state: 'active', activations: 1 });
    await expect.poll(neighboursOfA).toEqual([macOf(2), macOf(2)]);
    const peer = (await group.state(2)).node?.find(({ name }) => name === 'node1')?.peer;
    expect(peer).toMatchObject({ failures: 1, 'out-lived-received': '0' });
    expect(Number(peer?.['out-lived-sent'])).toBeGreaterThan(0);
  });

  it('moves one service with its link, in packets that tshark reads', async () => {
    const [first, second] = [group.lan.station(1), group.lan.station(2)];
    for (const namespace of [first, second]) {
      await namespace.ip('link add svc0 up type veth peer name svc1', 'link set svc1 up');
    }
    await group.merge({ failover: 'per-service' });
    const added = { id: 9, primary: 'node1', backup: 'node2', interface: 'svc0' };
    const members = { service: [{ ...added, address: ['198.51.100.9'] }] };
    const add = (n: number) =>
      group.node(n).merge({ ...interfacesConfig('svc0'), [REDUNDANCY_PATH]: members });
    await add(1);
    // Node 2 says "all" until it knows of the service.
    await expect.poll(() => service(1, 9)).toMatchObject({ reason: 'out-lived' });
    await add(2);
    await expect.poll(() => group.addresses(1)).toContain('198.51.100.9');
    await expect.poll(() => service(2, 9)).toMatchObject({ reason: 'peer-active' });

    const wire = await Wire.open(first, 'eth0', 0x0800);
    const flows = () => new Set(wire.frames.map(({ bytes }) => bytes.toString('hex', 0, 12)));
    await expect.poll(() => flows().size).toBe(4);
    await wire.close();
    const rows = await dissect(rig, wire.frames, {
      filter: 'bfd',
      fields: [
        'ip.src',
        'ip.dst',
        'bfd.sta',
        'bfd.diag',
        'bfd.message_length',
        'udp.payload',
        '_ws.malformed',
      ],
    });
    const kinds = rows.map(({ 'udp.payload': payload, ...row }) =>
      [...Object.values(row), payload.slice(48)].filter(Boolean).join(' '),
    );
    expect([...new Set(kinds)].sort()).toEqual([
      '192.0.2.1 192.0.2.2 0x03 0x1e 24 0040',
      '192.0.2.1 192.0.2.3 0x03 0x00 24',
      '192.0.2.2 192.0.2.1 0x03 0x1e 24 80',
      '192.0.2.3 192.0.2.1 0x03 0x1e 24',
    ]);

    await first.ip('link set svc1 down');
    await expect.poll(() => group.addresses(2)).toContain('198.51.100.9');
    await expect.poll(() => group.addresses(1)).not.toContain('198.51.100.9');
    await expect.poll(notified).toContain('9 failed interface-down');
    await group.until('CD', 'A', 'B');
  });

  it('hands back a service that is disabled over NETCONF', async () => {
    const session = await group.node(2).ncclient();
    const entry = '<service><id>0</id><enabled>false</enabled></service>';
    await session.edit(`<redundancy xmlns="urn:yangway:redundancy">${entry}</redundancy>`);
    await group.until('ACD', '', 'B');
    expect(await service(2, 0)).toMatchObject({ state: 'failed', reason: 'disabled' });
  });

  it("leaves the node's own address alone, and says so", async () => {
    await group
      .node(1)
      .merge({ [REDUNDANCY_PATH]: { service: [{ id: 2, address: ['2001:db8::1'] }] } });
    await expect
      .poll(() => service(1, 2))
      .toMatchObject({ 'address-fault': 'This node already has 2001:db8::1.' });
    await group.node(1).delete(`${REDUNDANCY_PATH}/service=2/address=2001:db8::1`);
    await expect.poll(() => service(1, 2)).not.toHaveProperty('address-fault');
    expect(await group.addresses(1)).toContain('2001:db8::1');
  });

  it('lets the addresses of a hung engine expire, and restores them when it resumes', async () => {
    const pid = enginePid(group.node(3).agent.pid)!;
    process.kill(pid, 'SIGSTOP');
    try {
      await expect.poll(() => group.addresses(3), { interval: 500 }).not.toContain('192.0.2.101');
    } finally {
      process.kill(pid, 'SIGCONT');
    }
    await group.until('ACD', '', 'B');
  });

  it('moves to multihop sessions, and shares one that is authenticated', async () => {
    const authentication = { 'key-chain': 'nodes', meticulous: true };
    for (const [n, peer] of [
      [1, 2],
      [2, 1],
    ]) {
      const ends = { 'source-addr': `192.0.2.${n}`, 'dest-addr': `192.0.2.${peer}` };
      await group.node(n).merge({
        ...keyChainConfig('nodes', keyEntry('ours')),
        ...bfdConfig({
          groups: [{ ...ends, 'rx-ttl': 254, 'local-multiplier': PATIENT, authentication }],
        }),
      });
    }
    await group.merge({ bfd: { 'rx-ttl': 254 } });
    await group.untilAcquainted();
    await group.until('ACD', '', 'B');
    expect((await bfdSessions(group.node(1)))['192.0.2.2']).toMatchObject({
      'dest-port': 4784,
      'session-running': { 'remote-authentication-type': 'meticulous-keyed-sha1' },
    });
  });

  it('gives all up to the peer when the configuration is deleted, or the agent stops', async () => {
    await group.node(3).delete(REDUNDANCY_PATH);
    await group.until('ABCD', '', '');
    await group.node(1).agent.stop();
    await group.until('', 'C', '');
  });
});
