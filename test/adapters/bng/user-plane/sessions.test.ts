// The forwarder of sessions in this process, with the test as its control plane.
import { afterAll, beforeAll, beforeEach, expect, it } from 'vitest';
import {
  decodeFrame,
  encodeFrame,
  type Frame,
} from '../../../../adapters/bng/service-interface/frame.js';
import type { PortSpec, SessionSpec } from '../../../../adapters/bng/service-interface/messages.js';
import { Forwarder } from '../../../../adapters/bng/user-plane/sessions/forwarder.js';
import { udpPacket } from '../../../../adapters/system/linux/udp-packet.js';
import {
  ACCESS_PORT,
  AccessNetwork,
  BNG_NEEDS,
  type Host,
  sendFrames,
  userEntry,
} from '../../../rig/bng.js';
import { Device } from '../../../rig/device.js';
import { enter } from '../../../rig/enter.js';
import { Rig } from '../../../rig/rig.js';
import { connects, echoOverTcp } from '../../../rig/tcp.js';
import { describeNeeding } from '../../../support/describe-needing.js';
import { ebpf } from '../../../support/ebpf.js';
import { ROOT } from './testbed.js';

const FAMILIES = ['ipv4', 'ipv6'] as const;
const SETTINGS = { basInterfaces: [ACCESS_PORT], markedDownDscp: 8, openPorts: {} };
const PORT: PortSpec = {
  interface: ACCESS_PORT,
  vni: 1,
  gatewayMac: '02:00:00:00:aa:aa',
  isActive: true,
  limits: { port: 1000, line: 1000, host: 1000 },
};
const tagsOf = (...ids: number[]) =>
  ids.map((id, at) => ({ tpid: at < ids.length - 1 ? 0x88a8 : 0x8100, id }));

function specOf(n: number, more: Partial<SessionSpec> = {}): SessionSpec {
  const { 'mac-address': mac, ipv4, ipv6 } = userEntry(n);
  const segments = ['100.64.0.0/24', '2001:db8:a0::/48'];
  return {
    id: `${n}`.padStart(16, '0'),
    interface: ACCESS_PORT,
    mac,
    tags: [],
    ipv4,
    ipv6: [`${ipv6.address}/128`],
    segments,
    upstream: {},
    downstream: {},
    ...more,
  };
}

describeNeeding([...BNG_NEEDS, ebpf], 'sessions on a user plane', () => {
  const rig = new Rig();
  const PLAIN = specOf(2);
  const PPPOE = specOf(4, { tags: tagsOf(10), pppoe: { sessionId: 7, mtu: 1492, magic: 1 } });
  let net: AccessNetwork, ann: Host, pat: Host, forwarder: Forwarder;
  let punted: Frame[];

  const start = () =>
    (forwarder = new Forwarder(SETTINGS, (_, frame) => punted.push(decodeFrame(frame)!)));
  const countsOf = ({ id }: SessionSpec) => forwarder.commands.read([id])[0]!.counts.map(Number);
  const inject = (frames: (Frame | Buffer)[]) => sendFrames(ann.namespace, 'eth0', frames);
  const udp = (source: string, destinationPort = 9) =>
    udpPacket(
      { source, destination: '198.18.0.1', sourcePort: 68, destinationPort, ttl: 9 },
      Buffer.alloc(72),
    );
  const frameOf = ({ mac, tags }: SessionSpec, etherType: number, payload: Buffer): Frame => ({
    destination: PORT.gatewayMac,
    source: mac,
    tags,
    etherType,
    payload,
  });
  const inSession = (id: number, packet: Buffer) =>
    Buffer.concat([Buffer.of(0x11, 0, 0, id, 0, packet.length + 2, 0, 0x21), packet]);
  const discover = (n: number, ...tags: number[]) =>
    frameOf(specOf(n, { tags: tagsOf(...tags) }), 0x800, udp('0.0.0.0', 67));

  beforeAll(async () => {
    net = await AccessNetwork.create(rig);
    enter(net.router);
    await net.router.setSysctl('ipv4/conf/all/rp_filter', 1);
    [ann, pat] = await Promise.all([
      net.addHost(2),
      net.addWrappedHost(4, [10], { id: 7, peer: PORT.gatewayMac }),
    ]);
    start();
  });
  beforeEach(() => {
    punted = [];
    forwarder.commands.delete([PLAIN.id, PPPOE.id]);
    forwarder.commands.ports([PORT]);
    expect(forwarder.commands.set([PLAIN, PPPOE])).toEqual([null, null]);
  });
  afterAll(() => (forwarder.close(), rig.close()));

  it('pass only with their own address, MAC address, tags and PPPoE session, and whole', async () => {
    const [own, others] = [udp(pat.ipv4), udp(ann.ipv4)];
    const right = frameOf(PPPOE, 0x8864, inSession(7, own));
    const whole = encodeFrame(right);
    await inject([
      { ...right, payload: inSession(7, others) },
      { ...right, payload: inSession(8, own) },
      { ...right, source: PLAIN.mac },
      ...[[], [11], [10, 10]].map((ids) => ({ ...right, tags: tagsOf(...ids) })),
      frameOf(PPPOE, 0x800, own),
      { ...frameOf(PLAIN, 0x800, others), tags: PPPOE.tags },
      ...Array.from({ length: whole.length - 14 }, (_, n) => whole.subarray(0, 14 + n)),
      right,
    ]);
    await expect.poll(() => countsOf(PPPOE).slice(0, 2)).toEqual([1, 100]);
    expect(countsOf(PLAIN)[0]).toBe(0);
  });

  it.each([
    ['host', () => discover(20, 30), discover(21, 30)],
    ['line', (n: number) => discover(20 + n, 31), discover(19, 32)],
  ])("limit a %s's sign-on frames, at no cost to another", async (scope, flood, other) => {
    forwarder.commands.ports([{ ...PORT, limits: { ...PORT.limits, [scope]: 1 } }]);
    const limited = () => forwarder.ports.statuses()[0]!.limited;
    const [before, startedAt] = [limited(), performance.now()];
    await inject([...Array.from({ length: 70 }, (_, n) => flood(n)), other]);
    await expect.poll(() => punted.find(({ source }) => source === other.source)).toEqual(other);
    const passed = punted.filter(({ etherType }) => etherType === 0x800).length - 1;
    expect(passed).toBeLessThanOrEqual(1 + (performance.now() - startedAt) / 1000);
    expect(limited() - before).toBeGreaterThanOrEqual(70 - passed);
  });

  it("limit a port's sign-on frames", async () => {
    forwarder.commands.ports([{ ...PORT, limits: { ...PORT.limits, port: 5 } }]);
    const [before, startedAt] = [forwarder.ports.statuses()[0]!.limited, performance.now()];
    await inject(Array.from({ length: 70 }, (_, n) => discover(20 + n, 100 + n)));
    const passed = 70 - (forwarder.ports.statuses()[0]!.limited - before);
    expect(passed).toBeLessThanOrEqual(5 + (performance.now() - startedAt) / 200);
  });

  it.each([
    ['ipv4', 'up'],
    ['ipv6', 'down'],
  ] as const)(
    'are marked down above the CIR, and dropped above the PIR: %s %s',
    async (family, direction) => {
      forwarder.commands.set([
        { ...PPPOE, [`${direction}stream`]: { pir: 16, pbs: 50_000, cir: 16, cbs: 20_000 } },
      ]);
      const { bytes, seconds, byDscp } = await net.measure(pat, {
        family,
        direction,
        packets: 100,
        dscp: 10,
      });
      expect(bytes).toBeGreaterThanOrEqual(50_000);
      expect(bytes).toBeLessThanOrEqual(52_000 + 2000 * seconds);
      expect(byDscp[10]).toBeGreaterThanOrEqual(20);
      expect(byDscp[8]).toBeGreaterThan(0);
      expect(countsOf(PPPOE)[direction === 'up' ? 1 : 3]).toBe(bytes);
    },
  );

  it.each(FAMILIES)(
    'keep TCP within PPPoE, and tell a sender of larger packets: %s',
    async (family) => {
      const segment = 1492 - (family === 'ipv4' ? 52 : 72);
      expect(await echoOverTcp(pat.namespace, net.core, net.server[family], 100_000)).toEqual({
        received: 100_000,
        segment,
      });
      const ping = net.core.spawn([
        'ping',
        '-c1',
        '-W20',
        '-Mdo',
        `-s${family === 'ipv4' ? 1472 : 1452}`,
        pat[family],
      ]);
      await ping.exited;
      expect(ping.stdout).toMatch(/mtu ?= ?1492/);
    },
  );

  it('count merged packets as those that they were', async () => {
    await echoOverTcp(ann.namespace, net.core, net.server.ipv4, 1_000_000);
    const [upPackets, upBytes, downPackets, downBytes] = countsOf(PLAIN);
    // Each has 52 octets of headers.
    for (const [packets, bytes] of [
      [upPackets!, upBytes!],
      [downPackets!, downBytes!],
    ]) {
      expect(packets).toBeGreaterThan(1_000_000 / 1448);
      expect(bytes! - 52 * packets!).toBeGreaterThanOrEqual(1_000_000);
    }
  });

  it('are forwarded and counted while no process runs, and get their rules back', async () => {
    const { epoch } = forwarder.commands.read([PLAIN.id])[0]!;
    forwarder.close();
    expect((await net.measure(ann, { packets: 3 })).packets).toBe(3);
    start();
    expect(forwarder.commands.close([PLAIN.id])).toMatchObject([
      { epoch, counts: { 0: '3', 1: '3000' } },
    ]);
    expect((await net.measure(ann, { direction: 'down', packets: 3 })).packets).toBe(0);
    await net.router.nft('flush ruleset');
    forwarder.datapath.audit();
    expect(await net.router.run(['nft', 'list', 'ruleset'])).toContain('maxseg');
  });

  it('are not served by a standby, or without an uplink that forwards', async () => {
    forwarder.commands.ports([{ ...PORT, isActive: false }]);
    expect(await net.router.ip('route show proto 134')).toBe('');
    await inject([frameOf(PLAIN, 0x800, udp(ann.ipv4))]);
    expect(countsOf(PLAIN)[0]).toBe(0);
    await net.router.ip('link set uplink0 down');
    forwarder.refresh();
    expect(forwarder.ports.statuses()).toMatchObject([{ fault: 'No uplink is up: uplink0.' }]);
    await net.router.ip('link set uplink0 up', `address add ${net.uplink.ipv6}/64 dev uplink0`);
    await expect
      .poll(() => (forwarder.refresh(), forwarder.ports.statuses()[0]!.fault))
      .toBeUndefined();
  });

  it('share their port with static users, and reach no more of the user plane', async () => {
    const [device, bob, tom] = await Promise.all([
      Device.start(rig, net.router, 'bng-user-plane', { args: ['--listen', '0.0.0.0'] }),
      net.addHost(3),
      net.addWrappedHost(5, [10]),
    ]);
    await device.merge({
      [ROOT]: {
        interface: [{ name: ACCESS_PORT, 'bas-enable': true }],
        user: [bob.user, tom.user],
      },
    });
    for (const host of [ann, pat, bob, tom])
      for (const family of FAMILIES)
        expect(await net.passes(host, family, { seconds: 20 }), `${host[family]}`).toBe(true);
    expect(await connects(ann.namespace, '100.64.0.1', device.agent.netconfPort, 0.3)).toBe(false);
    await device.delete(ROOT);
  });

  it('leave nothing behind', async () => {
    forwarder.remove();
    expect(await net.router.ip('link show')).not.toMatch(/bng-|PROMISC/);
    expect(await net.router.run(['nft', 'list', 'ruleset'])).toBe('');
    start();
  });
});
