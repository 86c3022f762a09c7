import { describe, expect, it, onTestFinished } from 'vitest';
import { udpPacket } from '../../../../adapters/system/linux/udp-packet.js';
import { ACCESS_PORT, BNG_NEEDS, type Flow, type Host, sendFrames } from '../../../rig/bng.js';
import { connects, echoOverTcp } from '../../../rig/tcp.js';
import { describeNeeding } from '../../../support/describe-needing.js';
import { ebpf } from '../../../support/ebpf.js';
import { PYTHON } from '../../../support/needs.js';
import { ROOT, Testbed } from './testbed.js';

const FAMILIES = ['ipv4', 'ipv6'] as const;
const DIRECTIONS = ['up', 'down'] as const;

describeNeeding([...BNG_NEEDS, ebpf], 'a user plane', () => {
  const bed = new Testbed(['--listen', '::']);
  const arrived = async (host: Host, flow: Partial<Flow> = {}) =>
    (await bed.net.measure(host, { packets: 3, ...flow })).packets;
  const macOfPort = async () =>
    (await bed.net.router.show<{ address: string }>(`link show dev ${ACCESS_PORT}`))[0]!.address;
  const refusal = async (tables: object) => (await bed.device.tryMerge({ [ROOT]: tables })).text;
  const withIpv4 = (address: string, gateway = '100.64.0.1', length = 32) => ({
    ...bed.ann.user,
    ipv4: { address, gateway, 'mask-length': length },
  });

  describe('its own network', () => {
    it('refuses addresses that cannot work, or that are those of its subnets', async () => {
      const withIpv6 = (ipv6: object) => ({ ...bed.ann.user, ipv6 });
      for (const [user, cause] of [
        [withIpv4('198.18.0.1'), 'the subnet of uplink0'],
        [withIpv4('100.64.0.2', '198.18.0.1'), 'the subnet of uplink0'],
        [withIpv6({ 'delegated-prefix': '2001:db8:c0::/48' }), 'the subnet of uplink0'],
        [withIpv4('100.64.0.255', '100.64.0.1', 24), 'broadcast address'],
        [withIpv4('100.64.0.2', '100.64.0.3', 30), 'broadcast address'],
        [withIpv6({ address: '::ffff:1.2.3.4' }), "cannot be a user's"],
        [{ ...bed.ann.user, 'mac-address': '00:00:00:00:00:00' }, "cannot be a user's"],
      ] as const)
        expect(await refusal({ user: [user] })).toContain(cause);
      expect(
        await refusal({ 'address-segment': [{ name: 's', prefix: '198.18.0.0/25' }] }),
      ).toContain('the subnet of uplink0');
    });

    it('refuses what would cut off a client that it reaches through a router', async () => {
      const { core, router, uplink } = bed.net;
      await core.ip('address add 203.0.113.9/32 dev lo');
      await router.ip('route add default via 198.18.0.1');
      const script = `import socket, sys; s = socket.create_connection(('${uplink.ipv4}', ${bed.device.agent.netconfPort}), 20, ('203.0.113.9', 0)); print(s.recv(4), flush=True); sys.stdin.read()`;
      const client = core.spawn([PYTHON, '-ISc', script]);
      await client.printed(/SSH/);
      for (const tables of [
        { user: [withIpv4('203.0.113.9')] },
        { user: [withIpv4('100.64.0.2', '203.0.113.9')] },
        { 'address-segment': [{ name: 's', prefix: '203.0.113.0/24' }] },
        { interface: [{ name: 'uplink0', 'bas-enable': true }] },
      ])
        expect(await refusal(tables)).toContain('203.0.113.9, which manages this user plane');
      await client.stop();
      await router.ip('route del default');
    });

    it('withdraws a user from a subnet that comes later, for as long as that stays', async () => {
      await bed.provision(withIpv4('192.0.2.7'));
      await bed.net.router.ip('address add 192.0.2.30/24 dev uplink0');
      await expect
        .poll(() => bed.stateOf(bed.ann.user.id))
        .toMatchObject({
          status: 'not-forwarding',
          reason: expect.stringContaining('192.0.2.0/24'),
        });
      expect(await bed.routing()).toEqual([]);
      await bed.net.router.ip('address del 192.0.2.30/24 dev uplink0');
      await expect.poll(() => bed.stateOf(bed.ann.user.id)).toMatchObject({ status: 'forwarding' });
    });

    it('refuses an edit that would end a service', async () => {
      await bed.provision(bed.ann.user);
      expect(await refusal({ user: [{ id: bed.ann.user.id, ipv6: { vrf: 'red' } }] })).toContain(
        "would end the user's service",
      );
    });

    it('does not say "forwarding" while no uplink forwards', async () => {
      const forward = (value: number) =>
        bed.net.router.setSysctl('ipv4/conf/uplink0/forwarding', value);
      await Promise.all([forward(0), bed.provision({ ...bed.ann.user, ipv6: undefined })]);
      onTestFinished(() => forward(1));
      expect(await bed.stateOf(bed.ann.user.id)).toMatchObject({
        status: 'not-forwarding',
        reason: 'IPv4 forwarding is off on every uplink: uplink0.',
      });
    });

    it('lets users connect only to the ports that are opened', async () => {
      const { ann, net, device } = bed;
      const { netconfPort, restconfPort } = device.agent;
      await bed.merge({ user: [ann.user], settings: { 'open-tcp-port': [restconfPort] } });
      const addresses = ['100.64.0.1', net.uplink.ipv4, net.uplink.ipv6];
      const knock = (port: number, seconds: number) =>
        Promise.all(addresses.map((each) => connects(ann.namespace, each, port, seconds)));
      expect(await knock(restconfPort, 20)).toEqual([true, true, true]);
      expect(await knock(netconfPort, 0.3)).toEqual([false, false, false]);
    });
  });

  it("passes a user's DHCP discover to a local server, and no stranger's", async () => {
    const { ann, bob, net } = bed;
    await bed.provision(ann.user);
    const script = `import socket; s = socket.socket(2, 2); s.bind(('', 67)); s.settimeout(20); print('ready', flush=True); print(s.recv(99))`;
    const server = net.router.spawn([PYTHON, '-ISc', script]);
    await server.printed(/^ready/);
    for (const { user, namespace } of [bob, ann]) {
      const headers = {
        source: '0.0.0.0',
        destination: '255.255.255.255',
        sourcePort: 68,
        destinationPort: 67,
        ttl: 64,
      };
      const payload = udpPacket(headers, Buffer.from(user.id));
      await sendFrames(namespace, 'eth0', [
        {
          destination: 'ff:ff:ff:ff:ff:ff',
          source: user['mac-address'],
          tags: [],
          etherType: 0x800,
          payload,
        },
      ]);
    }
    expect(await server.output()).toContain(ann.user.id);
  });

  it("tells a new user's host, and no other, of the gateway's MAC address", async () => {
    const { ann, bob } = bed;
    const FORMER = '02:00:00:00:99:99';
    const known = async ({ namespace }: Host) =>
      (await namespace.ip('neigh show 100.64.0.1', 'neigh show fe80::1')).match(/(?<=lladdr )\S+/g);
    for (const { namespace } of [ann, bob])
      await namespace.ip(
        ...['100.64.0.1', 'fe80::1'].map(
          (ip) => `neigh replace ${ip} dev eth0 lladdr ${FORMER} nud stale`,
        ),
      );
    await bed.provision(ann.user);
    const mac = await macOfPort();
    await expect.poll(() => known(ann)).toEqual([mac, mac]);
    expect(await known(bob)).toEqual([FORMER, FORMER]);
  });

  it('notifies the last counters of a user that is removed', async () => {
    const { ann, device } = bed;
    await bed.provision({ ...ann.user, ipv6: undefined });
    const session = await device.ncclient();
    await session.subscribe();
    await arrived(ann);
    await device.delete(`${ROOT}/user=${ann.user.id}`);
    await expect
      .poll(() => session.notifications.join())
      .toContain(
        `<id>${ann.user.id}</id><statistics><type>ipv4</type><ingress-packets>3</ingress-packets><ingress-bytes>3000<`,
      );
  });

  describe('rates', () => {
    it.each([
      ['ipv4', 'up'],
      ['ipv6', 'down'],
    ] as const)(
      'keep to bursts of less than a second (RFC 2698), and count what passed: %s %s',
      async (family, direction) => {
        const { ann } = bed;
        await bed.provision({ ...ann.user, qos: { pir: 800, pbs: 15_000, cir: 400, cbs: 5000 } });
        expect(await bed.passes(ann, family)).toBe(true);
        const counted = async () =>
          Number(
            (await bed.stateOf(ann.user.id)).statistics!.find(({ type }) => type === family)![
              direction === 'up' ? 'ingress-bytes' : 'egress-bytes'
            ],
          );
        const before = await counted();
        const { bytes, seconds, byDscp } = await bed.net.measure(ann, {
          family,
          direction,
          packets: 200,
        });
        expect(bytes).toBeGreaterThanOrEqual(14_000);
        expect(bytes).toBeLessThanOrEqual(16_000 + 100_000 * seconds);
        expect(byDscp[0]! * 1000).toBeLessThanOrEqual(6000 + 50_000 * seconds);
        expect((await counted()) - before).toBe(bytes);
      },
    );

    it("differ up and down, and a user's own come before its profile's", async () => {
      const rates = (pbs: number) => ({ pir: 16, pbs });
      await bed.merge({
        'qos-profile': [
          { name: 'p', ...rates(90_000), upstream: rates(60_000), downstream: rates(40_000) },
        ],
        user: [{ ...bed.ann.user, qos: { profile: 'p', upstream: rates(10_000) } }],
      });
      for (const [direction, bucket] of [
        ['up', 10_000],
        ['down', 40_000],
      ] as const) {
        const { bytes, seconds } = await bed.net.measure(bed.ann, { direction, packets: 100 });
        expect(bytes).toBeGreaterThanOrEqual(bucket);
        expect(bytes).toBeLessThanOrEqual(bucket + 2000 + 2000 * seconds);
      }
    });
  });

  describe('tags and PPPoE', () => {
    const addHost = async (n: number, tags: number[], id?: number) =>
      bed.net.addWrappedHost(n, tags, id ? { id, peer: await macOfPort() } : undefined);

    it.each([
      ['a VLAN', 11, [10], undefined, 1448],
      ['QinQ', 12, [10, 20], undefined, 1444],
      ['PPPoE', 13, [], 7, 1440],
      ['PPPoE in QinQ', 14, [10, 21], 8, 1436],
    ])('carry TCP in both families, at full size: %s', async (_, n, tags, sessionId, segment) => {
      const { net } = bed;
      const host = await addHost(n, tags, sessionId);
      await bed.provision(host.user, bed.ann.user);
      for (const family of FAMILIES) {
        // RFC 2516 7: 1492 octets for PPPoE and 4 less for a second tag, less IP, TCP and its timestamps.
        expect(await echoOverTcp(host.namespace, net.core, net.server[family], 200_000)).toEqual({
          received: 200_000,
          segment: segment - (family === 'ipv6' ? 20 : 0),
        });
      }
      const { status, statistics } = await bed.stateOf(host.user.id);
      expect(status).toBe('forwarding');
      for (const each of statistics!) expect(Number(each['egress-bytes'])).toBeGreaterThan(200_000);
      expect(await bed.passes(bed.ann)).toBe(true);
    });

    it("pass nothing with a user's addresses from another line or session", async () => {
      const { ann } = bed;
      const host = await addHost(15, [30, 40], 9);
      await bed.provision(host.user, { ...ann.user, 'outer-vlan-id': 30 });
      expect([await arrived(host), await arrived(ann)]).toEqual([3, 0]);
      for (const wrong of [{ 'inner-vlan-id': 41 }, { 'session-id': 10 }]) {
        await bed.provision({ ...host.user, ...wrong });
        expect(await arrived(host)).toBe(0);
      }
    });

    it('go on through a restart and the loss of their links, and leave nothing behind', async () => {
      const { net, device } = bed;
      const host = await addHost(16, [50]);
      await bed.provision({ ...host.user, ipv6: undefined });
      for (const direction of DIRECTIONS) expect(await arrived(host, { direction })).toBe(3);
      await device.agent.kill('SIGKILL');
      expect(await arrived(host, { direction: 'down' })).toBe(3);
      await device.agent.start();
      expect((await bed.stateOf(host.user.id)).statistics).toMatchObject([
        { 'ingress-bytes': '3000', 'egress-bytes': '6000' },
      ]);
      await net.router.ip('link del bng-detour');
      await expect.poll(() => net.passes(host)).toBe(true);
      await device.delete(`${ROOT}/user=${host.user.id}`);
      expect(await net.router.ip('link show')).not.toContain('bng-');
    });
  });
});
