// The real agent on a host that has a network of its own.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, beforeEach, expect, it } from 'vitest';
import { Device, errorOf, NCCLIENT } from '../../../../rig/device.js';
import type { Namespace } from '../../../../rig/namespace.js';
import { Rig } from '../../../../rig/rig.js';
import { exampleFor, SLICE_NEEDS, SLICES } from '../../../../rig/slice.js';
import { waitFor } from '../../../../rig/wait.js';
import { describeNeeding } from '../../../../support/describe-needing.js';
import { PYTHON } from '../../../../support/needs.js';
import { ETH0, interfaces } from '../../../testbed.js';
import { differences, hasSettled, kernelState } from './kernel-state.js';

const BNG = 'yangway-bng-user-plane:user-plane';
const ipv4 = (members: object) => interfaces({ 'ietf-ip:ipv4': members });
const address = (ip: string, length: number) => ({ address: [{ ip, 'prefix-length': length }] });

const staticRoute = (prefix: string, gateway: string) => {
  const route = [{ 'destination-prefix': prefix, 'next-hop': { 'next-hop-address': gateway } }];
  const routes = { 'ietf-ipv6-unicast-routing:ipv6': { route } };
  const instance = { type: 'ietf-routing:static', name: 'main', 'static-routes': routes };
  return {
    'ietf-routing:routing': { 'control-plane-protocols': { 'control-plane-protocol': [instance] } },
  };
};

/** One Router Advertisement (RFC 4861 4.2) with the /64 and the router lifetime of its arguments. */
const ADVERTISE = `
import socket, struct, sys
s = socket.socket(socket.AF_INET6, socket.SOCK_RAW, 58)
s.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_MULTICAST_HOPS, 255)
header = struct.pack('!BBHBBHII', 134, 0, 0, 64, 0, int(sys.argv[2]), 0, 0)
prefix = struct.pack('!BBBBIII', 3, 4, 64, 0xc0, 3000, 3000, 0) + socket.inet_pton(socket.AF_INET6, sys.argv[1])
s.sendto(header + prefix, ('ff02::1', 0, 0, socket.if_nametoindex('eth0')))`;

describeNeeding([...SLICE_NEEDS, NCCLIENT], 'what others have made on the host', () => {
  const [suite, rig] = [new Rig(), new Rig()];
  let host: Namespace;
  let gateway: Namespace;
  let device: Device;

  const settled = () =>
    waitFor('duplicate detection', async () => {
      const state = await kernelState(host);
      return hasSettled(state) && state;
    });
  const expectState = (expected: string[]) =>
    expect.poll(async () => differences(expected, await kernelState(host))).toEqual([]);
  const displaced = async () =>
    (await device.get('ietf-interfaces:interfaces/yangway-interfaces:displaced'))?.item;
  const defaults = () => host.ip('route show default');
  const advertise = (prefix: string, seconds = 1800) =>
    gateway.run([PYTHON, '-IS', '-c', ADVERTISE, prefix, String(seconds)]);
  const learnt = () => host.run('ip -6 route show default proto ra'.split(' '));
  const downAndBack = async () => {
    await device.merge(interfaces({ enabled: false }));
    await device.delete(ETH0);
  };
  const plug = (name: string, ...addresses: string[]) =>
    rig.connect({ in: host, name, addresses }, { in: gateway, name });

  /** Returns what tells the removals since. An IPv4 route is flushed in silence, but not put back so. */
  async function watchRemovals() {
    const monitor = host.spawn(['stdbuf', '-oL', 'ip', '-o', 'monitor', 'address', 'route']);
    rig.defer(() => monitor.stop());
    const mark = (n: number) =>
      waitFor('the monitor', async () => {
        await host.ip(`route add blackhole 203.0.113.${n}`, `route del blackhole 203.0.113.${n}`);
        return monitor.stdout.includes(`203.0.113.${n}`);
      });
    await mark(1);
    return async () => {
      await mark(2);
      return monitor.stdout
        .split('\n')
        .filter((line) => /^(Deleted (?!blackhole)|default)/.test(line));
    };
  }

  beforeAll(async () => {
    host = await suite.namespace();
    await host.setSysctl('ipv6/conf/default/dad_transmits', 0);
    device = await Device.start(suite, host, 'interfaces,routing,slice,bng-user-plane');
  });
  beforeEach(async () => {
    gateway = await rig.namespace();
    await gateway.setSysctl('ipv6/conf/default/accept_dad', 0);
    await plug('eth0', '192.0.2.1/24', '2001:db8::1/64');
    await host.ip('route add default via 192.0.2.2', 'route add ::/0 via 2001:db8::2 metric 50');
  });
  afterEach(async () => {
    await device.curl('PUT', 'data', { 'ietf-restconf:data': {} });
    const links = await host.show<{ ifname: string }>('link show type veth');
    await host.ip(...links.map(({ ifname }) => `link del ${ifname}`));
    await rig.close();
  });
  afterAll(() => suite.close());

  it.each([
    '<enabled>false</enabled>',
    '<ipv4 xmlns="IP"><address><ip>192.0.2.1</ip><prefix-length>32</prefix-length></address></ipv4>',
    '<ipv6 xmlns="IP"><enabled>false</enabled></ipv6>',
  ])('is back after the timeout of %s', async (mistake) => {
    const before = await settled();
    const session = await device.ncclient();
    const config = `<config xmlns="urn:ietf:params:xml:ns:netconf:base:1.0">
      <interfaces xmlns="urn:ietf:params:xml:ns:yang:ietf-interfaces"><interface><name>eth0</name>
      <type xmlns:t="urn:ietf:params:xml:ns:yang:iana-if-type">t:ethernetCsmacd</type>
      ${mistake.replace('IP', 'urn:ietf:params:xml:ns:yang:ietf-ip')}</interface></interfaces></config>`;
    const removals = await watchRemovals();
    await session.call('edit_config', { target: 'candidate', config });
    expect(await session.call('commit', { confirmed: true, timeout: '1' })).toContain('<ok/>');
    expect(await removals()).not.toEqual([]);
    await expectState(before);
    await session.close();
  });

  it('is not touched by a commit that a later adapter refuses', async () => {
    const removals = await watchRemovals();
    await host.ip('route add fd01::/48 via 2001:db8::2 metric 512 proto bird');
    for (const [route, reason] of [
      [staticRoute('fd00::/48', '2001:db8::1'), '2001:db8::1 is a local address'],
      [staticRoute('fd01::/48', '2001:db8::3'), 'Another program has a route to fd01::/48'],
    ] as const) {
      const reply = await device.tryMerge({ ...ipv4(address('192.0.2.1', 25)), ...route });
      expect(errorOf(reply)['error-message']).toContain(reason);
    }
    expect(await removals()).toEqual([]);
  });

  it('keeps its routes throughout a change of prefix length', async () => {
    const before = await settled();
    const removals = await watchRemovals();
    await device.merge(ipv4(address('192.0.2.1', 23)));
    expect(await host.ip('address show eth0')).toContain('192.0.2.1/23');
    expect(await defaults()).toContain('via 192.0.2.2');
    expect(await displaced()).toEqual(['address 192.0.2.1/24 dev eth0']);
    await device.delete(ETH0);
    await expectState(before);
    expect(await removals()).not.toContainEqual(expect.stringContaining('default'));
  });

  it('has a lease back with what is left of it, unless that is nothing', async () => {
    const lease = (ip: string, seconds: number) =>
      `address add ${ip}/24 dev eth0 valid_lft ${seconds} preferred_lft ${seconds}`;
    const lifetime = async (ip: string) =>
      /valid_lft (\w+?)(sec|\b)/.exec(await host.ip(`address show to ${ip}`))?.[1];
    await host.ip(lease('198.51.100.1', 900), lease('198.18.0.1', 900));
    await device.merge(ipv4(address('198.51.100.1', 24)));
    expect(await lifetime('198.51.100.1')).toBe('forever');
    await expect.poll(async () => Number(await lifetime('198.18.0.1'))).toBeLessThan(897);
    await device.delete(ETH0);
    expect(Number(await lifetime('198.51.100.1'))).toBeLessThan(899);
    expect(Number(await lifetime('198.51.100.1'))).toBeGreaterThan(800);

    await host.ip(lease('198.18.1.1', 2));
    await device.merge(ipv4(address('198.18.1.1', 24)));
    await expect.poll(displaced).toBeUndefined();
    await device.delete(ETH0);
    expect(await lifetime('198.18.1.1')).toBeUndefined();
  });

  it('is named when an MTU would end IPv6, also on a stacked link', async () => {
    await host.ip('link add mac0 link eth0 up type macvlan', 'address add fd00::1/64 dev mac0');
    const before = await settled();
    const refusal = async (members: object) =>
      errorOf(await device.tryMerge(interfaces({ 'ietf-ip:ipv4': { mtu: 1200 }, ...members })));
    expect(await refusal({})).toMatchObject({
      'error-path': expect.stringContaining('ipv4/mtu'),
      'error-message': expect.stringMatching(
        /2001:db8::1\/64 dev eth0.*route ::\/0 via 2001:db8::2/,
      ),
    });
    const off = { 'ietf-ip:ipv6': { enabled: false } };
    expect((await refusal(off))['error-message']).toBe(
      'An MTU below 1280 on eth0 ends IPv6 on mac0, and would destroy address fd00::1/64 dev mac0. ' +
        'If that is meant, set ipv6/enabled to false on mac0.',
    );

    await device.merge(
      interfaces({ 'ietf-ip:ipv4': { mtu: 1200 }, ...off }, { name: 'mac0', ...off }),
    );
    expect(await displaced()).toContain('mtu 1500 dev mac0');
    expect(device.agent.log()).toMatch(
      /"address fd00::1\/64 dev mac0".*displaces what others made/,
    );
    await device.delete('ietf-interfaces:interfaces');
    await expectState(before);
  });

  it("has a route back that had outlived its gateway's subnet", async () => {
    const before = await settled();
    await device.merge(ipv4(address('192.0.2.1', 32)));
    await device.merge(interfaces({ enabled: false }));
    await device.merge(interfaces({ enabled: true }));
    expect(await defaults()).toBe('default via 192.0.2.2 dev eth0 onlink \n');
    await device.delete(ETH0);
    await expectState(before);
  });

  it('does not take the place of a newer route', async () => {
    await plug('eth1', '198.51.100.1/24');
    await device.merge(interfaces({ enabled: false }));
    await host.ip('route add default via 198.51.100.2');
    await device.delete(ETH0);
    expect(await defaults()).toBe('default via 198.51.100.2 dev eth1 \n');
    expect(await displaced()).toBeUndefined();
  });

  it('has a multipath route back hop by hop', async () => {
    await plug('eth1', '198.51.100.1/24');
    await host.ip('route replace default nexthop via 192.0.2.2 nexthop via 198.51.100.2 weight 3');
    const before = await defaults();
    await host.ip('link set eth1 down');
    await device.merge(interfaces({ enabled: false }));
    await device.delete(ETH0);
    expect(await defaults()).toBe('default via 192.0.2.2 dev eth0 \n');
    await host.ip('link set eth1 up');
    await expect.poll(defaults).toBe(before);
  });

  it('has an advertised route back, and the kernel then learns it anew', async () => {
    await waitFor('the route', async () => (await advertise('fd00:1::'), learnt()));
    await device.merge(interfaces({ 'ietf-ip:ipv6': { forwarding: true } }));
    expect(await learnt()).toBe('');
    await device.delete(ETH0);
    expect(await learnt()).toMatch(
      /^default via fe80\S+ dev eth0 metric 1024 expires 1[78]\d\dsec/,
    );
    await waitFor('a new prefix', async () => {
      await advertise('fd00:2::');
      return host.ip('address show to fd00:2::/64');
    });
    await expect.poll(learnt).toMatch(/^default via fe80\S+ dev eth0 metric 1024 .*\n$/);
  });

  it('follows the first advertisement after an undo', async () => {
    await waitFor('the route', async () => (await advertise('fd00:1::'), learnt()));
    await downAndBack();
    await advertise('fd00:1::', 600);
    await expect.poll(learnt).toMatch(/^default .* metric 1025 expires (5\d\d|600)sec.*\n$/);
    await downAndBack();
    await advertise('fd00:1::', 900);
    await expect.poll(learnt).toMatch(/^default .* metric 1024 expires (8\d\d|900)sec.*\n$/);
    await downAndBack();
    await advertise('fd00:1::', 0);
    await expect.poll(learnt).toBe('');
  });

  it('goes on making temporary addresses', async () => {
    await host.setSysctl('ipv6/conf/eth0/use_tempaddr', 2);
    const temporary = () => host.run('ip -6 address show eth0 temporary'.split(' '));
    await waitFor('an address', async () => (await advertise('fd00:1::'), temporary()));
    await downAndBack();
    await expect.poll(temporary).toContain('fd00:1::');
    expect(await host.run(['cat', '/proc/sys/net/ipv6/conf/eth0/use_tempaddr'])).toBe('2\n');
  });

  it('is back when the agent stops with a commit that waits for its confirmation', async () => {
    const before = await settled();
    await device.merge(interfaces({ enabled: true }));
    const session = await device.ncclient();
    const config = `<config xmlns="urn:ietf:params:xml:ns:netconf:base:1.0">
      <interfaces xmlns="urn:ietf:params:xml:ns:yang:ietf-interfaces">
      <interface><name>eth0</name><enabled>false</enabled></interface></interfaces></config>`;
    await session.call('edit_config', { target: 'candidate', config });
    await session.call('commit', { confirmed: true, persist: 'later' });
    expect(await defaults()).toBe('');
    expect(await device.agent.kill('SIGTERM')).toBe(0);
    await expectState(before).finally(() => device.agent.start());
  });

  it.each([[[]], [['192.0.2.9/24', '10.9.0.8/24']]])(
    'has its first address first again, with the secondaries %j',
    async (secondaries: string[]) => {
      await host.ip(
        ...['10.9.0.7/24', '10.8.0.7/24', ...secondaries].map((ip) => `address add ${ip} dev eth0`),
        'route add 10.77.0.0/16 dev eth0',
        'route add 10.78.0.0/16 via 10.9.0.1 src 10.9.0.7',
      );
      const before = await settled();
      await device.merge(ipv4(address('192.0.2.1', 25)));
      await device.delete(ETH0);
      expect(await host.ip('route get 10.77.0.1')).toContain('src 192.0.2.1 ');
      await expectState(before);
    },
  );

  it('has neighbours back that a program supplies or the kernel keeps resolved', async () => {
    await host.ip(
      'neigh add 192.0.2.11 lladdr 02:00:00:00:00:0b dev eth0 extern_learn nud stale',
      'neigh add 192.0.2.12 dev eth0 managed',
    );
    const mac = { 'link-layer-address': '02:00:00:00:01:01' };
    await device.merge(ipv4({ neighbor: [11, 12].map((n) => ({ ip: `192.0.2.${n}`, ...mac })) }));
    await device.delete(ETH0);
    expect(await host.ip('neigh show 192.0.2.11')).toMatch(/02:00:00:00:00:0b extern_learn/);
    expect(await host.ip('neigh show 192.0.2.12 nud all')).toContain('managed');
  });

  it('can use an IPv6 address at once when its prefix length changes, and changes back', async () => {
    await host.ip('address add 2001:db8:7::1/64 dev eth0');
    const before = await settled();
    await host.setSysctl('ipv6/conf/eth0/dad_transmits', 100);
    const shown = () => host.ip('address show to 2001:db8:7::1');
    const members = { ...address('2001:db8:7::1', 80), 'dup-addr-detect-transmits': 100 };
    await device.merge(interfaces({ 'ietf-ip:ipv6': members }));
    expect(await shown()).toContain('2001:db8:7::1/80');
    expect(await shown()).not.toMatch(/tentative|nodad/);
    await device.delete(ETH0);
    expect(await shown()).not.toMatch(/tentative|nodad/);
    await host.setSysctl('ipv6/conf/eth0/dad_transmits', 0);
    await expectState(before);
  });

  it('is warned of an MTU that Linux does not give back', async () => {
    await host.ip('link add br0 type bridge');
    rig.defer(() => host.ip('link del br0'));
    const bridge = { name: 'br0', type: 'iana-if-type:bridge', 'ietf-ip:ipv4': { mtu: 1400 } };
    await device.merge(interfaces(bridge));
    await expect.poll(() => device.agent.log()).toMatch(/"br0".*no longer follows its ports/);

    const container = await rig.namespace();
    await host.ip(`link add mac1 link eth0 type macvlan`, `link set mac1 netns ${container.path}`);
    await device.merge(ipv4({ mtu: 1300 }));
    await expect.poll(() => device.agent.log()).toMatch(/"mtu 1500 dev mac1 .*other namespaces/);
  });

  it('is put back from a memo that has only prefix lengths and link-layer addresses', async () => {
    await host.ip('neigh add 192.0.2.2 lladdr 02:00:00:00:00:22 dev eth0');
    const before = await settled();
    const neighbor = [{ ip: '192.0.2.2', 'link-layer-address': '02:00:00:00:00:33' }];
    await device.merge(ipv4({ ...address('192.0.2.1', 25), neighbor }));
    await device.agent.kill('SIGKILL');
    const file = join(device.agent.stateDir, 'memo-interfaces.json');
    const { network } = JSON.parse(readFileSync(file, 'utf8')).links;
    const [{ ifindex }] = (await host.show('link show eth0')) as [{ ifindex: number }];
    const section = (values: object) => ({ network, links: [[ifindex, Object.entries(values)]] });
    const links = { 'sysctl ipv4/conf/*/forwarding': '0', 'address 192.0.2.1': '24', up: 'true' };
    const neighbours = { '192.0.2.2': '02:00:00:00:00:22' };
    writeFileSync(file, JSON.stringify({ links: section(links), neighbours: section(neighbours) }));
    await device.agent.start();
    await device.delete(ETH0);
    await expectState(before);
  });

  it("stays on a slice's port, and returns to its tunnel", async () => {
    await plug('core0', '198.51.100.1/24');
    await plug('port1');
    await host.ip('link set port1 promisc on');
    await host.run('tc qdisc add dev port1 ingress'.split(' '));
    const before = await settled();
    await device.merge(exampleFor('west'));
    const tunnel = 'slice100';
    await host.ip(`address add 10.8.0.1/24 dev ${tunnel}`, 'route add 10.9.0.0/16 via 10.8.0.2');

    // The kernel stacks nothing on a tunnel that has its port.
    await host.ip('link add mac0 link slice200 type macvlan');
    const refusal = errorOf(await device.curl('DELETE', `data/${SLICES}`));
    expect(refusal['error-message']).toContain('would destroy the link mac0');
    await host.ip('link del mac0');

    await device.delete(SLICES);
    await expectState(before);
    expect(await displaced()).toContain(`route 10.9.0.0/16 via 10.8.0.2 dev ${tunnel}`);
    await device.merge(exampleFor('west'));
    expect(await host.ip('route show 10.9.0.0/16')).toContain(`via 10.8.0.2 dev ${tunnel}`);
    await host.ip(`address flush dev ${tunnel}`);
  });

  it("outlasts a BNG's users and segments", async () => {
    await plug('port0');
    await host.ip(
      'route add 10.7.0.0/16 dev port0',
      'route add 10.1.0.3/32 via 192.0.2.2 metric 16',
      'route add 10.1.0.0/24 via 192.0.2.2 metric 32',
      'neigh add 10.1.0.2 lladdr 02:00:00:00:00:99 dev port0 proto static',
    );
    const before = await settled();
    const user = (n: number) => ({
      id: `user${n}`,
      interface: 'port0',
      'mac-address': `02:00:00:00:00:0${n}`,
      ipv4: { address: `10.1.0.${n}`, gateway: '10.1.0.1' },
    });
    await device.merge({
      [BNG]: {
        interface: [{ name: 'port0', 'bas-enable': true }],
        'address-segment': [{ name: 'pool', prefix: '10.1.0.0/24' }],
        user: [user(2), user(3)],
      },
    });
    // This adapter finds the setting as the other has left it.
    await device.merge(interfaces({ name: 'port0', 'ietf-ip:ipv4': { forwarding: true } }));
    const state = JSON.stringify(await device.get(`${BNG}?content=nonconfig`));
    expect(state).toContain('Another program has a route to 10.1.0.3/32 with metric 16');
    expect(state).toContain('Another program has a route to 10.1.0.0/24 with metric 32');
    await device.delete(BNG);
    await device.delete('ietf-interfaces:interfaces');
    await expectState(before);
  });
});
