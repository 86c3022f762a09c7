// One router, on a host whose settings and routes are not the usual ones.
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { errorOf } from '../../rig/device.js';
import { enginePid } from '../../rig/engine.js';
import type { Namespace } from '../../rig/namespace.js';
import { Rig } from '../../rig/rig.js';
import {
  group,
  groupsPath,
  macOf,
  VRRP_NEEDS,
  vrrpConfig,
  VrrpLan,
  VrrpRouter,
  withBfd,
} from '../../rig/vrrp.js';
import { Wire } from '../../rig/wire.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { interfaces } from '../testbed.js';
import { headAdvertisement, headPacket } from './frames.js';

const [VIP, LINK_LOCAL] = ['192.0.2.254', 'fe80::254'];
const QUICK = { 'accept-mode': true, 'advertise-interval-centi-sec': 10 };

describeNeeding(VRRP_NEEDS, 'a lone VRRP router', () => {
  const [suiteRig, rig] = [new Rig(), new Rig()];
  let lan: VrrpLan, station: Namespace, router: VrrpRouter;
  beforeAll(async () => {
    lan = await VrrpLan.create(suiteRig, 1);
    station = lan.station(1);
    router = await VrrpRouter.start(suiteRig, station);
  });
  afterEach(async () => {
    await router.clear();
    await rig.close();
    await lan.host.ip('neigh flush all');
  });
  afterAll(() => suiteRig.close());

  const bothAreMaster = () =>
    Promise.all([router.becomes('master'), router.becomes('master', 'ipv6')]);

  async function setSysctl(name: string, value: number) {
    const old = await station.sysctl(name);
    rig.defer(() => station.setSysctl(name, old));
    await station.setSysctl(name, value);
  }

  async function tap(): Promise<Wire> {
    const wire = await Wire.open(lan.host, 'eth0');
    rig.defer(() => wire.close());
    return wire;
  }

  async function addUplinks(): Promise<void> {
    for (const n of [0, 1]) {
      const addresses = [`10.${n}.0.1/24`, `fd00:${n}::1/64`];
      await rig.connect(
        { in: station, name: `up${n}`, addresses },
        { in: station, name: `far${n}` },
      );
      rig.defer(() => station.ip(`link del up${n}`));
    }
  }

  it('puts back whatever is taken from its tables, or altered in them', async () => {
    await router.configure(group(1, [VIP], { ...QUICK, 'accept-mode': false }));
    await router.becomes('master');
    const table = 'inet yangway-vrrp';
    const tables = () =>
      Promise.all(
        ['inet', 'arp', 'ip6'].map((of) => station.run(['nft', `list table ${of} yangway-vrrp`])),
      );
    const whole = await tables();
    const listed = await station.run(['nft', '-a', `list table ${table}`]);
    const handle = /@refused-ipv4 drop # handle (\d+)/.exec(listed)![1];
    for (const damage of [
      `replace rule ${table} input handle ${handle} accept`,
      `delete rule ${table} input handle ${handle}`,
      'flush table arp yangway-vrrp',
      'flush chain ip6 yangway-vrrp output',
      `flush set ${table} refused-ipv4`,
      `add chain ${table} forward { policy drop; }`,
      `add table ${table} { flags dormant; }`,
    ]) {
      await station.nft(damage);
      await expect.poll(tables, { message: damage }).toEqual(whole);
    }
    expect(await lan.host.reaches(VIP)).toBe(false);
    expect(router.device.agent.log()).toContain('the VRRP tables have been restored');
  });

  it('warns for as long as a master does not forward', async () => {
    await router.configure(group(1, [VIP]), group(1, [LINK_LOCAL]));
    await bothAreMaster();
    const warning = (family: 'ipv4' | 'ipv6') => async () => {
      const path = `${groupsPath(family)}/vrrp-instance=1`;
      return (await router.device.get<Record<string, string>[]>(path))![0]!['yangway-vrrp:warning'];
    };
    const forward = (forwarding: boolean) => {
      const ip = { 'ietf-ip:ipv4': { forwarding }, 'ietf-ip:ipv6': { forwarding } };
      const eth0 = { name: 'eth0', ...ip };
      return router.device.merge({ 'ietf-interfaces:interfaces': { interface: [eth0] } });
    };
    await forward(false);
    await expect.poll(warning('ipv4')).toMatch(/net\.ipv4\.conf\.eth0\.forwarding is off/);
    await expect.poll(warning('ipv6')).toMatch(/net\.ipv6\.conf\.eth0\.forwarding is off/);
    await setSysctl('ipv6/conf/all/forwarding', 1);
    await forward(true);
    for (const family of ['ipv4', 'ipv6'] as const)
      await expect.poll(warning(family)).toBeUndefined();
  });

  const OWNED = ['192.0.2.1', '2001:db8::1'];
  const ENDINGS = {
    'the group is deleted': () => router.clear(),
    'the address leaves the group': async () => {
      for (const [at, family] of (['ipv4', 'ipv6'] as const).entries()) {
        const list = `virtual-${family}-addresses/virtual-${family}-address`;
        await router.device.delete(`${groupsPath(family)}/vrrp-instance=1/${list}=${OWNED[at]}`);
      }
    },
    'the agent stops': async () => {
      await router.device.agent.restart({ args: ['--adapters', 'none'] });
      rig.defer(() => router.device.agent.restart({ args: ['--adapters', 'interfaces,bfd,vrrp'] }));
    },
    'an agent without the group follows a crash': async () => {
      const { agent } = router.device;
      const engine = enginePid(agent.pid)!;
      process.kill(engine, 'SIGSTOP');
      await agent.kill('SIGKILL');
      process.kill(engine, 'SIGKILL');
      await agent.start({ args: ['--adapters', 'none'] });
      await router.clear();
      await agent.restart({ args: ['--adapters', 'interfaces,bfd,vrrp'] });
    },
  };

  it.each(Object.entries(ENDINGS))("announces an owner's real MAC when %s", async (_, end) => {
    await router.configure(group(1, [OWNED[0], VIP]), group(1, [LINK_LOCAL, OWNED[1]]));
    await bothAreMaster();
    for (const ip of OWNED) await expect.poll(() => lan.host.reaches(ip)).toBe(true);
    const known = () => Promise.all(OWNED.map((ip) => lan.neighbour(ip)));
    expect(await known()).toEqual(['00:00:5e:00:01:01', '00:00:5e:00:02:01']);
    await end();
    await expect.poll(known).toEqual([macOf(1), macOf(1)]);
    for (const ip of OWNED) expect(await lan.host.reaches(ip, 5)).toBe(true);
  });

  it.each([
    ['ipv4', '10.9.0.0/16', ['10.0.0.2', '10.1.0.2'], [VIP]],
    ['ipv6', 'fd00:9::/32', ['fd00::2', 'fd00:1::2'], [LINK_LOCAL]],
  ] as const)(
    'tracks the %s route that the kernel uses',
    async (family, prefix, via, addresses) => {
      await addUplinks();
      const track = { networks: { network: [{ prefix }] } };
      await router.configure(group(1, addresses, { ...QUICK, track }));
      const priority = async () =>
        (await router.group(1, family))?.['yangway-vrrp:effective-priority'];
      async function after(command: string, expected: number) {
        await station.ip(command);
        await expect.poll(priority, { message: command }).toBe(expected);
      }
      expect(await priority()).toBe(90);
      await after(`route add ${prefix} metric 20 nexthop via ${via[0]} nexthop via ${via[1]}`, 100);
      await after(`route add blackhole ${prefix} metric 10`, 90);
      await after(`route del blackhole ${prefix} metric 10`, 100);
      await after('link set far0 down\nlink set far1 down', 90);
      await after('link set far1 up', 100);
      await after(`route replace ${prefix} metric 20 via ${via[1]}\nlink set far0 up`, 100);
      await after(`route add ${prefix} metric 5 via ${via[0]}\nlink set far0 down`, 90);
      await station.setSysctl(`${family}/conf/up0/ignore_routes_with_linkdown`, 1);
      await expect.poll(priority).toBe(100);
      expect((await router.group(1, family))?.track).toMatchObject({
        networks: { network: [{ prefix, 'yangway-vrrp:is-up': true }] },
      });
    },
  );

  it('tracks links and routes, among 40,000, while the agent is stopped', async () => {
    await addUplinks();
    const routes = Array.from({ length: 40_000 }, (_, n) => `172.16.${n >> 8}.${n & 255}`);
    await station.ip(routes.map((ip) => `route add ${ip} dev up1`).join('\n'));
    const track = {
      interfaces: { interface: [{ interface: 'up0', 'priority-decrement': 1 }] },
      networks: { network: [{ prefix: `${routes.at(-1)}/32`, 'priority-decrement': 20 }] },
    };
    await router.device.merge(interfaces({ name: 'up0', 'ietf-ip:ipv4': {} }));
    await router.configure(group(1, [VIP], { ...QUICK, track }));
    const wire = await tap();
    const advertised = () => wire.frames.findLast(({ bytes }) => bytes[23] === 112)?.bytes[36];
    await expect.poll(advertised).toBe(100);
    const { pid } = router.device.agent;
    process.kill(pid, 'SIGSTOP');
    try {
      await station.ip('link set far0 down');
      await expect.poll(advertised).toBe(99);
      await station.ip(`route del ${routes.at(-1)}`);
      await expect.poll(advertised).toBe(79);
    } finally {
      process.kill(pid, 'SIGCONT');
    }
  });

  it.each([
    ['all/arp_filter', 1, true],
    ['all/arp_ignore', 2, true],
    ['eth0/arp_ignore', 8, false],
  ])('is not master while %s = %i keeps ARP unanswered', async (name, value, virtual) => {
    const members = { ...QUICK, 'yangway-vrrp:use-virtual-mac': virtual };
    await router.configure(group(1, [VIP], members));
    await router.becomes('master');
    await setSysctl(`ipv4/conf/${name}`, value);
    const [state] = await router.becomes('initialize');
    const cause = `net.ipv4.conf.${name.replace('/', '.')} is ${value}`;
    expect(state?.['yangway-vrrp:fault']).toContain(cause);
    expect(state?.['last-event']).toBe('yangway-vrrp:vrrp-event-fault');
    const second = vrrpConfig([group(2, ['192.0.2.253'], members)]);
    expect(errorOf(await router.device.tryMerge(second))['error-message']).toContain(cause);
    await rig.close();
    await router.becomes('master');
    await expect.poll(() => lan.host.reaches(VIP)).toBe(true);
  });

  it.each([
    ['arp off', 'arp on', 'eth0 has ARP off'],
    ['master br0', 'nomaster', 'eth0 is a port of br0'],
  ])('is not master after "ip link set eth0 %s"', async (harm, remedy, cause) => {
    await station.ip('link add br0 type bridge');
    rig.defer(() => station.ip('link del br0'));
    await router.configure(group(1, [VIP], { ...QUICK, 'yangway-vrrp:use-virtual-mac': false }));
    await router.becomes('master');
    await station.ip(`link set eth0 ${harm}`);
    expect((await router.becomes('initialize'))[0]['yangway-vrrp:fault']).toContain(cause);
    await station.ip(`link set eth0 ${remedy}`);
    await expect.poll(() => lan.host.reaches(VIP)).toBe(true);
  });

  it("answers under both of those settings with the interface's own MAC", async () => {
    await setSysctl('ipv4/conf/all/arp_filter', 1);
    await setSysctl('ipv4/conf/all/arp_ignore', 2);
    await router.configure(group(1, [VIP], { ...QUICK, 'yangway-vrrp:use-virtual-mac': false }));
    await expect.poll(() => lan.host.reaches(VIP)).toBe(true);
  });

  it('puts back a setting of its macvlan that others change', async () => {
    await router.configure(group(1, [VIP], QUICK));
    const [{ ifname }] = (await station.show('link show type macvlan')).filter((l) => l.ifname);
    await station.setSysctl(`ipv4/conf/${ifname}/arp_ignore`, 8);
    await expect.poll(() => station.sysctl(`ipv4/conf/${ifname}/arp_ignore`)).toBe('1');
  });

  it('takes a broadcast or multicast once, and no IPv4 where that is switched off', async () => {
    await router.configure(group(1, [VIP], QUICK), group(1, [LINK_LOCAL], QUICK));
    await bothAreMaster();
    await station.nft(`table inet probe { chain input { type filter hook input priority 0
      icmp type echo-request counter; icmpv6 type echo-request counter; }; }`);
    rig.defer(() => station.nft('delete table inet probe'));
    /** The last is answered, so the others have arrived by then. */
    async function countsAfter(...targets: string[]) {
      const pings = targets.map((to) => `ping -b -c1 -W0.1 -I eth0 ${to};`).join('');
      await lan.host.run(['sh', '-c', `${pings} ping -c1 -W5 ${LINK_LOCAL}%eth0`]);
      const table = await station.run(['nft', 'list', 'table', 'inet', 'probe']);
      return Array.from(table.matchAll(/packets (\d+)/g), ([, count]) => Number(count));
    }
    expect(await countsAfter('192.0.2.255', '224.0.0.1', 'ff02::1')).toEqual([2, 2]);

    await router.device.merge(interfaces({ 'ietf-ip:ipv4': { enabled: false } }));
    await lan.host.ip('neigh replace 192.0.2.1 dev eth0 lladdr 00:00:5e:00:02:01 nud reachable');
    expect(await countsAfter('255.255.255.255', '192.0.2.1')).toEqual([2, 3]);
  });

  it('forwards no IPv6 for an interface that does not, though the host does', async () => {
    await setSysctl('ipv6/conf/all/forwarding', 1);
    const far = await rig.namespace();
    await rig.connect(
      { in: station, name: 'wan0', addresses: ['2001:db8:f::1/64', 'fe80::f/64'] },
      { in: far, name: 'eth0', addresses: ['2001:db8:f::2/64'] },
    );
    await far.ip('route add default via 2001:db8:f::1');
    await lan.host.ip(`route replace default via ${LINK_LOCAL} dev eth0`);
    await router.configure(group(1, [LINK_LOCAL], QUICK));
    for (const forwarding of [true, false]) {
      await router.device.merge(interfaces({ 'ietf-ip:ipv6': { forwarding } }));
      await expect.poll(() => lan.host.reaches('2001:db8:f::2')).toBe(forwarding);
    }
  });

  it('refuses unicast peers and tracked sessions that could never work', async () => {
    const unicast = (peers: string[], more = {}) => ({
      'yangway-vrrp:unicast': { peer: peers.map((address) => ({ address })), ...more },
    });
    const sessions = { 'single-hop': [{ interface: 'eth0', 'dest-addr': '192.0.2.7' }] };
    for (const [message, address, members] of [
      [/224.0.0.18 is not a unicast address/, VIP, unicast(['224.0.0.18'])],
      [/fe80::2 is not .* in an ipv4 group/, VIP, unicast(['fe80::2'])],
      [
        /are link-local, or none/,
        LINK_LOCAL,
        unicast(['fe80::2'], { 'source-address': 'fd00::1' }),
      ],
      [/192.0.2.255 is a broadcast address/, VIP, unicast(['192.0.2.2', '192.0.2.255'])],
      [/Every unicast peer is an address of eth0/, VIP, unicast(['192.0.2.1'])],
      [/needs multicast/, VIP, { ...unicast(['192.0.2.2']), ...withBfd('multipoint', 50) }],
      [/192.0.2.7/, VIP, { track: { 'yangway-vrrp:bfd-sessions': sessions } }],
    ] as const) {
      const reply = await router.device.tryMerge(vrrpConfig([group(1, [address], members)]));
      expect(errorOf(reply)['error-message']).toMatch(message);
    }
  });

  it('names a unicast source that is missing, and a peer that a master cannot have', async () => {
    const unicast = (address: string, source: string) =>
      group(1, [VIP], {
        ...QUICK,
        'yangway-vrrp:unicast': { peer: [{ address }], 'source-address': source },
      });
    await router.configure(unicast('192.0.2.2', '192.0.2.77'));
    expect((await router.group(1))?.['yangway-vrrp:fault']).toBe(
      'The source-address 192.0.2.77 is not an address of eth0',
    );
    await router.configure(unicast('192.0.2.2', '192.0.2.1'));
    expect((await router.becomes('master'))[0]).not.toHaveProperty('yangway-vrrp:fault');
    await router.configure(unicast('192.0.2.255', '192.0.2.1'));
    expect(await router.group(1)).toMatchObject({
      state: expect.stringMatching(/master$/),
      'yangway-vrrp:fault': expect.stringContaining('192.0.2.255 is a broadcast address'),
    });
  });

  it('names the member that holds a sync group back', async () => {
    const members = { ...QUICK, 'yangway-vrrp:sync-group': 'z' };
    await router.configure(group(1, [VIP], members));
    await router.becomes('master');
    const misspelt = JSON.stringify(vrrpConfig([group(2, ['192.0.2.253'], members)]));
    await router.device.merge(JSON.parse(misspelt.replace('eth0', 'eht0')));
    const cause = 'The ipv4 group 2 on eht0 cannot run, since there is no such interface';
    expect((await router.becomes('initialize'))[0]['yangway-vrrp:fault']).toBe(cause);
    await router.device.delete('ietf-interfaces:interfaces/interface=eht0');
    expect((await router.becomes('master'))[0]).not.toHaveProperty('yangway-vrrp:fault');
  });

  it.each([
    ['ipv4', '192.0.2.99', VIP, '192.0.2.77'],
    ['ipv6', 'fe80::99', LINK_LOCAL, 'fe80::77'],
  ] as const)(
    'is the %s tail of a head that sends from the virtual address',
    async (family, master, virtual, stranger) => {
      const slow = { 'advertise-interval-centi-sec': 4000, ...withBfd('multipoint', 100) };
      await router.configure(group(1, [virtual], slow));
      const wire = await tap();
      wire.send(headAdvertisement(master, [virtual]));
      await router.follows(master, family);
      const tailAfter = async (source: string) => {
        wire.send(headPacket(source));
        return (await router.group(1, family))?.['yangway-vrrp:bfd']?.multipoint?.session?.state;
      };
      expect([await tailAfter(stranger), await tailAfter(stranger)]).toEqual(['down', 'down']);
      await expect.poll(() => tailAfter(virtual), { timeout: 5000 }).toBe('up');
      await router.becomes('master', family);
    },
  );
});
