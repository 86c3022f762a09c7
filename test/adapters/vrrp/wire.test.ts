// Two agents and a host on a bridge.
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { errorOf, NCCLIENT } from '../../rig/device.js';
import { enginePid } from '../../rig/engine.js';
import { Pinger } from '../../rig/pinger.js';
import { Rig } from '../../rig/rig.js';
import { dissect } from '../../rig/tshark.js';
import {
  group,
  groupsPath,
  macOf,
  manyAddresses,
  VRRP_NEEDS,
  vrrpConfig,
  VrrpLan,
  VrrpRouter,
  withBfd,
} from '../../rig/vrrp.js';
import { Wire } from '../../rig/wire.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { program } from '../../support/needs.js';
import { arpInterface, requestFrom } from '../arp/frames.js';
import { interfaces } from '../testbed.js';
import { faultyFrame, macsNamedFor, ROUTER_SOLICITATION } from './frames.js';

const [VIP, VIP6, LINK_LOCAL] = ['192.0.2.254', '2001:db8::254', 'fe80::254'];
const [VMAC, VMAC6] = ['00:00:5e:00:01:01', '00:00:5e:00:02:01'];
const QUICK = { 'accept-mode': true, 'advertise-interval-centi-sec': 10 };
/** So slow that only BFD can explain a failover. Priority 0 starts things off. */
const SLOW = { 'accept-mode': true, 'advertise-interval-centi-sec': 4000 };

const bothFamilies = (members: object = {}) =>
  [[VIP], [VIP6, LINK_LOCAL]].map((addresses) => group(1, addresses, { ...QUICK, ...members }));

describeNeeding([...VRRP_NEEDS, NCCLIENT, program('tshark')], 'VRRP on a bridge', () => {
  const [suiteRig, rig] = [new Rig(), new Rig()];
  let lan: VrrpLan;
  let a: VrrpRouter, b: VrrpRouter;
  beforeAll(async () => {
    lan = await VrrpLan.create(suiteRig, 2);
    // As many distributions have it.
    await lan.station(1).setSysctl('ipv4/conf/all/rp_filter', 1);
    const start = (n: number) =>
      VrrpRouter.start(suiteRig, lan.station(n), 'interfaces,arp,bfd,vrrp');
    [a, b] = await Promise.all([start(1), start(2)]);
  });
  afterEach(async () => {
    await rig.close();
    await Promise.all([a.clear(), b.clear()]);
    expect(await Promise.all([traces(1), traces(2)])).toEqual([[], []]);
  });
  afterAll(() => suiteRig.close());

  /** What a station's kernel has of VRRP. */
  async function traces(n: number): Promise<string[]> {
    const script = 'ip -brief address; nft list tables';
    return (await lan.station(n).run(['sh', '-c', script])).match(/\S*vrrp\S*|\S+254\/\d+/g) ?? [];
  }

  async function tap(): Promise<Wire> {
    const wire = await Wire.open(lan.host, 'eth0');
    rig.defer(() => wire.close());
    return wire;
  }

  /** Has the host resolve an address afresh, and gives every MAC that it is told. */
  async function resolve(ip: string): Promise<string[]> {
    const wire = await Wire.open(lan.host, 'eth0');
    await Promise.all(
      [lan.host, lan.station(1), lan.station(2)].map((n) => n.ip('neigh flush all')),
    );
    await lan.host.reaches(ip === LINK_LOCAL ? `${ip}%eth0` : ip, 0.3);
    await wire.close();
    return macsNamedFor(ip, wire.frames);
  }

  const settle = (state: 'master' | 'backup', router: VrrpRouter) =>
    Promise.all([router.becomes(state), router.becomes(state, 'ipv6')]);

  it('advertises, announces and says goodbye as tshark expects', async () => {
    const wire = await tap();
    await a.configure(...bothFamilies());
    await settle('master', a);
    await a.clear();
    await wire.close();
    const fields = [
      ...['eth.src', 'ip.src', 'ipv6.src', 'ip.ttl', 'ipv6.hlim', 'vrrp.prio', 'vrrp.ipv6_addr'],
      ...['vrrp.checksum.status', 'arp.src.hw_mac', 'arp.isgratuitous', 'icmpv6.nd.na.flag'],
      ...['icmpv6.nd.na.target_address', 'icmpv6.opt.linkaddr', 'icmpv6.checksum.status'],
    ];
    const filter = 'vrrp or arp.isgratuitous or icmpv6.type == 136';
    const rows = await dissect(rig, wire.frames, { filter, fields });
    const lines = rows.map((row) => Object.values(row).filter(Boolean).join(' '));
    expect(new Set(lines)).toEqual(
      new Set([
        ...[100, 0].map((priority) => `${VMAC} 192.0.2.1 255 ${priority} 1`),
        ...[100, 0].map((priority) => `${VMAC6} fe80::1 255 ${priority} ${LINK_LOCAL},${VIP6} 1`),
        `${VMAC} ${VMAC} 1`,
        ...[VIP6, LINK_LOCAL].map((ip) => `${VMAC6} ${ip} 255 0xa0000000 ${ip} ${VMAC6} 1`),
      ]),
    );
  });

  it('has only the master answer, and only with the virtual MAC', async () => {
    await a.configure(...bothFamilies({ priority: 200 }), group(2, ['192.0.2.253'], QUICK));
    await settle('master', a);
    await b.configure(...bothFamilies({ 'advertise-interval-centi-sec': 100 }));
    await b.follows('192.0.2.1');
    for (const [ip, mac] of [
      [VIP, VMAC],
      [VIP6, VMAC6],
      [LINK_LOCAL, VMAC6],
    ] as const) {
      await expect.poll(() => resolve(ip)).toEqual([mac]);
    }
    await expect.poll(() => resolve('192.0.2.1')).toEqual([macOf(1)]);
    await expect.poll(() => lan.host.reaches(`${LINK_LOCAL}%eth0`)).toBe(true);
    await expect.poll(async () => (await traces(2)).filter((each) => /254/.test(each))).toEqual([]);
  });

  it('forwards for the virtual MAC, and takes pings only in accept-mode', async () => {
    const far = await rig.namespace();
    await rig.connect(
      {
        in: lan.station(1),
        name: 'wan0',
        addresses: ['203.0.113.1/24', '2001:db8:f::1/64', 'fe80::f/64'],
      },
      { in: far, name: 'eth0', addresses: ['203.0.113.2/24', '2001:db8:f::2/64'] },
    );
    rig.defer(() => lan.station(1).ip('link del wan0'));
    await far.ip('route add default via 203.0.113.1', 'route add default via 2001:db8:f::1');
    await lan.host.ip(
      `route add default via ${VIP}`,
      `route add default via ${LINK_LOCAL} dev eth0`,
    );
    const forwarding = { forwarding: true };
    const type = 'iana-if-type:ethernetCsmacd';
    await a.configure(...bothFamilies({ 'accept-mode': false }));
    await a.device.merge({
      'ietf-interfaces:interfaces': {
        interface: ['eth0', 'wan0'].map((name) => ({
          ...{ name, type, 'ietf-ip:ipv4': forwarding, 'ietf-ip:ipv6': forwarding },
        })),
      },
    });
    const reached = (...ips: string[]) => Promise.all(ips.map((ip) => lan.host.reaches(ip, 0.3)));
    await expect.poll(() => reached('203.0.113.2', '2001:db8:f::2')).toEqual([true, true]);
    expect(await reached(VIP, VIP6, `${LINK_LOCAL}%eth0`)).toEqual([false, false, false]);
    await a.configure(...bothFamilies());
    await expect.poll(() => reached(VIP, VIP6, `${LINK_LOCAL}%eth0`)).toEqual([true, true, true]);
  });

  it('has the master alone send Router Advertisements, which a host follows', async () => {
    const prefix = [{ 'prefix-spec': '2001:db8:a::/64', 'preferred-lifetime': 60 }];
    const content = { prefix, 'other-config-flag': true, 'link-mtu': 1400, 'dns-server': [VIP6] };
    const members = { ...QUICK, 'yangway-vrrp:router-advertisements': content };
    const wire = await tap();
    const advertisements = () =>
      wire.frames.filter(({ bytes: b }) => b[20] === 58 && b[54] === 134);
    const gateways = async () =>
      (await lan.host.show('-6 route show default proto ra')).map(({ gateway }) => gateway);
    await lan.host.run(['ip', '-6', 'route', 'flush', 'default']);
    await a.device.merge(interfaces({ 'ietf-ip:ipv6': { forwarding: true } }));
    await a.configure(group(1, [LINK_LOCAL], { ...members, priority: 200 }));
    await a.becomes('master', 'ipv6');
    await b.configure(group(1, [LINK_LOCAL], { ...members, 'advertise-interval-centi-sec': 100 }));
    await expect.poll(gateways).toEqual([LINK_LOCAL]);

    // Unsolicited, the third would come only after the poll has given up.
    const solicit = () => (wire.send(ROUTER_SOLICITATION), advertisements().length);
    await expect.poll(solicit, { interval: 250 }).toBeGreaterThan(2);
    await a.device.delete(
      `${groupsPath('ipv6')}/vrrp-instance=1/yangway-vrrp:router-advertisements`,
    );
    await expect.poll(gateways).toEqual([]);
    await lan.host.ip('address flush dev eth0 to 2001:db8:a::/64');

    const fields = [
      ...['eth.src', 'ipv6.src', 'ipv6.hlim', 'icmpv6.checksum.status', 'icmpv6.nd.ra.flag'],
      ...['icmpv6.nd.ra.router_lifetime', 'icmpv6.opt.linkaddr', 'icmpv6.opt.mtu'],
      ...['icmpv6.opt.prefix', 'icmpv6.opt.prefix.flag', 'icmpv6.opt.prefix.valid_lifetime'],
      ...['icmpv6.opt.prefix.preferred_lifetime', 'icmpv6.opt.rdnss'],
    ];
    const rows = await dissect(rig, wire.frames, { filter: 'icmpv6.type == 134', fields });
    const start = `${VMAC6} ${LINK_LOCAL} 255 1 0x40`;
    expect(new Set(rows.map((row) => Object.values(row).filter(Boolean).join(' ')))).toEqual(
      new Set([
        `${start} 1800 ${VMAC6} 1400 2001:db8:a:: 0xc0 2592000 60 ${VIP6}`,
        `${start} 0 ${VMAC6}`,
      ]),
    );
  });

  it("can use the interface's own MAC, and has hosts follow it", async () => {
    const own = { 'yangway-vrrp:use-virtual-mac': false };
    await a.configure(...bothFamilies({ ...own, priority: 200 }));
    await b.configure(...bothFamilies(own));
    for (const ip of [VIP, VIP6]) await expect.poll(() => resolve(ip)).toEqual([macOf(1)]);
    expect((await traces(1)).join()).not.toMatch(/vrrp[46]/);
    await lan.host.reaches(VIP);
    await a.clear();
    for (const ip of [VIP, VIP6]) await expect.poll(() => lan.neighbour(ip)).toBe(macOf(2));
  });

  it('gives the owner its address back, with the virtual MAC and with BFD', async () => {
    const owned = group(1, ['192.0.2.1'], { ...QUICK, ...withBfd('point-to-point', 100) });
    await b.configure(owned);
    await b.becomes('master');
    await a.configure({ ...owned, 'accept-mode': false });
    await b.follows('192.0.2.1');
    expect(await a.group(1)).toMatchObject({
      'is-owner': true,
      'yangway-vrrp:effective-priority': 255,
    });
    await expect.poll(() => resolve('192.0.2.1')).toEqual([VMAC]);
    await expect.poll(() => lan.host.reaches('192.0.2.1')).toBe(true);
    await Promise.all([a.isProtected(), b.isProtected()]);
  });

  it('does so by unicast too, in both families', async () => {
    const owned = (prefix: string, ...more: string[]) =>
      group(1, [`${prefix}1`, ...more], {
        ...{ ...QUICK, ...withBfd('point-to-point', 100, 20) },
        'yangway-vrrp:unicast': { peer: [1, 2].map((n) => ({ address: `${prefix}${n}` })) },
      });
    const groups = [owned('192.0.2.'), owned('2001:db8::', LINK_LOCAL)];
    await b.configure(...groups);
    await settle('master', b);
    await Promise.all([1, 2].map((n) => lan.station(n).ip('neigh flush all')));
    await a.configure(...groups);
    await Promise.all([b.follows('192.0.2.1'), b.follows('2001:db8::1', 'ipv6')]);
    await Promise.all([a, b].flatMap((each) => [each.isProtected(), each.isProtected('ipv6')]));
  });

  it("does not name the owner's own MAC when the owner looks for a host", async () => {
    await a.configure(group(1, ['192.0.2.1']), group(1, [LINK_LOCAL, '2001:db8::1']));
    await settle('master', a);
    const wire = await Wire.open(lan.host, 'eth0');
    await Promise.all([lan.host, lan.station(1)].map((each) => each.ip('neigh flush all')));
    for (const host of ['192.0.2.99', '2001:db8::99']) {
      await expect.poll(() => lan.station(1).reaches(host)).toBe(true);
    }
    await wire.close();
    expect(macsNamedFor('192.0.2.1', wire.frames)).toEqual([VMAC]);
    expect(macsNamedFor('2001:db8::1', wire.frames)).toEqual([VMAC6]);
  });

  it('keeps to the virtual MAC where the ARP adapter answers and announces', async () => {
    await lan.station(1).ip('address add 192.0.2.11/24 dev eth0');
    rig.defer(() => lan.station(1).ip('address del 192.0.2.11/24 dev eth0'));
    await a.configure(group(1, ['192.0.2.1', VIP], QUICK));
    await expect.poll(() => resolve(VIP)).toEqual([VMAC]);
    const wire = await tap();
    await a.device.merge(arpInterface({ 'arp-learn-disable': true, 'arp-gratuitous': true }));
    rig.defer(() => a.device.delete('ietf-arp:arp'));
    await expect.poll(() => macsNamedFor('192.0.2.11', wire.frames)).toEqual([macOf(1)]);

    // The agent answers in order, so its answer to the last shows that it has seen the others.
    const targets = [VIP, '192.0.2.1', '192.0.2.11'];
    wire.send(...targets.map((target) => requestFrom(5, target)));
    const replies = () => wire.frames.filter(({ bytes }) => bytes.readUInt16BE(20) === 2);
    await expect
      .poll(() => targets.map((ip) => macsNamedFor(ip, replies())))
      .toEqual([[VMAC], [VMAC], [macOf(1)]]);
    expect(macsNamedFor('192.0.2.1', wire.frames)).toEqual([VMAC]);
  });

  it('shows the peer table and the virtual address in state, and logs transitions', async () => {
    const members = { ...QUICK, ...withBfd('point-to-point', 200, 10), 'log-state-change': true };
    await a.configure(group(1, [VIP], { ...members, priority: 200 }));
    await b.configure(group(1, [VIP], { ...members, priority: 150 }));
    await expect
      .poll(async () => (await a.group(1))?.['yangway-vrrp:bfd']?.['point-to-point'])
      .toMatchObject({
        peer: [{ address: '192.0.2.2', priority: 150, state: expect.stringMatching(/backup$/) }],
        'critical-backup': '192.0.2.2',
        'critical-session': { peer: '192.0.2.2', state: 'up', 'detection-time': 2_000_000 },
      });
    await expect
      .poll(async () => JSON.stringify(await a.device.get('ietf-interfaces:interfaces')))
      .toContain(`{"ip":"${VIP}","prefix-length":32,"origin":"other"}`);
    await expect
      .poll(() => a.device.agent.log())
      .toMatch(/master.*has changed state|has changed state.*master/);
  });

  it('lowers the priority for a tracked interface or network, and follows its own link', async () => {
    const station = lan.station(1);
    await rig.connect({ in: station, name: 'up0' }, { in: station, name: 'up1' });
    rig.defer(() => station.ip('link del up0'));
    const up0 = { name: 'up0', type: 'iana-if-type:ethernetCsmacd', 'ietf-ip:ipv4': {} };
    await a.device.merge({ 'ietf-interfaces:interfaces': { interface: [up0] } });
    const track = {
      interfaces: { interface: [{ interface: 'up0', 'priority-decrement': 250 }] },
      networks: { network: [{ prefix: '10.1.0.0/16', 'priority-decrement': 60 }] },
    };
    await a.configure(group(1, [VIP], { ...QUICK, priority: 150, track }));
    await b.configure(group(1, [VIP], QUICK));
    const priority = async () => (await a.group(1))?.['yangway-vrrp:effective-priority'];
    for (const [command, expected, master] of [
      ['route add default dev up0', 90, b],
      ['route add 10.0.0.0/8 dev up0', 150, a],
      ['route add blackhole 10.1.0.0/16', 90, b],
      ['route del blackhole 10.1.0.0/16', 150, a],
      ['link set up1 down', 1, b],
    ] as const) {
      await station.ip(command);
      await expect.poll(priority).toBe(expected);
      await master.becomes('master');
    }
    await lan.bridge.namespace.ip('link set port1 down');
    const [down] = await b.becomes('initialize');
    expect(down?.['last-event']).toMatch(/interface-down$/);
    await lan.bridge.namespace.ip('link set port1 up');
    await b.becomes('master');
  });

  it('counts faulty packets, and sends the three notifications', async () => {
    const client = await a.device.ncclient();
    await client.subscribe();
    await a.configure(group(1, [VIP], QUICK));
    await a.becomes('master');
    const wire = await tap();
    const faults = [
      'ttl',
      'version',
      'checksum',
      'vrid',
      'length',
      'type',
      'interval',
      'addresses',
    ] as const;
    const counters = async () => (await a.device.get<{ statistics: object }>('ietf-vrrp:vrrp'))!;
    const before = (await counters()).statistics as Record<string, string>;
    wire.send(...faults.map(faultyFrame));
    await expect
      .poll(async () => (await a.group(1))?.statistics)
      .toMatchObject({
        ...{ 'packet-length-errors': '1', 'invalid-type-pkts-rcvd': '1', 'interval-errors': '1' },
        ...{ 'address-list-errors': '1', 'advertisement-rcvd': '2', 'master-transitions': 1 },
      });
    const names = ['ip-ttl-errors', 'version-errors', 'checksum-errors', 'vrid-errors'];
    expect(await counters()).toMatchObject({
      ...{ 'virtual-routers': 1, interfaces: 1 },
      statistics: Object.fromEntries(names.map((name) => [name, `${Number(before[name]) + 1}`])),
    });
    for (const pattern of [
      /<vrrp-new-master-event.*192\.0\.2\.1<.*no-response/s,
      /<vrrp-protocol-error-event.*checksum-error/s,
      /<vrrp-virtual-router-error-event.*eth0.*<vrid>1<.*packet-length-error/s,
    ]) {
      await expect.poll(() => client.notifications).toContainEqual(expect.stringMatching(pattern));
    }
    await client.close();
    const { text } = await a.device.curl('GET', '../metrics');
    expect(text).toContain('yangway_vrrp_groups{state="master"} 1\n');
  });

  it('refuses what could never work', async () => {
    for (const [message, ...groups] of [
      ['224.0.0.1 cannot be a virtual address', group(1, ['224.0.0.1'])],
      ['needs a link-local virtual address', group(1, [VIP6])],
      ['without a zone', group(1, ['fe80::1%eth0'])],
      ['is also an address of group 1 on eth0', group(1, [VIP]), group(2, [VIP])],
      ['Intervals are in microseconds', group(1, [VIP], withBfd('point-to-point', 0.02))],
    ] as const) {
      const refusal = errorOf(await a.device.tryMerge(vrrpConfig(groups)));
      expect(refusal['error-message']).toContain(message);
    }
  });

  it('undoes a commit whose new group the kernel refuses', async () => {
    const station = lan.station(1);
    await station.ip('link add br0 type bridge', 'link add tap0 master br0 type veth peer tap1');
    rig.defer(() => station.ip('link del tap0', 'link del br0'));
    const vrrp = { 'ietf-vrrp:vrrp': { 'vrrp-instance': [group(1, [VIP], QUICK)] } };
    const entries = ['eth0', 'tap0'].map((name) => ({ name, 'ietf-ip:ipv4': vrrp }));
    expect(errorOf(await a.device.tryMerge(interfaces(...entries)))).toMatchObject({
      'error-path': expect.stringMatching(/name='tap0'.*vrid='1'/),
      'error-message': expect.stringContaining('Cannot create the macvlan link'),
    });
    expect(await traces(1)).toEqual([]);
  });

  it('repairs a deleted macvlan and a flushed ruleset', async () => {
    await a.configure(group(1, [VIP], QUICK));
    await a.becomes('master');
    const before = await traces(1);
    await lan.station(1).ip(`link del ${before[0]?.split('@')[0]}`);
    await lan.station(1).nft('flush ruleset');
    await expect.poll(async () => (await traces(1)).sort()).toEqual(before.sort());
    await expect.poll(() => resolve(VIP)).toEqual([VMAC]);
  });

  it.each(['point-to-point', 'multipoint'] as const)('fails over by %s BFD', async (kind) => {
    const bfd = withBfd(kind, 100, 5);
    await a.configure(...bothFamilies({ ...bfd, priority: 200 }));
    await settle('master', a);
    await b.configure(...bothFamilies({ ...bfd, ...SLOW }));
    await a.configure(...bothFamilies(SLOW));
    await Promise.all([b.isProtected(), b.isProtected('ipv6')]);
    rig.defer(await lan.cut(1));
    await settle('master', b);
    for (const ip of [VIP, VIP6]) await expect.poll(() => lan.host.reaches(ip)).toBe(true);
  });

  it('fails 255 groups over together, and changes one without disturbing the rest', async () => {
    const addresses = manyAddresses(255);
    // No session may fail before the cut, and a busy machine can be silent for seconds.
    const groups = (members: object) =>
      addresses.map((ip, index) =>
        group(index + 1, [ip], { ...withBfd('point-to-point', 200, 25), ...members }),
      );
    await lan.host.ip('route add 198.51.100.0/24 dev eth0');
    await a.configure(...groups({ ...QUICK, priority: 200 }));
    await a.becomes('master');
    await a.configure(...groups(SLOW));
    await b.configure(...groups(SLOW));
    await a.configure(...groups({ priority: 201 }));
    await b.isProtected();

    await a.device.delete(`${groupsPath()}/vrrp-instance=255`);
    await a.configure(
      groups({ ...QUICK, priority: 200, 'yangway-vrrp:use-virtual-mac': false })[254]!,
    );
    const transitions = async (router: VrrpRouter) =>
      new Set(
        (await router.groups()).slice(0, 254).map((g) => g.statistics?.['master-transitions']),
      );
    expect([await transitions(a), await transitions(b)]).toEqual([new Set([1]), new Set([0])]);

    rig.defer(await lan.cut(1));
    await b.becomes('master');
    const pinger = new Pinger(lan.host, addresses, 2);
    rig.defer(() => pinger.stop());
    expect(await pinger.outages()).toHaveLength(255);
  });

  it('replaces an engine that is killed, and what it left', async () => {
    await a.configure(group(1, [VIP], QUICK));
    await a.becomes('master');
    const links = async () =>
      (await lan.station(1).show('link show type macvlan')).flatMap((l) => l.ifindex ?? []);
    const [old] = await links();
    process.kill(enginePid(a.device.agent.pid)!, 'SIGKILL');
    await expect.poll(links).toEqual([expect.toSatisfy((index) => index !== old)]);
    await expect.poll(() => resolve(VIP)).toEqual([VMAC]);
  });

  it('hands over, and leaves nothing, when the agent is killed', async () => {
    await a.configure(...bothFamilies({ priority: 200 }));
    await settle('master', a);
    await b.configure(...bothFamilies({ 'advertise-interval-centi-sec': 100 }));
    await b.follows('192.0.2.1');
    await a.device.agent.kill('SIGKILL');
    await expect.poll(() => traces(1)).toEqual([]);
    const [state] = await b.becomes('master');
    expect(state?.statistics?.['priority-zero-pkts-rcvd']).toBe('1');
    await a.device.agent.start();
    await settle('master', a);
  });

  it('answers nothing once agent and engine are both killed, and a restart clears up', async () => {
    const { agent } = a.device;
    await a.configure(...bothFamilies());
    await expect.poll(() => resolve(VIP)).toEqual([VMAC]);
    await settle('master', a);
    const engine = enginePid(agent.pid)!;
    process.kill(engine, 'SIGSTOP');
    await agent.kill('SIGKILL');
    process.kill(engine, 'SIGKILL');
    await expect.poll(async () => (await traces(1)).join()).not.toContain('alive');
    expect([await resolve(VIP), await resolve(VIP6)]).toEqual([[], []]);
    await expect.poll(async () => (await traces(1)).join()).not.toContain('254');

    await agent.start({ args: ['--adapters', 'none'] });
    await a.clear();
    await agent.kill('SIGTERM');
    expect(await traces(1)).not.toEqual([]);
    await agent.start({ args: ['--adapters', 'vrrp'] });
    await expect.poll(() => traces(1)).toEqual([]);
  });
});
