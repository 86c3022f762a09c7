import { afterAll, beforeAll, expect, it } from 'vitest';
import { bfdConfig, bfdSessions, bfdStates } from '../../../rig/bfd.js';
import { cut } from '../../../rig/cut.js';
import { Device, DEVICE_NEEDS, interfacesConfig } from '../../../rig/device.js';
import type { Namespace } from '../../../rig/namespace.js';
import { Rig } from '../../../rig/rig.js';
import { initiatorStates, sbfdConfig } from '../../../rig/sbfd.js';
import { Wire, WIRE_NEEDS } from '../../../rig/wire.js';
import { describeNeeding } from '../../../support/describe-needing.js';
import { program } from '../../../support/needs.js';

const NEEDS = [...DEVICE_NEEDS, ...WIRE_NEEDS, program('nft', 'nftables')];
const TIMERS = { 'desired-min-tx-interval': 50_000, 'local-multiplier': 40 };
/** Each is followed by the number of an end. */
const NETS = {
  otherLink4: '192.0.2.1',
  otherLink6: '2001:db8::1',
  gateway4: '192.0.2.2',
  gateway6: '2001:db8::2',
};
const GATEWAY_MAC = '02:00:00:00:00:99';

describeNeeding(NEEDS, 'with routes that lead elsewhere (RFC 5881 6)', () => {
  const rig = new Rig();
  let near: Namespace, far: Namespace, a: Device, b: Device;
  const nets = Object.values(NETS);
  const all = (state: string) => Object.fromEntries(nets.map((net) => [`${net}2`, state]));
  const port = (namespace: Namespace, end: number) => ({
    ...{ in: namespace, name: 'eth0', mac: `02:00:00:00:00:0${end}` },
    addresses: nets.map((net) => `${net}${end}/${net.includes(':') ? 64 : 24}`),
  });
  const sessions = (from: number, to: number) =>
    nets.map((net) => ({
      ...{ interface: 'eth0', 'source-addr': `${net}${from}`, 'dest-addr': `${net}${to}` },
      ...{ ...TIMERS, 'required-min-rx-interval': 50_000 },
      'yangway-bfd:echo': { 'required-min-rx-interval': 50_000 },
    }));

  async function connect() {
    await rig.connect(port(near, 1), port(far, 2));
    await near.ip(
      `neigh add 192.0.2.99 lladdr ${GATEWAY_MAC} dev eth0`,
      `neigh add 2001:db8::99 lladdr ${GATEWAY_MAC} dev eth0`,
      `route add ${NETS.gateway4}2 via 192.0.2.99`,
      `route add ${NETS.gateway6}2 via 2001:db8::99`,
    );
  }

  beforeAll(async () => {
    [near, far] = await Promise.all([rig.namespace(), rig.namespace()]);
    for (const namespace of [near, far]) {
      for (const link of ['all', 'default'])
        await namespace.setSysctl(`ipv4/conf/${link}/rp_filter`, 0);
    }
    await rig.connect(
      { in: near, name: 'eth1', addresses: ['198.51.100.1/24', '2001:db8:1::1/64'] },
      { in: far, name: 'eth1', addresses: ['198.51.100.2/24', '2001:db8:1::2/64'] },
    );
    await near.ip(
      `route add ${NETS.otherLink4}2 via 198.51.100.2`,
      `route add ${NETS.otherLink6}2 via 2001:db8:1::2`,
    );
    await connect();
    [a, b] = await Promise.all([
      Device.start(rig, near, 'bfd,sbfd'),
      Device.start(rig, far, 'bfd,sbfd'),
    ]);
    await Promise.all([a, b].map((each) => each.merge(interfacesConfig('eth0'))));
  });
  afterAll(() => rig.close());

  it('single-hop packets go straight to the peer, also once the link has been made anew', async () => {
    await a.merge(bfdConfig({ sessions: sessions(1, 2) }));
    await b.merge(bfdConfig({ sessions: sessions(2, 1) }));
    await expect.poll(() => bfdStates(a)).toEqual(all('up'));
    const ports = async () =>
      Object.values(await bfdSessions(a)).map((each) => each['source-port']);
    const before = await ports();
    await near.ip('link delete eth0');
    await expect.poll(async () => new Set(Object.values(await bfdStates(b))).size).toBe(0);
    await connect();
    const received = async () =>
      Object.values(await bfdSessions(b)).map((each) =>
        Number(each['session-statistics']?.['receive-packet-count']),
      );
    await expect.poll(received).toHaveLength(nets.length);
    const counts = await received();
    await expect
      .poll(async () => (await received()).every((n, at) => n > counts[at] + 10))
      .toBe(true);
    await expect.poll(() => bfdStates(a)).toEqual(all('up'));
    expect(await ports()).toEqual(before);
  });

  it('Echo packets go straight to the peer', async () => {
    for (const name of ['ipv4/conf/eth0/forwarding', 'ipv6/conf/all/forwarding'])
      await far.setSysctl(name, 1);
    const wire = await Wire.open(near, 'eth0');
    const echo = { 'yangway-bfd:echo': { 'desired-min-tx-interval': 50_000 } };
    await a.merge(bfdConfig({ sessions: sessions(1, 2).map((each) => ({ ...each, ...echo })) }));
    await b.merge(
      bfdConfig({ sessions: sessions(2, 1).map((each) => ({ ...each, 'local-multiplier': 41 })) }),
    );
    const modes = async () =>
      Object.values(await bfdSessions(a)).map(
        (each) => each['session-running']?.['detection-mode'],
      );
    await expect.poll(modes).toEqual(nets.map(() => 'async-with-echo'));
    await wire.close();
    const isBfd = ({ bytes }: { bytes: Buffer }) =>
      [3784, 3785].includes(bytes.readUInt16BE(bytes[12] === 0x08 ? 36 : 56));
    const targets = wire.frames
      .filter(({ bytes }) => bytes.length > 60)
      .filter(isBfd)
      .map(({ bytes }) => bytes.toString('hex', 0, 6));
    expect(new Set(targets)).toEqual(new Set([1, 2].map((end) => `02000000000${end}`)));
  });

  it('S-BFD probes keep to their interface, and a dead link shows', async () => {
    const initiator = [NETS.otherLink4, NETS.otherLink6].map((net) => ({
      ...{ name: net, interface: 'eth0', 'source-addr': `${net}1`, 'dest-addr': `${net}2` },
      ...{ 'remote-discriminator': 2, ...TIMERS },
    }));
    const both = (state: string) => ({ [NETS.otherLink4]: state, [NETS.otherLink6]: state });
    // The replies of one come by the other link, and outlast the cut.
    await far.ip(`route add ${NETS.otherLink6}1 via 2001:db8:1::1`);
    await b.merge(sbfdConfig({ reflector: { discriminator: [{ value: 2 }] } }));
    await a.merge(sbfdConfig({ initiator }));
    await expect.poll(() => initiatorStates(a)).toEqual(both('up'));
    await cut(near, 'eth0');
    await expect.poll(() => initiatorStates(a)).toEqual(both('down'));
    await expect.poll(() => bfdStates(a)).toEqual(all('down'));
  });
});
