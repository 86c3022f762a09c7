// A host behind a slice's port, and a plain VXLAN link at the far end of two links.
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { Device } from '../../rig/device.js';
import type { Namespace } from '../../rig/namespace.js';
import { Rig } from '../../rig/rig.js';
import { SLICE_NEEDS, SLICES, slices, sliceState } from '../../rig/slice.js';
import { waitFor } from '../../rig/wait.js';
import { describeNeeding } from '../../support/describe-needing.js';

const FAMILIES = [
  { near: '192.0.2.1', far: '192.0.2.2', detour: '203.0.113.2', mtu: 1450 },
  { near: '2001:db8::1', far: '2001:db8::2', detour: '2001:db8:1::2', mtu: 1430 },
];

describeNeeding(SLICE_NEEDS, "a slice's path", () => {
  const rig = new Rig();
  let device: Device, host: Namespace, west: Namespace, east: Namespace;
  const state = () => sliceState(device, 'hard');
  const ping = (words: string) => host.run(['sh', '-c', `ping -n -c1 -W1 ${words} 2>&1; true`]);
  const service = (near: string, far: string) =>
    slices({
      'local-device': 'west',
      device: Object.entries({ west: near, east: far }).map(([name, address]) => ({
        name,
        address,
        underlay: 'core0',
        capacity: 5000,
      })),
      slice: [
        {
          ...{ name: 'hard', vni: 100, isolation: 'hard', 'guaranteed-bandwidth': 1000 },
          endpoint: ['west', 'east'].map((name) => ({ device: name, interface: 'port1' })),
        },
      ],
    });

  beforeAll(async () => {
    [host, west, east] = await Promise.all([rig.namespace(), rig.namespace(), rig.namespace()]);
    const join = (name: string, ipv4: string, ipv6: string) =>
      rig.connect(
        { in: west, name, addresses: [`${ipv4}1/24`, `${ipv6}1/64`] },
        { in: east, name, addresses: [`${ipv4}2/24`, `${ipv6}2/64`] },
      );
    [device] = await Promise.all([
      Device.start(rig, west, 'slice'),
      join('core0', '192.0.2.', '2001:db8::'),
      join('core1', '203.0.113.', '2001:db8:1::'),
      rig.connect(
        { in: west, name: 'port1' },
        { in: host, name: 'eth0', addresses: ['10.1.0.1/24', 'fd00::1/64'] },
      ),
    ]);
  });
  afterAll(() => rig.close());

  describe.each(FAMILIES)('from $near', ({ near, far, detour, mtu }) => {
    beforeAll(async () => {
      await east.ip(
        `link add name far up type vxlan id 100 local ${far} remote ${near} dstport 4789`,
        'address add 10.1.0.2/24 dev far',
        'address add fd00::2/64 dev far nodad',
      );
      await host.ip('neigh flush dev eth0', 'route flush cache');
      await host.run(['ip', '-6', 'route', 'flush', 'cache']);
      await device.merge(service(near, far));
      await waitFor('the far end', () => host.reaches('10.1.0.2'));
    });
    afterAll(async () => {
      await device.delete(SLICES);
      await east.ip('link del far');
    });

    it('sends nothing by another link than the underlay, and says why it is down', async () => {
      await west.ip(`route add ${far} via ${detour}`);
      expect(await host.reaches('10.1.0.2')).toBe(false);
      const { statistics, ...standing } = await state();
      expect(standing).toMatchObject({
        'oper-status': 'down',
        fault: `The route to ${far} leaves by core1, and not by core0.`,
      });
      expect(Number(statistics?.['misrouted-packets'])).toBeGreaterThan(0);

      await west.ip(`route replace blackhole ${far}`);
      expect(await state()).toMatchObject({ fault: `There is no route to ${far}.` });
      await west.ip(`route del ${far}`);
      expect(await state()).toMatchObject({ 'oper-status': 'up' });
      await waitFor('the far end', () => host.reaches('10.1.0.2'));
    });

    it('tells a host the MTU, and counts the frames whose sender cannot be told', async () => {
      expect(await ping('-M dont -s 1472 10.1.0.2')).toContain('0 received');
      const { statistics, warning } = await state();
      expect(statistics?.['too-big-packets']).toBe('1');
      expect(warning).toContain(`port1 takes packets of 1500 octets, and the slice carries ${mtu}`);
      expect(await ping('-M do -s 1472 10.1.0.2')).toContain(`DF set (mtu = ${mtu})`);
      await waitFor('the far end', () => host.reaches('fd00::2'));
      expect(await ping('-M do -s 1452 fd00::2')).toContain(`too big: mtu=${mtu}`);
    });
  });

  it('is down while the next hop does not answer', async () => {
    await west.setSysctl('ipv4/neigh/core0/retrans_time_ms', 100);
    await device.merge(service('192.0.2.1', '192.0.2.3'));
    await expect.poll(state).toMatchObject({ fault: 'The next hop 192.0.2.3 does not answer.' });
    await east.ip('address add 192.0.2.3/24 dev core0');
    await expect.poll(state).toMatchObject({ 'oper-status': 'up' });
  });

  it('is down when a rule that no look-up shows leads its packets astray', async () => {
    await west.ip(
      'route add default via 203.0.113.2 table 7',
      'rule add ipproto udp dport 4789 table 7',
    );
    await host.reaches('10.1.0.2');
    expect((await state()).fault).toContain('routed out of another link than core0');
  });

  it('puts its rules back, keeps them while the agent is away, and leaves nothing behind', async () => {
    const rules = () => west.run(['nft', 'list', 'ruleset']);
    const misrouted = async () => Number((await state()).statistics?.['misrouted-packets']);
    const counted = await misrouted();
    expect(counted).toBeGreaterThan(0);
    for (const damage of [
      'flush ruleset',
      'flush table inet yangway-slice',
      'flush chain inet yangway-slice leaving',
    ]) {
      await west.nft(damage);
      await west.ip(`link set core1 alias "${damage}"`);
      await expect.poll(rules).toContain('drop');
      expect(await misrouted()).toBeGreaterThanOrEqual(counted);
    }
    await device.agent.kill('SIGKILL');
    expect(await rules()).toContain('drop');
    await device.agent.start();
    await device.delete(SLICES);
    expect([await rules(), await west.ip('link show type bridge')]).toEqual(['', '']);
  });
});
