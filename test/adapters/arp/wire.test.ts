import { beforeEach, expect, it } from 'vitest';
import { DEVICE_NEEDS, NCCLIENT } from '../../rig/device.js';
import { dissect } from '../../rig/tshark.js';
import { Wire, WIRE_NEEDS } from '../../rig/wire.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { program } from '../../support/needs.js';
import { OUR_MAC, Testbed } from '../testbed.js';
import {
  ARP_INTERFACE,
  arpInterface,
  BROADCAST,
  entryOf,
  fromRouter,
  gratuitousFrom,
  ip,
  mac,
  replyFrom,
  requestFrom,
  staticEntries,
} from './frames.js';

const needs = [...DEVICE_NEEDS, ...WIRE_NEEDS, NCCLIENT, program('tshark')];

const range = (first: number, count: number) => Array.from({ length: count }, (_, n) => first + n);

describeNeeding(needs, 'ARP on the wire', () => {
  const bed = new Testbed({ addresses: ['192.0.2.1/24'] });
  let wire: Wire;
  beforeEach(async () => {
    // Else each kernel would check on whoever it answered five seconds later, amid the counts.
    for (const side of [bed.router, bed.peer]) {
      await side.setSysctl('ipv4/neigh/eth0/delay_first_probe_time', 600);
    }
    wire = await Wire.open(bed.peer, 'eth0', 0x0806);
  });

  const configure = (leaves: object, eth0?: object) => bed.device.merge(arpInterface(leaves, eth0));
  const limit = (leaves: object) =>
    configure({ 'arp-if-limits': { 'arp-if-limit': [{ 'vlan-id': 0, ...leaves }] } });
  const sent = (operation: string) =>
    fromRouter(wire.frames).filter((f) => f.operation === operation);
  const cached = async () => (await bed.neighbours()).map((line) => line.split(' ')[0]);
  const totals = async () =>
    (await bed.device.get<Record<string, Record<string, number>[]>>(
      'ietf-arp:arp/arp-statistics',
    ))!['global-statistics']![0]!;

  /** The hosts ask for the router, and each gets its answer. Frames sent before have been handled. */
  async function ask(...hosts: number[]) {
    const earlier = sent('reply').length;
    wire.send(...hosts.map((host) => requestFrom(host)));
    const answered = () =>
      sent('reply')
        .slice(earlier)
        .map(({ targetIp }) => targetIp);
    await expect.poll(answered).toEqual(expect.arrayContaining(hosts.map(ip)));
  }

  it.each([
    [false, 2, BROADCAST],
    [true, 1, mac(5)],
    [false, 0, BROADCAST],
  ])(
    'probes an aged entry (unicast %s, %i times) and then drops it',
    async (unicast, times, to) => {
      // The kernel dates an entry that was never confirmed back by two of its 30-second lifetimes.
      await ask(5, 2);
      await configure({
        'expire-time': 60,
        'probe-interval': 1,
        'probe-times': times,
        'probe-unicast': unicast,
      });
      await expect.poll(() => bed.router.ip(`neigh show to ${ip(5)}`)).toBe('');
      const probes = () => sent('request').filter(({ targetIp }) => targetIp === ip(5));
      await expect.poll(() => probes().map((probe) => probe.to)).toEqual(Array(times).fill(to));
      await expect.poll(cached).toEqual(times > 0 ? [ip(2)] : []);
    },
  );

  it('leaves an entry alone until its time, and spaces probes by the interval', async () => {
    await bed.router.reaches(ip(2), 30);
    await ask(5);
    await configure({ 'expire-time': 60, 'probe-interval': 2, 'probe-times': 2 });
    await expect.poll(() => sent('request')).toHaveLength(3);
    const [resolution, first, second] = sent('request');
    expect([resolution, first, second].map((frame) => frame!.targetIp)).toEqual([
      ip(2),
      ip(5),
      ip(5),
    ]);
    // A lower bound, which no load can break; the kernel's own interval is a second.
    expect(second!.time - first!.time).toBeGreaterThan(1500);
  });

  it('learns nothing when told not to, and still answers', async () => {
    await configure({ 'arp-learn-disable': true });
    await bed.device.merge(staticEntries(entryOf(9)));
    wire.send(requestFrom(6, ip(77)));
    await ask(5, 9);
    expect(sent('reply').filter(({ targetIp }) => targetIp !== ip(9))).toMatchObject([
      { to: mac(5), senderMac: OUR_MAC, senderIp: ip(1), targetMac: mac(5), targetIp: ip(5) },
    ]);
    const before = await totals();
    expect(await bed.router.reaches(ip(2), 0.2)).toBe(false);
    await expect
      .poll(async () => (await totals())['drops-received'])
      .toBeGreaterThan(before['drops-received']!);
    expect(await cached()).toEqual([ip(9)]);

    await bed.device.delete(`${ARP_INTERFACE}/arp-learn-disable`);
    await ask(5);
    expect(await cached()).toContain(ip(5));
  });

  it.each([false, true])('answers as a proxy (learning disabled: %s)', async (disabled) => {
    await bed.plug({ name: 'eth1', addresses: ['198.51.100.1/24'] });
    const proxied = () => sent('reply').filter(({ senderIp }) => senderIp !== ip(1));
    await bed.router.setSysctl('ipv4/neigh/eth0/proxy_delay', 0);
    for (const [enabled, host] of [
      [false, 5],
      [true, 6],
    ] as const) {
      const leaves = { 'proxy-enable': enabled, 'arp-learn-disable': disabled };
      await configure(leaves, { 'ietf-ip:ipv4': { forwarding: true } });
      wire.send(
        ...['198.51.100.7', ip(7), '203.0.113.7'].map((target) => requestFrom(host, target)),
      );
      await ask(host);
    }
    expect(proxied()).toMatchObject([{ to: mac(6), senderMac: OUR_MAC, senderIp: '198.51.100.7' }]);
  });

  it('answers behind its gate just what the kernel answers without it', async () => {
    await bed.plug({ name: 'eth1', addresses: ['198.51.100.1/24'] });
    await bed.router.ip(
      'address add 203.0.113.1/24 dev eth0',
      'address add 203.0.113.2/32 dev eth1 scope host',
      'neigh add proxy 198.51.100.8 dev eth0',
      'neigh add proxy 198.51.100.9 dev eth1',
      `neigh add proxy ${ip(8)} dev eth0`,
      `route add ${ip(7)} dev eth1`,
    );
    await bed.router.setSysctl('ipv4/neigh/eth0/proxy_delay', 0);
    const targets = [1, 7, 8, 9].map((n) => `198.51.100.${n}`);
    targets.push('203.0.113.1', '203.0.113.2', ip(8));
    const cases: Record<string, number>[] = [
      {},
      ...[1, 2, 3].map((value) => ({ 'eth0/arp_ignore': value })),
      { 'eth0/arp_filter': 1 },
      { 'eth0/proxy_arp_pvlan': 1 },
      ...[1, 2].map((id) => ({ 'all/proxy_arp': 1, 'eth0/medium_id': 1, 'eth1/medium_id': id })),
    ];
    async function answers(isGated: boolean) {
      await configure({ 'arp-learn-disable': isGated }, { 'ietf-ip:ipv4': { forwarding: true } });
      const all: string[][] = [];
      for (const settings of cases) {
        const set = (name: string, value: number) =>
          bed.router.setSysctl(`ipv4/conf/${name}`, value);
        for (const [name, value] of Object.entries(settings)) await set(name, value);
        const earlier = sent('reply').length;
        wire.send(...targets.map((target) => requestFrom(5, target)), requestFrom(7));
        await ask(6);
        all.push(
          sent('reply')
            .slice(earlier)
            .map((reply) => `${reply.senderIp} to ${reply.targetIp}`),
        );
        for (const name of Object.keys(settings)) await set(name, 0);
      }
      return all;
    }
    const kernels = await answers(false);
    expect(kernels[0]).toContain(`198.51.100.8 to ${ip(5)}`);
    expect(await answers(true)).toEqual(kernels);
  });

  it("answers and learns while the agent's thread stands still", async () => {
    await limit({ 'limit-number': 1 });
    process.kill(bed.device.agent.pid, 'SIGSTOP');
    try {
      await ask(5, 6);
      expect(await cached()).toEqual([ip(5)]);
    } finally {
      process.kill(bed.device.agent.pid, 'SIGCONT');
    }
  });

  it('announces every address again and again, as tshark sees it', async () => {
    await bed.router.ip('address add 198.51.100.1/24 dev eth0');
    await configure({ 'arp-gratuitous': true, 'arp-gratuitous-interval': 1 });
    await expect.poll(() => wire.frames.length).toBeGreaterThanOrEqual(4);
    await bed.device.delete(`${ARP_INTERFACE}/arp-gratuitous`);
    const fields = ['eth.dst', 'arp.src.hw_mac', 'arp.src.proto_ipv4', '_ws.expert'];
    const rows = await dissect(bed.rig, wire.frames, { filter: 'arp.isannouncement', fields });
    expect(rows.slice(0, 4).map(Object.values)).toEqual(
      [ip(1), '198.51.100.1', ip(1), '198.51.100.1'].map((own) => [BROADCAST, OUR_MAC, own, '']),
    );
    expect(
      await bed.device.get('ietf-arp:arp/arp-statistics/arp-if-statistics=eth0'),
    ).toMatchObject([{ 'gratuitous-sent': wire.frames.length }]);
  });

  it('announces an address as soon as it is added', async () => {
    await configure({ 'arp-gratuitous': true, 'arp-gratuitous-interval': 3600 });
    await expect.poll(() => wire.frames.length).toBe(1);
    await bed.router.ip('address add 198.51.100.1/24 dev eth0');
    await expect.poll(() => wire.frames.length).toBe(2);
    const fields = ['arp.src.proto_ipv4'];
    const rows = await dissect(bed.rig, wire.frames, { filter: 'arp.isannouncement', fields });
    expect(rows.flatMap(Object.values)).toEqual([ip(1), '198.51.100.1']);
  });

  it('drops gratuitous ARP, and counts it', async () => {
    await bed.router.ip(`neigh add ${ip(5)} lladdr ${mac(99)} dev eth0 nud stale`);
    await configure({ 'arp-gratuitous-drop': true });
    const before = await totals();
    wire.send(gratuitousFrom(5), gratuitousFrom(5));
    await ask(6);
    expect((await bed.neighbours())[0]).toContain(mac(99));
    expect((await totals())['drops-received']).toBe(before['drops-received']! + 2);

    await bed.device.delete(`${ARP_INTERFACE}/arp-gratuitous-drop`);
    wire.send(gratuitousFrom(5));
    await expect.poll(async () => (await bed.neighbours())[0]).toContain(mac(5));
  });

  it('learns up to the limit, and raises the alarm once at the threshold', async () => {
    const client = await bed.device.ncclient();
    await client.subscribe();
    const alarms = () =>
      client.notifications.filter((xml) => xml.includes('learning-threshold-reached'));
    await bed.device.merge(staticEntries(entryOf(9)));
    await limit({ 'limit-number': 10, 'threshold-value': 75 });

    wire.send(requestFrom(3, ip(77)), replyFrom(4), gratuitousFrom(5));
    await ask(...range(100, 100));
    expect(await cached()).toEqual([...range(100, 10), 9].map(ip));
    await expect.poll(alarms).toHaveLength(1);
    expect(alarms()[0]!.replace(/>\s+</g, '><')).toContain(
      '<if-name>eth0</if-name><vlan-id>0</vlan-id><limit-number>10</limit-number>' +
        '<threshold-value>75</threshold-value><learned>8</learned>',
    );
    expect(await bed.router.reaches(ip(2), 0.2)).toBe(false);

    await client.rpc('<clear-dynamic-entries xmlns="urn:yangway:arp"/>');
    await expect.poll(() => bed.router.reaches(ip(2))).toBe(true);
    await ask(...range(200, 20));
    expect(await cached()).toEqual([2, ...range(200, 9), 9].map(ip));
    await expect.poll(alarms).toHaveLength(2);
  });

  it('keeps what it has when the limit is lowered, and learns freely without one', async () => {
    await ask(5, 6, 7);
    await limit({ 'limit-number': 2 });
    await ask(8, 5);
    expect(await cached()).toEqual([5, 6, 7].map(ip));
    await limit({ 'limit-number': 4 });
    await ask(8, 9);
    expect(await cached()).toEqual([5, 6, 7, 8].map(ip));
    await bed.device.delete(`${ARP_INTERFACE}/arp-if-limits`);
    await ask(9);
    expect(await cached()).toHaveLength(5);
  });

  it('counts each kind of packet, on a link that is not configured and in total', async () => {
    const before = await totals();
    await bed.device.merge(staticEntries(entryOf(9)));
    const unknownOperation = Buffer.from(requestFrom(5)).fill(9, 21, 22);
    wire.send(...range(10, 4).map(gratuitousFrom), replyFrom(20), unknownOperation);
    // It differs from a gratuitous request in one octet only.
    wire.send(requestFrom(5, '193.0.2.5'));
    await ask(5, 6);
    await bed.router.reaches(ip(2), 30);
    await bed.router.setSysctl('ipv4/conf/eth0/arp_notify', 1);
    await bed.router.ip(`link set eth0 address ${OUR_MAC}`);

    const expected = {
      'requests-received': 3,
      'replies-received': 2,
      'gratuitous-received': 4,
      'requests-sent': 1,
      'replies-sent': 2,
      'gratuitous-sent': 1,
    };
    expect(await bed.device.get('ietf-arp:arp/arp-statistics/arp-if-statistics=eth0')).toEqual([
      { 'if-name': 'eth0', ...expected },
    ]);
    await ask(7);
    await expect.poll(totals).toMatchObject({ 'arp-dynamic-count': 1, 'arp-static-count': 1 });
    await bed.router.ip('link del eth0');
    const after = await totals();
    const growth = (name: string) => after[name]! - before[name]!;
    expect(['total-received', 'total-sent', 'drops-received'].map(growth)).toEqual([11, 5, 0]);
  });

  it('restores what was there before, also after a crash', async () => {
    const usual = {
      'neigh/eth0/base_reachable_time_ms': 45_000,
      'neigh/eth0/ucast_solicit': 7,
      'conf/eth0/proxy_arp': 1,
    };
    for (const [name, value] of Object.entries(usual))
      await bed.router.setSysctl(`ipv4/${name}`, value);
    const sysctls = () =>
      bed.router.run(['sh', '-c', 'cd /proc/sys/net/ipv4; grep . neigh/eth0/* conf/eth0/*']);
    const before = await sysctls();
    await configure({
      'expire-time': 600,
      'probe-interval': 3,
      'arp-gratuitous-drop': true,
      'arp-learn-disable': true,
    });
    expect(await sysctls()).toMatch(
      /base_reachable_time_ms:600000\n[^]*mcast_resolicit:7\n[^]*proxy_arp:0/,
    );

    await bed.device.agent.kill('SIGKILL');
    await bed.device.agent.start();
    await ask(5);
    expect(await cached()).toEqual([]);
    await bed.device.delete(`${ARP_INTERFACE}/expire-time`);
    expect(await sysctls()).toContain('base_reachable_time_ms:45000\n');
    await bed.device.delete(ARP_INTERFACE);
    expect(await sysctls()).toBe(before);
  });

  it('applies its settings to a link that appears later', async () => {
    await bed.router.ip('link del eth0');
    await configure({ 'arp-learn-disable': true, 'arp-gratuitous-drop': true });
    const peer = await bed.plug({ mac: OUR_MAC, addresses: ['192.0.2.1/24'] });
    wire = await Wire.open(peer, 'eth0', 0x0806);
    await expect.poll(() => bed.router.sysctl('ipv4/conf/eth0/drop_gratuitous_arp')).toBe('1');
    await bed.device.get(ARP_INTERFACE);
    await ask(5);
    expect(await cached()).toEqual([]);
  });
});
