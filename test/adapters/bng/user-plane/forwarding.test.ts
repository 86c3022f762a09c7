import { describe, expect, it } from 'vitest';
import { printRuleset } from '../../../../adapters/bng/user-plane/print-ruleset.js';
import { ACCESS_PORT, BNG_NEEDS, type Flow, type Passed, userEntry } from '../../../rig/bng.js';
import { Device, errorOf, NCCLIENT } from '../../../rig/device.js';
import { enginePid, whileStopped, workerPids } from '../../../rig/engine.js';
import type { Namespace } from '../../../rig/namespace.js';
import { describeNeeding } from '../../../support/describe-needing.js';
import { projectText } from '../../../support/manual.js';
import { ROOT, Testbed } from './testbed.js';

const FAMILIES = ['ipv4', 'ipv6'] as const;
const FLOWS = FAMILIES.flatMap((family) =>
  (['up', 'down'] as const).map((direction) => ({ family, direction })),
);
const EXAMPLE = JSON.parse(projectText('examples/bng-user-plane.json'))[ROOT];

/** RFC 2698: a full bucket passes, and then no more than the rate for as long as it is offered. */
function expectMetered(bytes: number, { seconds }: Passed, bucket: number, rate: number) {
  expect(bytes).toBeGreaterThanOrEqual(bucket - 1000);
  expect(bytes).toBeLessThanOrEqual(bucket + rate * seconds + 1000);
}

describeNeeding([...BNG_NEEDS, NCCLIENT], 'a user plane', () => {
  const bed = new Testbed();
  const arrived = async (flow: Omit<Flow, 'packets'>, host = bed.ann) =>
    (await bed.net.measure(host, { packets: 3, ...flow })).packets;
  const listing = (namespace: Namespace) =>
    namespace.run(['nft', '--stateless', 'list', 'ruleset']);

  describe('admission', () => {
    it('passes a user in both families, from when it is provisioned until it is removed', async () => {
      const { net, ann, bob } = bed;
      const blocked = async () => Promise.all(FAMILIES.map((family) => net.passes(ann, family)));
      await bed.provision(bob.user);
      expect(await blocked()).toEqual([false, false]);
      await bed.provision(ann.user);
      await ann.namespace.ip('neigh flush dev eth0');
      for (const family of FAMILIES) expect(await bed.passes(ann, family)).toBe(true);
      expect(await bed.passes(ann, 'ipv6', ann.delegated)).toBe(true);
      expect(await ann.namespace.reaches('100.64.0.1', 20)).toBe(true);
      await bed.device.delete(`${ROOT}/user=${ann.user.id}`);
      for (const flow of FLOWS) expect(await arrived(flow)).toBe(0);
      expect(await bed.passes(bob)).toBe(true);
    });

    it("drops a user's packets from any address but its own, and charges nobody for them", async () => {
      const { ann, bob } = bed;
      await bed.provision(ann.user, bob.user);
      for (const family of FAMILIES) expect(await arrived({ family })).toBe(3);
      for (const address of [bob.ipv4, bob.ipv6, bob.delegated, '100.64.0.77']) {
        const family = address.includes(':') ? 'ipv6' : 'ipv4';
        await ann.namespace.ip(`address add ${address} dev eth0`);
        expect(await arrived({ family, address })).toBe(0);
        await ann.namespace.ip(`address del ${address}/${family === 'ipv4' ? 32 : 128} dev eth0`);
      }
      const { statistics } = await bed.stateOf(bob.user.id);
      expect(statistics!.map((each) => each['ingress-packets'])).toEqual(['0', '0']);
    });

    it('follows two users that swap their MAC addresses in one commit', async () => {
      const { ann, bob } = bed;
      const swapped = [
        { ...ann.user, 'mac-address': bob.user['mac-address'] },
        { ...bob.user, 'mac-address': ann.user['mac-address'] },
      ];
      await bed.provision(ann.user, bob.user);
      expect(await bed.passes(ann)).toBe(true);
      await bed.provision(...swapped);
      for (const direction of ['up', 'down'] as const) expect(await arrived({ direction })).toBe(0);
      await bed.provision(ann.user, bob.user);
      for (const flow of FLOWS) expect(await arrived(flow)).toBe(3);
    });

    it('answers ARP for another user only with arp-proxy', async () => {
      const { net, ann, bob } = bed;
      const isolate = (state: string) =>
        net.lan.namespace.ip(
          ...[1, 2].map((n) => `link set port${n} type bridge_slave isolated ${state}`),
        );
      await Promise.all([bed.provision(ann.user, bob.user), isolate('on')]);
      expect(await ann.namespace.reaches(bob.ipv4)).toBe(false);
      await bed.merge({ interface: [{ name: ACCESS_PORT, 'arp-proxy': true }] });
      await ann.namespace.ip('neigh flush dev eth0');
      expect(await ann.namespace.reaches(bob.ipv4, 20)).toBe(true);
      await isolate('off');
    });

    it("answers a host's probe of a global IPv6 gateway", async () => {
      const { net, ann } = bed;
      const gateway = '2001:db8:a0::1';
      await bed.provision({ ...ann.user, ipv6: { address: ann.ipv6, gateway } });
      const [link] = await net.router.show<{ address: string }>(`link show dev ${ACCESS_PORT}`);
      const probed = async () => {
        const shown = await ann.namespace.ip(`neigh show ${gateway} dev eth0`);
        if (shown.includes('REACHABLE')) return true;
        await ann.namespace.ip(
          `neigh replace ${gateway} dev eth0 lladdr ${link!.address} nud probe`,
        );
        return false;
      };
      await expect.poll(probed).toBe(true);
    });

    it('reports an unknown user once for each trigger that is on, and a known one never', async () => {
      const { ann, bob, device } = bed;
      const session = await device.ncclient();
      await session.subscribe();
      const reports = () =>
        session.notifications
          .filter((xml) => xml.includes('<unknown-user'))
          .map((xml) =>
            [...xml.matchAll(/<(?:interface|mac-address|trigger|address)>([^<]*)/g)]
              .map(([, text]) => text)
              .join(' '),
          );
      const from = `${ACCESS_PORT} ${ann.user['mac-address']}`;
      const enable = (flag: string) =>
        bed.merge({ interface: [{ name: ACCESS_PORT, [flag]: true }] });
      await bed.merge({ user: [bob.user], settings: { 'trigger-hold-time': 3600 } });

      const pppOnly = { name: 'ppp0', 'bas-enable': true, 'ppp-only': true, 'ipv4-trigger': true };
      await bed.merge({ interface: [pppOnly] });
      expect(await listing(bed.net.router)).not.toMatch(/-trigger \{[^}]*ppp0/);

      await enable('ipv4-trigger');
      for (const family of ['ipv6', 'ipv4'] as const) await arrived({ family });
      await expect.poll(reports).toEqual([`${from} ipv4 ${ann.ipv4}`]);

      await enable('nd-trigger');
      await ann.namespace.ip('neigh flush dev eth0');
      await arrived({ family: 'ipv6' });
      await expect.poll(() => reports()[1]).toContain(`${from} nd `);

      const [link] = await bed.net.router.show<{ address: string }>(`link show dev ${ACCESS_PORT}`);
      await ann.namespace.ip(
        `neigh replace fe80::1 dev eth0 lladdr ${link!.address} nud permanent`,
      );
      for (const family of FAMILIES) expect(await bed.passes(bob, family)).toBe(true);
      await enable('ipv6-trigger');
      for (const family of FAMILIES) await arrived({ family });
      await ann.namespace.ip('neigh del fe80::1 dev eth0');
      await expect
        .poll(() => reports().slice(2))
        .toEqual([expect.stringContaining(`${from} ipv6 `)]);
    });
  });

  describe('meters', () => {
    // 2,000 and 4,000 bytes a second: the buckets hardly refill during a test.
    const qos = { cir: 16, pir: 32, cbs: 20_000, pbs: 50_000 };

    it.each(FLOWS)(
      'drop above the PIR and mark down above the CIR: $family $direction',
      async (flow) => {
        await bed.provision({ ...bed.ann.user, qos });
        await arrived({ ...flow, size: 64 });
        const passed = await bed.net.measure(bed.ann, { ...flow, packets: 200, dscp: 10 });
        expectMetered(passed.bytes, passed, 50_000, 4000);
        expectMetered(passed.byDscp[10]! * 1000, passed, 20_000, 2000);
        expect(passed.byDscp[8]).toBe(passed.packets - passed.byDscp[10]!);
      },
    );

    it('sustain the PIR', async () => {
      await bed.provision({ ...bed.ann.user, qos: { pir: 800 } });
      const passed = await bed.net.measure(bed.ann, {
        direction: 'down',
        packets: 1000,
        seconds: 1,
      });
      expectMetered(passed.bytes, passed, 100_000, 100_000);
      expect(passed.bytes).toBeGreaterThan(180_000);
    });

    it('give a user one bucket for both families, and none of it to another user', async () => {
      const { net, ann, bob } = bed;
      await bed.provision(
        ...[ann, bob].map(({ user }) => ({ ...user, qos: { pir: 16, pbs: 200_000 } })),
      );
      const start = performance.now();
      let bytes = 0;
      for (const family of FAMILIES)
        bytes += (await net.measure(ann, { family, direction: 'down', packets: 200 })).bytes;
      expect(bytes).toBeLessThanOrEqual(200_000 + 2 * (performance.now() - start));
      expect((await net.measure(bob, { direction: 'down', packets: 199 })).packets).toBe(199);
    });

    it('follow a profile, its classes and the settings as they change', async () => {
      const send = (dscp: number, packets: number) =>
        bed.net.measure(bed.ann, { direction: 'down', dscp, packets });
      const classes = [{ name: 'voice', dscp: 46, 'rate-limit': 10, bandwidth: 50 }];
      await bed.merge({
        'qos-profile': [{ name: 'p', ...qos }],
        user: [{ ...bed.ann.user, qos: { profile: 'p' } }],
      });
      const before = await send(46, 200);
      expectMetered(before.bytes, before, 50_000, 4000);

      await bed.merge({
        settings: { 'marked-down-dscp': 1 },
        'qos-profile': [{ name: 'p', cir: 160, pir: 4000, pbs: 500_000, class: classes }],
      });
      const voice = await send(46, 200);
      expectMetered(voice.bytes, voice, 50_000, 50_000);
      expect(voice.byDscp[1]).toBeGreaterThan(0);
      expect((await send(0, 200)).packets).toBe(200);
    });

    it('keep the guaranteed share of a class green when the committed bucket is empty', async () => {
      const profile = {
        name: 'p',
        cir: 80,
        cbs: 1,
        pir: 4000,
        class: [{ name: 'voice', dscp: 46, bandwidth: 100 }],
      };
      await bed.merge({
        'qos-profile': [profile],
        user: [{ ...bed.ann.user, qos: { profile: 'p' } }],
      });
      const flood = bed.net.core.spawn(['ping', '-n', '-i0.005', '-s1000', '-w60', bed.ann.ipv4]);
      await flood.printed(/icmp_seq=30 /);
      const { byDscp } = await bed.net.measure(bed.ann, {
        direction: 'down',
        dscp: 46,
        packets: 9,
      });
      await flood.stop();
      expect(byDscp).toEqual({ 46: 9 });
    });
  });

  describe('counters', () => {
    const row = (type: string, up: number, down: number) => ({
      type,
      'ingress-packets': `${up}`,
      'ingress-bytes': `${up * 1000}`,
      'egress-packets': `${down}`,
      'egress-bytes': `${down * 1000}`,
    });
    const statistics = async () => (await bed.stateOf(bed.ann.user.id)).statistics;

    it('count by family and direction, through other commits, changes to the user and restarts', async () => {
      const { net, ann, bob, device } = bed;
      await bed.provision(bob.user);
      await device.delete(`${ROOT}/user=${bob.user.id}`);
      await bed.provision({ ...userEntry(9), id: 'z' });
      await bed.provision(ann.user);
      for (const [index, flow] of FLOWS.entries())
        await net.measure(ann, { ...flow, packets: index + 1 });
      const expected = [row('ipv4', 1, 2), row('ipv6', 3, 4)];
      expect(await statistics()).toEqual(expected);

      await bed.provision(bob.user, {
        ...ann.user,
        'mac-address': '02:00:00:00:00:ff',
        qos: { pir: 5000 },
      });
      await bed.provision(ann.user);
      expect(await statistics()).toEqual(expected);

      for (const signal of ['SIGTERM', 'SIGKILL'] as const) {
        const before = await bed.routing();
        await device.agent.kill(signal);
        expect(await arrived({})).toBe(3);
        await device.agent.start();
        expect(await bed.routing()).toEqual(before);
      }
      const all = await device.get<{ id: string; statistics: object }[]>(`${ROOT}/user`);
      expect(all!.find(({ id }) => id === ann.user.id)!.statistics).toEqual([
        row('ipv4', 7, 2),
        row('ipv6', 3, 4),
      ]);

      await device.delete(`${ROOT}/user=${ann.user.id}`);
      await bed.provision(ann.user);
      expect(await statistics()).toEqual([row('ipv4', 0, 0), row('ipv6', 0, 0)]);
    });
  });

  describe('the kernel', () => {
    it('gets from the example what nft makes of the printed rules, and is left clean', async () => {
      const { router } = bed.net;
      await bed.device.delete(ROOT);
      await bed.merge(EXAMPLE);
      expect(await bed.passes(bed.ann)).toBe(true);
      expect(await bed.routing()).toEqual([
        '100.64.0.2 dev access0',
        '100.64.0.2 dev access0 lladdr 02:00:00:00:00:02 PERMANENT',
        '2001:db8:a0::2 dev access0',
        '2001:db8:a0::2 dev access0 lladdr 02:00:00:00:00:02 PERMANENT',
        '2001:db8:d0:200::/56 via fe80::2001:db8:d0:200 dev access0',
        'blackhole 100.64.0.0/24',
        'fe80::2001:db8:d0:200 dev access0 lladdr 02:00:00:00:00:02 PERMANENT',
      ]);

      const other = await bed.rig.namespace();
      await other.nft(
        printRuleset({
          interfaces: EXAMPLE.interface,
          profiles: EXAMPLE['qos-profile'],
          users: EXAMPLE.user,
        }),
      );
      const comparable = async (namespace: Namespace) =>
        words(
          (await listing(namespace))
            .replace(/0x[\da-f]{8}/g, 'slot')
            .replace(/(set reported-[^}]*?)elements = \{[^}]*\}/g, '$1'),
        );
      expect(await comparable(router)).toEqual(await comparable(other));

      await bed.device.delete(ROOT);
      expect([await listing(router), await bed.routing()]).toEqual(['', []]);
      expect(await router.ip(`address show dev ${ACCESS_PORT}`)).not.toMatch(/100\.64|fe80::1\//);
      expect(await router.sysctl(`ipv4/conf/${ACCESS_PORT}/forwarding`)).toBe('0');
    });

    it('takes and releases more users than fit one transaction', async () => {
      const users = Array.from({ length: 1500 }, (_, n) => ({
        id: `u${n}`,
        interface: ACCESS_PORT,
        'mac-address': '02:00:00:00:01:00',
        ipv6: { 'delegated-prefix': `2001:db8:${(0x1000 + n).toString(16)}::/${48 + (n % 3)}` },
        qos: { cir: 100, pir: 1000 + n },
      }));
      await bed.provision(...users);
      const all = await bed.device.get<{ status: string }[]>(`${ROOT}/user?fields=status`);
      expect(all!.filter(({ status }) => status === 'forwarding')).toHaveLength(1500);
      expect((await listing(bed.net.router)).match(/2001:db8:1/g)).toHaveLength(3000);
      await bed.net.router.ip('route flush proto 131 root 2001:db8::/32');
      await expect.poll(() => bed.routing(), { interval: 500 }).toHaveLength(3000);
      await bed.device.curl('PUT', `data/${ROOT}`, {
        [ROOT]: { interface: [{ name: ACCESS_PORT, 'bas-enable': true }] },
      });
      expect(await listing(bed.net.router)).not.toContain('elements = { 0x');
      expect(await bed.routing()).toEqual([]);
    });

    it('is put right after someone else has flushed it', async () => {
      const { net, ann, bob } = bed;
      await bed.merge({ user: [ann.user], 'address-segment': EXAMPLE['address-segment'] });
      const routing = await bed.routing();
      await net.router.nft('flush ruleset');
      await net.router.ip(
        'route flush proto 131',
        'route flush proto 132',
        `neigh del ${ann.ipv6} dev ${ACCESS_PORT}`,
      );
      await expect.poll(() => bed.routing()).toEqual(routing);
      expect(await bed.stateOf(ann.user.id)).toMatchObject({ status: 'forwarding' });
      expect(await arrived({}, bob)).toBe(0);

      await net.router.nft('flush ruleset');
      await bed.provision(bob.user);
      expect(await listing(net.router)).toContain(ann.ipv4);
    });

    it('is left alone by an agent that has no tables', async () => {
      await bed.provision(bed.ann.user);
      const second = await Device.start(bed.rig, bed.net.router, 'bng-user-plane');
      await second.agent.stop();
      expect(await listing(bed.net.router)).toContain(bed.ann.ipv4);
      expect(await bed.passes(bed.ann)).toBe(true);
    });
  });

  describe('the worker', () => {
    const flap = [`link set ${ACCESS_PORT} down`, `link set ${ACCESS_PORT} up`];

    it("follows links and hears unknown users while the agent's thread stands still", async () => {
      const { net, device, ann, bob } = bed;
      const session = await device.ncclient();
      await session.subscribe();
      const port = { name: ACCESS_PORT, 'ipv4-trigger': true };
      await bed.merge({ interface: [port], user: [ann.user] });
      const routing = await bed.routing();
      await whileStopped(device.agent.pid, async () => {
        await net.router.ip(...flap);
        await expect.poll(() => bed.routing()).toEqual(routing);
        expect(await bed.passes(ann)).toBe(true);
        expect(await arrived({}, bob)).toBe(0);
      });
      await expect
        .poll(() => session.notifications.join())
        .toContain(`<mac-address>${bob.user['mac-address']}</mac-address><trigger>ipv4<`);
    });

    it('is replaced when it dies, with or without a commit to come', async () => {
      const { net, device, ann, bob } = bed;
      const kill = () => process.kill(workerPids(enginePid(device.agent.pid)!)[0]!, 'SIGKILL');
      await bed.provision(ann.user);
      const routing = await bed.routing();
      kill();
      await net.router.ip(...flap);
      await expect.poll(() => bed.routing()).toEqual(routing);

      kill();
      await expect
        .poll(async () => (await device.tryMerge({ [ROOT]: { user: [bob.user] } })).status)
        .toBe(204);
      expect([await bed.passes(ann), await bed.passes(bob)]).toEqual([true, true]);
    });
  });

  describe('state', () => {
    it('says why a user is not served, and passes none of its packets', async () => {
      const { ann } = bed;
      const slow = { name: 'slow', class: [{ name: 'video', dscp: 34, latency: 20 }] };
      const users = [
        { ...ann.user, 'access-type': 'pppoe' },
        { ...userEntry(5), ipv4: { ...ann.user.ipv4, vrf: 'red' } },
        { ...userEntry(6), ipv4: undefined, ipv6: undefined },
        { ...userEntry(7), qos: { profile: 'slow' } },
      ];
      await bed.merge({ user: users, 'qos-profile': [slow] });
      const states = await Promise.all(users.map(({ id }) => bed.stateOf(id)));
      expect(states.map(({ status, reason }) => `${status}: ${reason}`)).toEqual([
        'not-forwarding: The PPPoE user has no session id.',
        'not-forwarding: Only the default VRF is served.',
        'not-forwarding: The user has no address.',
        expect.stringMatching(/^degraded: .* class video is not enforced/),
      ]);
      expect(await arrived({})).toBe(0);
    });

    it('says so if the address of a user is its own, or is routed elsewhere', async () => {
      const { net, ann, bob } = bed;
      const strays = [
        `address VERB ${ann.ipv4}/32 dev lo`,
        `route VERB ${bob.ipv4}/32 dev uplink0`,
      ];
      await net.router.ip(...strays.map((command) => command.replace('VERB', 'add')));
      await bed.provision(ann.user, bob.user);
      expect(await bed.stateOf(ann.user.id)).toMatchObject({
        status: 'degraded',
        reason: `${ann.ipv4} is an address of the user plane itself.`,
      });
      const reason = `Another route to ${bob.ipv4}/32 comes before the user's.`;
      await expect
        .poll(() => bed.stateOf(bob.user.id))
        .toMatchObject({ status: 'degraded', reason });
      await net.router.ip(...strays.map((command) => command.replace('VERB', 'del')));
    });

    it('refuses the whole of a commit with overlapping prefixes', async () => {
      const wide = { ...bed.bob.user, ipv6: { 'delegated-prefix': '2001:db8:d0::/48' } };
      const reply = await bed.device.tryMerge({ [ROOT]: { user: [bed.ann.user, wide] } });
      expect(errorOf(reply)['error-path']).toMatch(
        /user\[id='user-0-2'\]\/ipv6\/delegated-prefix$/,
      );
      expect(await bed.routing()).toEqual([]);
    });

    it('follows a link that comes, goes down, comes up and is renamed', async () => {
      const { router } = bed.net;
      const user = { ...userEntry(8), interface: 'late0' };
      const reason = async () => (await bed.stateOf(user.id)).reason;
      const session = await bed.device.ncclient();
      await session.subscribe();
      await bed.merge({ interface: [{ name: 'late0', 'bas-enable': true }], user: [user] });
      expect(await reason()).toBe('There is no link late0.');

      await router.ip(
        'link add late0 index 77 address 02:00:00:00:77:77 mtu 1400 up type veth peer name far0',
      );
      await expect.poll(reason).toBe('late0 has no carrier.');
      await router.ip('link set far0 up');
      await expect.poll(reason).toBeUndefined();
      const routing = await bed.routing();
      expect(routing).toHaveLength(6);
      expect(await bed.device.get(`${ROOT}/port=late0`)).toEqual([
        {
          name: 'late0',
          'if-index': 77,
          type: 'ethernetCsmacd',
          'link-type': 'broadcast',
          'mac-address': '02:00:00:00:77:77',
          'phy-state': 'up',
          mtu: 1400,
        },
      ]);
      await expect
        .poll(() => session.notifications.join())
        .toContain('<name>late0</name><phy-state>up<');

      await router.ip('link set late0 down', 'link set late0 up');
      await expect.poll(() => bed.routing()).toEqual(routing);
      await router.ip('link set late0 down', 'link set late0 name other0', 'link set other0 up');
      await expect.poll(reason).toBe('There is no link late0.');
      expect(await router.ip('address show dev other0')).not.toContain('100.64.0.1');
      await router.ip('link del other0');
    });

    it('turns segments into routes, as soon as their next hops can be reached', async () => {
      const segments = [
        { name: 'a', prefix: '2001:db8:d0::/48' },
        { name: 'b', prefix: '100.65.0.0/16', 'next-hop': '198.18.0.1' },
        { name: 'c', prefix: '100.66.0.0/16', interface: 'uplink0' },
        { name: 'd', prefix: '100.67.0.0/16', 'next-hop': '203.0.113.1' },
        { name: 'e', prefix: '100.65.0.0/16', vrf: 'red' },
      ];
      const statuses = async () =>
        (await bed.device.get<{ status: string }[]>(`${ROOT}/address-segment`))!.map(
          ({ status }) => status === 'forwarding',
        );
      await bed.merge({ 'address-segment': segments });
      expect(await statuses()).toEqual([true, true, true, false, false]);
      await bed.net.router.ip('address add 203.0.113.2/24 dev uplink0');
      await expect.poll(statuses).toEqual([true, true, true, true, false]);
      await bed.device.delete(`${ROOT}/address-segment=e`);
      expect(await bed.routing()).toEqual([
        '100.65.0.0/16 via 198.18.0.1 dev uplink0',
        '100.66.0.0/16 dev uplink0',
        '100.67.0.0/16 via 203.0.113.1 dev uplink0',
        'blackhole 2001:db8:d0::/48 dev lo',
      ]);
    });
  });
});

/** The kernel lists sets and elements in no fixed order. */
const words = (text: string) => text.split(/[\s,]+/).sort();
