// BIRD and FRR are the next hops, and ip(8) is the witness of what the kernel has.
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { BIRD, Bird } from '../../rig/bird.js';
import { cut } from '../../rig/cut.js';
import { Device, DEVICE_NEEDS, errorOf, interfacesConfig } from '../../rig/device.js';
import { enginePid, enginesIn, otherRelease, workerPids } from '../../rig/engine.js';
import { FRR, Frr } from '../../rig/frr.js';
import type { Namespace } from '../../rig/namespace.js';
import { Rig } from '../../rig/rig.js';
import { waitFor } from '../../rig/wait.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { program } from '../../support/needs.js';

const INSTANCE =
  'ietf-routing:routing/control-plane-protocols/control-plane-protocol=ietf-routing:static,main';
const FAMILIES = [
  {
    ...{ flag: '-4', list: 'ietf-ipv4-unicast-routing:ipv4', to: '10.1.0.0/16' },
    ...{ other: '10.2.0.0/16', bird: '192.0.2.2', frr: '198.51.100.2', stranger: '203.0.113.9' },
  },
  {
    ...{ flag: '-6', list: 'ietf-ipv6-unicast-routing:ipv6', to: '2001:db8:a::/48' },
    ...{ other: '2001:db8:b::/48', bird: '2001:db8::2', frr: '2001:db8:1::2' },
    stranger: '2001:db8:ff::9',
  },
];
type Family = (typeof FAMILIES)[number];

const BFD = { 'yangway-rib:bfd': { 'min-interval': 100_000, 'local-multiplier': 10 } };
const BIRD_CONFIG = `protocol bfd {
  interface "eth0" { interval 100 ms; multiplier 10; };
  neighbor 192.0.2.1; neighbor 2001:db8::1;
}`;
const frrPeer = (address: string) =>
  ` peer ${address} interface eth0\n  transmit-interval 100\n  detect-multiplier 10\n exit\n`;
const FRR_CONFIG = `bfd\n${frrPeer('198.51.100.1')}${frrPeer('2001:db8:1::1')}exit`;

const via = (name: string, address: string, more = {}) => ({
  ...{ 'outgoing-interface': name, 'next-hop-address': address, ...more },
});
const inOrder = (...hops: object[]) => ({
  'next-hop-list': {
    'next-hop': hops.map((hop, at) => ({ index: `${at}`, 'yangway-rib:preference': at, ...hop })),
  },
});
function routeConfig({ list }: Family, destination: string, hop: object, more = {}) {
  const route = [{ 'destination-prefix': destination, 'next-hop': hop, ...more }];
  const instance = { type: 'static', name: 'main', 'static-routes': { [list]: { route } } };
  return {
    'ietf-routing:routing': { 'control-plane-protocols': { 'control-plane-protocol': [instance] } },
  };
}
const pathOf = ({ list }: Family, destination: string) =>
  `${INSTANCE}/static-routes/${list}/route=${encodeURIComponent(destination)}`;

describeNeeding([...DEVICE_NEEDS, BIRD, FRR, program('nft', 'nftables')], 'static routes', () => {
  const rig = new Rig();
  let router: Namespace, first: Namespace, second: Namespace;
  let device: Device, bird: Bird, frr: Frr;

  const shown = ({ flag }: Family, destination: string) =>
    router.show(`${flag} route show ${destination} proto 127`);
  const gateways = () =>
    Promise.all(FAMILIES.map(async (each) => (await shown(each, each.to))[0]?.gateway));
  const goVia = (peer: 'bird' | 'frr') =>
    expect.poll(gateways).toEqual(FAMILIES.map((family) => family[peer]));
  async function stateOf(family: Family, destination: string) {
    const path = `ds/ietf-datastores:operational/${pathOf(family, destination)}`;
    const { status, text } = await device.curl('GET', path);
    return status === 404 ? undefined : Object.values(JSON.parse(text) as object[][])[0]?.[0];
  }
  const hopStates = async (family: Family) =>
    JSON.stringify(await stateOf(family, family.to)).match(/(?<=:state":")[^"]+/g);
  const birdIsUp = () =>
    expect.poll(async () => Object.values(await bird.bfdStates())).toEqual(['Up', 'Up']);

  beforeAll(async () => {
    [router, first, second] = await Promise.all([
      rig.namespace(),
      rig.namespace(),
      rig.namespace(),
    ]);
    await rig.connect(
      { in: router, name: 'eth0', addresses: ['192.0.2.1/24', '2001:db8::1/64'] },
      { in: first, name: 'eth0', addresses: ['192.0.2.2/24', '2001:db8::2/64'] },
    );
    await rig.connect(
      { in: router, name: 'eth1', addresses: ['198.51.100.1/24', '2001:db8:1::1/64'] },
      { in: second, name: 'eth0', addresses: ['198.51.100.2/24', '2001:db8:1::2/64'] },
    );
    [device, bird, frr] = await Promise.all([
      Device.start(rig, router, 'bfd,routing', { args: ['--keep-engines', '60'] }),
      Bird.start(rig, first, BIRD_CONFIG),
      Frr.start(rig, second, { bfdd: FRR_CONFIG }),
    ]);
    await device.merge(interfacesConfig('eth0', 'eth1'));
    for (const family of FAMILIES) {
      const hops = inOrder(via('eth0', family.bird, BFD), via('eth1', family.frr, BFD));
      await device.merge(routeConfig(family, family.to, hops));
    }
  });
  afterAll(() => rig.close());

  it('float to the next preference when BFD fails, go when none is left, and return', async () => {
    await goVia('bird');
    for (const each of FAMILIES) {
      await expect.poll(() => hopStates(each)).toEqual(['active', 'standby']);
    }
    const mendFirst = await cut(first, 'eth0');
    await goVia('frr');
    for (const each of FAMILIES) expect(await hopStates(each)).toEqual(['bfd-down', 'active']);
    const mendSecond = await cut(second, 'eth0');
    await expect.poll(gateways).toEqual([undefined, undefined]);
    for (const each of FAMILIES) expect(await stateOf(each, each.to)).toBeUndefined();
    await mendSecond();
    await goVia('frr');
    await mendFirst();
    await goVia('bird');
  });

  it('take AdminDown for a failure (RFC 5882 3.2)', async () => {
    const peer = ['configure', 'bfd', 'peer 198.51.100.1 interface eth0'];
    await frr.vtysh(...peer, 'shutdown');
    await expect.poll(() => hopStates(FAMILIES[0]!)).toEqual(['active', 'bfd-down']);
    await frr.vtysh(...peer, 'no shutdown');
    await expect.poll(() => hopStates(FAMILIES[0]!)).toEqual(['active', 'standby']);
  });

  it("follow BFD and links while the agent's thread stands still", async () => {
    process.kill(device.agent.pid, 'SIGSTOP');
    try {
      const mend = await cut(first, 'eth0');
      await goVia('frr');
      await mend();
      await goVia('bird');
      await first.ip('link set eth0 down');
      await goVia('frr');
      await first.ip('link set eth0 up', 'address add 2001:db8::2/64 dev eth0 nodad');
      await goVia('bird');
    } finally {
      process.kill(device.agent.pid, 'SIGCONT');
    }
  });

  describe.each(FAMILIES)('of $list', (family) => {
    const { other, stranger } = family;

    it("show when the host's own route wins, and can be put before it", async () => {
      await router.ip(`route add ${other} via ${family.frr} metric 100 proto dhcp`);
      await device.merge(routeConfig(family, other, via('eth0', family.bird)));
      expect(await stateOf(family, other)).toMatchObject({
        'yangway-rib:active': false,
        'yangway-rib:overridden-by': { metric: 100, 'next-hop-address': family.frr },
        'next-hop': { 'yangway-rib:state': 'standby' },
      });
      const at = (metric: number) =>
        routeConfig(family, other, {}, { 'yangway-rib:metric': metric });
      expect(errorOf(await device.tryMerge(at(100)))['error-message']).toBe(
        `Another program has a route to ${other} with metric 100.`,
      );
      await device.merge(at(50));
      expect(await shown(family, other)).toMatchObject([{ metric: 50 }]);
      expect(await stateOf(family, other)).toMatchObject({ 'yangway-rib:active': true });
      await device.delete(pathOf(family, other));
      await router.ip(`route del ${other} metric 100 proto dhcp`);
    });

    it('reach a next hop that is on the link but in none of its subnets', async () => {
      const target = other.replace(/0?\/.*/, '7');
      await first.ip(`address add ${stranger} dev eth0 nodad`, `address add ${target} dev lo`);
      await device.merge(routeConfig(family, other, via('eth0', stranger)));
      expect(await shown(family, other)).toEqual([]);
      const onLink = { 'yangway-rib:on-link': true };
      await device.merge(routeConfig(family, other, onLink));
      expect(await shown(family, other)).toMatchObject([{ gateway: stranger, flags: ['onlink'] }]);
      expect(await router.reaches(target, 10)).toBe(true);

      const equal = { 'yangway-rib:preference': 1 };
      const both = inOrder(via('eth0', stranger, { ...onLink, ...equal }), via('eth1', family.frr));
      await device.merge(routeConfig(family, other, both));
      expect(await shown(family, other)).toMatchObject([
        { nexthops: [{ gateway: stranger, flags: ['onlink'] }, { gateway: family.frr }] },
      ]);
      await device.delete(pathOf(family, other));
      await first.ip(`address del ${stranger}/${family.flag === '-4' ? 32 : 128} dev eth0`);
    });

    it('follow BFD with an on-link next hop', async () => {
      // FRR has a session with the router's first address already.
      const own = family.frr.replace(/2$/, '77');
      await router.ip(`address add ${own} dev eth1 nodad preferred_lft 0`);
      const peer = `peer ${own} local-address ${stranger} interface eth0`;
      await second.ip(`address add ${stranger} dev eth0 nodad`);
      await frr.vtysh('configure', 'bfd', peer);
      const bfd = { 'source-addr': own };
      const hop = via('eth1', stranger, { 'yangway-rib:bfd': bfd, 'yangway-rib:on-link': true });
      await device.merge(routeConfig(family, other, hop));
      await expect.poll(() => shown(family, other)).toMatchObject([{ gateway: stranger }]);
      await frr.vtysh('configure', 'bfd', `no ${peer}`);
      await expect.poll(() => shown(family, other)).toEqual([]);
      await device.delete(pathOf(family, other));
      await second.ip(`address del ${stranger}/${family.flag === '-4' ? 32 : 128} dev eth0`);
    });

    it('refuse an on-link next hop that is an address of their own', async () => {
      const hop = via('eth0', family.bird.replace(/2$/, '1'), { 'yangway-rib:on-link': true });
      const reply = await device.tryMerge(routeConfig(family, other, hop));
      expect(errorOf(reply)['error-message']).toMatch(/is a local address/);
    });

    it('refuse BFD with the host itself, or from a source that would stop a shared session', async () => {
      const [own, absent] = [family.bird.replace(/2$/, '1'), `${family.bird}7`];
      const from = (source: string, hop = family.bird) =>
        via('eth0', hop, { 'yangway-rib:bfd': { 'source-addr': source } });
      const refusalOf = async (hop: object) =>
        errorOf(await device.tryMerge(routeConfig(family, other, hop)))['error-message'];
      expect(await refusalOf(via('eth0', own, BFD))).toMatch(/is a local address/);
      expect(await refusalOf(from(absent))).toBe(
        `BFD cannot send from ${absent}, which is not an address of this host.`,
      );
      const second = family.frr.replace(/2$/, '1');
      const third = other.replace(/2\.0|b::/, (part) => (part === 'b::' ? 'c::' : '3.0'));
      await device.merge(routeConfig(family, third, from(own, absent)));
      expect(await refusalOf(from(second, absent))).toBe(
        `The route to ${third} shares the BFD session with ${absent}, and has the source-addr ${own}.`,
      );
      await device.delete(pathOf(family, third));
    });

    it('are not installed before their session is Up', async () => {
      await device.merge(routeConfig(family, other, via('eth0', `${family.bird}2`, BFD)));
      expect(await shown(family, other)).toEqual([]);
      await device.delete(pathOf(family, other));
    });

    it.each([
      [BFD, /^BFD needs both/],
      [{ 'yangway-rib:on-link': true }, /^on-link needs both/],
      [{ 'outgoing-interface': 'eth0', 'yangway-rib:bfd': { 'min-interval': 50 } }, /microseconds/],
    ])('refuse %j', async (more, message) => {
      const hop = { 'next-hop-address': family.bird, ...more };
      const reply = await device.tryMerge(routeConfig(family, other, hop));
      expect(errorOf(reply)['error-message']).toMatch(message);
    });
  });

  it('do not flap through a restart, an upgrade or the death of a process', async () => {
    const { agent } = device;
    const isSteady = async () => {
      await birdIsUp();
      for (const each of FAMILIES) {
        await expect.poll(() => hopStates(each)).toEqual(['active', 'standby']);
      }
    };
    await isSteady();
    const monitor = router.spawn(['ip', 'monitor', 'route']);
    const mark = (prefix: string) =>
      waitFor('the monitor to hear', async () => {
        await router.ip(`route add blackhole ${prefix}`, `route del blackhole ${prefix}`);
        return monitor.stdout.includes(prefix);
      });
    await mark('10.98.0.0/16');

    process.kill(workerPids(enginePid(agent.pid)!)[0]!, 'SIGKILL');
    await isSteady();
    await agent.kill('SIGKILL');
    await agent.start();
    await isSteady();
    await agent.restart({ cli: otherRelease(rig.folder()) });
    await isSteady();
    process.kill(enginesIn(router)[0]!, 'SIGKILL');
    await isSteady();
    await agent.kill('SIGTERM');
    process.kill(enginesIn(router)[0]!, 'SIGTERM');
    await waitFor('the engines to end', () => enginesIn(router).length === 0);
    await agent.start();
    await isSteady();

    await mark('10.99.0.0/16');
    await monitor.stop();
    expect(monitor.stdout).not.toContain('proto 127');
    await cut(first, 'eth0');
    await goVia('frr');
  }, 120_000);
});
