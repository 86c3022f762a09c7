import { expect, it } from 'vitest';
import { DEVICE_NEEDS } from '../../rig/device.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { ETH0, interfaces, OUR_MAC, PEER_MAC, Testbed } from '../testbed.js';

/** Long enough for an answer over a veth, if one were coming. */
const BRIEFLY = 0.2;

describeNeeding(DEVICE_NEEDS, 'interfaces with traffic', () => {
  const bed = new Testbed({ addresses: ['192.0.2.1/24', '2001:db8::1/64'] });

  it.each([
    ['link', '192.0.2.1', (enabled: boolean) => ({ enabled })],
    ['IPv4', '192.0.2.1', (enabled: boolean) => ({ 'ietf-ip:ipv4': { enabled } })],
    [
      'IPv6',
      '2001:db8::9',
      (enabled: boolean) => ({
        'ietf-ip:ipv6': {
          enabled,
          'dup-addr-detect-transmits': 0,
          address: [{ ip: '2001:db8::9', 'prefix-length': 64 }],
        },
      }),
    ],
  ])('switches the %s off and on', async (_, target, members) => {
    for (const enabled of [true, false, true]) {
      await bed.device.merge(interfaces(members(enabled)));
      if (enabled) await expect.poll(() => bed.peer.reaches(target, BRIEFLY)).toBe(true);
      else expect(await bed.peer.reaches(target, BRIEFLY)).toBe(false);
    }
  });

  it.each([
    ['ipv4', 0, '192.0.2.1', '198.51.100.', 24],
    ['ipv6', 0, '2001:db8::1', '2001:db8:1::', 64],
    ['ipv6', 1, '2001:db8::1', '2001:db8:1::', 64],
  ])(
    'forwards %s only where told (all.forwarding %i)',
    async (family, all, gateway, far, length) => {
      const server = await bed.plug(
        { name: 'eth1', addresses: [`${far}1/${length}`] },
        { addresses: [`${far}2/${length}`] },
      );
      await server.ip(`route add default via ${far}1`);
      await bed.peer.ip(`route add default via ${gateway}`);
      await bed.router.setSysctl('ipv6/conf/all/forwarding', all);
      bed.rig.defer(() => bed.router.setSysctl('ipv6/conf/all/forwarding', 0));
      const forward = (forwarding: boolean) =>
        bed.device.merge(
          interfaces(
            { [`ietf-ip:${family}`]: { forwarding } },
            { name: 'eth1', [`ietf-ip:${family}`]: { forwarding: true } },
          ),
        );

      const isPerLink = await bed.router.sysctl('ipv6/conf/all/force_forwarding').catch(() => '');
      if (family === 'ipv6' && !all && !isPerLink) {
        return expect(forward(true)).rejects.toThrow('net.ipv6.conf.all.forwarding is 1');
      }
      await forward(true);
      await expect.poll(() => bed.peer.reaches(`${far}2`)).toBe(true);
      await forward(false);
      expect(await bed.peer.reaches(`${far}2`, BRIEFLY)).toBe(false);
    },
  );

  it.each(['data', 'ds/ietf-datastores:operational'])(
    'shows unconfigured links in %s',
    async (root) => {
      await bed.router.ip('link set eth0 alias theirs', 'link add name br0 type bridge');
      await bed.router.ip('link add name mv0 link eth0 type macvlan', 'link set mv0 master br0');
      await bed.router.ip('neigh add 192.0.2.7 lladdr 02:00:00:00:00:07 dev eth0');
      await bed.router.ip('address add 203.0.113.1/24 dev eth0 valid_lft 600 preferred_lft 600');
      await expect.poll(() => bed.router.reaches('192.0.2.2')).toBe(true);
      await expect.poll(() => bed.router.reaches('2001:db8::2')).toBe(true);
      const [{ ifindex } = {}] = await bed.router.show('link show dev eth0');

      const { text } = await bed.device.curl('GET', `${root}/ietf-interfaces:interfaces`);
      const [lo, eth0, br0, mv0] = ['lo', 'eth0', 'br0', 'mv0'].map((wanted) =>
        JSON.parse(text)['ietf-interfaces:interfaces'].interface.find(
          ({ name }) => name === wanted,
        ),
      );
      expect(lo).toMatchObject({ type: 'iana-if-type:softwareLoopback', 'oper-status': 'up' });
      expect(br0).toMatchObject({ type: 'iana-if-type:bridge', 'admin-status': 'down' });
      expect(mv0).toMatchObject({ 'higher-layer-if': ['br0'], 'lower-layer-if': ['eth0'] });
      expect(eth0).toMatchObject({
        type: 'iana-if-type:ethernetCsmacd',
        description: 'theirs',
        'admin-status': 'up',
        'oper-status': 'up',
        'if-index': ifindex,
        'phys-address': OUR_MAC,
        speed: '10000000000',
        'ietf-ip:ipv4': {
          mtu: 1500,
          address: [
            { ip: '192.0.2.1', 'prefix-length': 24, origin: 'static' },
            { ip: '203.0.113.1', 'prefix-length': 24, origin: 'dhcp' },
          ],
          neighbor: [
            { ip: '192.0.2.2', 'link-layer-address': PEER_MAC, origin: 'dynamic' },
            { ip: '192.0.2.7', 'link-layer-address': '02:00:00:00:00:07', origin: 'static' },
          ],
        },
        'ietf-ip:ipv6': {
          address: [
            { ip: '2001:db8::1', origin: 'static', status: 'preferred' },
            { ip: 'fe80::ff:fe00:1', origin: 'link-layer' },
          ],
          neighbor: expect.arrayContaining([
            {
              ip: '2001:db8::2',
              'link-layer-address': PEER_MAC,
              origin: 'dynamic',
              state: 'reachable',
            },
          ]),
        },
      });
    },
  );

  it('reports the counters that ip(8) reports, in both trees', async () => {
    await bed.router.run(['ping', '-c3', '-i0.01', '-s1000', '192.0.2.2']);
    await bed.peer.ip('link set eth0 down');
    const state = async (path: string) => (await bed.device.get<object[]>(path))?.[0];
    await expect.poll(() => state(ETH0)).not.toMatchObject({ 'oper-status': 'up' });
    type Counters = Record<'rx' | 'tx', { bytes: number; packets: number }>;
    const [shown] = await bed.router.show<{ stats64: Counters }>('-s link show dev eth0');
    const { rx, tx } = shown!.stats64;
    expect(rx.bytes).toBeGreaterThan(3000);
    for (const path of [ETH0, 'ietf-interfaces:interfaces-state/interface=eth0']) {
      expect(await state(path)).toMatchObject({
        'admin-status': 'up',
        'oper-status': expect.stringMatching(/down$/),
        'last-change': expect.any(String),
        statistics: {
          'in-octets': `${rx.bytes}`,
          'in-unicast-pkts': `${rx.packets}`,
          'out-octets': `${tx.bytes}`,
          'out-unicast-pkts': `${tx.packets}`,
        },
      });
    }
  });
});
