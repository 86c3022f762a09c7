import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { BFD_PATH, bfdConfig, bfdSessions, bfdStates } from '../../../rig/bfd.js';
import { Device, DEVICE_NEEDS, interfacesConfig } from '../../../rig/device.js';
import type { Namespace } from '../../../rig/namespace.js';
import { Rig } from '../../../rig/rig.js';
import { describeNeeding } from '../../../support/describe-needing.js';
import { ebpf } from '../../../support/ebpf.js';
import { program } from '../../../support/needs.js';

const NEEDS = [...DEVICE_NEEDS, ebpf, program('setpriv', 'util-linux'), program('nft', 'nftables')];
const WITHOUT_BPF = ['setpriv', '--bounding-set=-bpf,-sys_admin', '--inh-caps=-bpf,-sys_admin'];
/** More than have a port of their own. */
const COUNT = 140;

describeNeeding(NEEDS, 'BFD with eBPF at one end', () => {
  const rig = new Rig();
  let near: Namespace, far: Namespace, a: Device, b: Device;
  const addresses = (end: number) =>
    Array.from({ length: COUNT }, (_, n) => `10.0.${end}.${n + 1}`);
  const config = (end: number, interval: number) =>
    bfdConfig({
      sessions: addresses(end).map((source, n) => ({
        ...{ interface: 'eth0', 'source-addr': source, 'dest-addr': addresses(3 - end)[n] },
        ...{ 'min-interval': interval, 'local-multiplier': 20 },
      })),
    });
  const states = async (device: Device) => new Set(Object.values(await bfdStates(device)));
  const overload = () => a.get(`${BFD_PATH}/yangway-bfd:overload`);
  const last = async () => (await bfdSessions(a))[addresses(2)[COUNT - 1]];

  beforeAll(async () => {
    [near, far] = await Promise.all([rig.namespace(), rig.namespace()]);
    const port = (namespace: Namespace, end: number) => ({
      ...{ in: namespace, name: 'eth0' },
      addresses: addresses(end).map((address) => `${address}/16`),
    });
    await rig.connect(port(near, 1), port(far, 2));
    const plain = { prefix: [...far.prefix, ...WITHOUT_BPF], run: far.run.bind(far) } as Namespace;
    [a, b] = await Promise.all([Device.start(rig, near, 'bfd'), Device.start(rig, plain, 'bfd')]);
    await a.merge({ ...interfacesConfig('eth0'), ...config(1, 100_000) });
    await b.merge({ ...interfacesConfig('eth0'), ...config(2, 100_000) });
  });
  afterAll(() => rig.close());

  it('counts the packets that the kernel absorbs', async () => {
    await expect.poll(() => states(a)).toEqual(new Set(['up']));
    const dropped = async () =>
      Number(
        / d(\d+)\)/.exec((await near.run(['ss', '-Huam', 'sport = 3784'])).replace(/,/g, ' '))?.[1],
      );
    const counts = async () => {
      const statistics = (await last())['session-statistics']!;
      return [statistics['receive-packet-count'], statistics['send-packet-count']].map(Number);
    };
    await expect.poll(dropped).toBeGreaterThan(5 * COUNT);
    const before = await counts();
    await expect.poll(async () => (await counts()).every((n, at) => n > before[at] + 5)).toBe(true);
    expect(a.agent.log()).not.toMatch(/reads every packet/);
    const isOpenToAll =
      readFileSync('/proc/sys/kernel/unprivileged_bpf_disabled', 'utf8').trim() === '0';
    expect(b.agent.log().includes('reads every packet')).toBe(!isOpenToAll);
    expect(await overload()).toEqual({ 'slowed-sessions': 0, episodes: 0 });
  });

  it('does not hear what the firewall drops', async () => {
    const chain = 'type filter hook input priority 0; udp dport 3784 drop;';
    await near.nft(`table ip deaf {\nchain input { ${chain} }\n}`);
    await expect.poll(() => states(a)).toEqual(new Set(['down']));
    await near.nft('delete table ip deaf');
    await expect.poll(() => states(a)).toEqual(new Set(['up']));
  });

  it('shows that it asks for less than is configured, until it can do all', async () => {
    // The peer keeps the real pace low, but could raise it at any time.
    await a.merge(config(1, 1000));
    await expect
      .poll(overload)
      .toEqual({ 'slowed-sessions': COUNT, 'slowed-to': 5000, episodes: 1 });
    await expect.poll(last).toMatchObject({ 'yangway-bfd:slowed-to': 5000 });
    expect((await a.curl('GET', '../metrics')).text).toContain(
      `yangway_bfd_slowed_sessions ${COUNT}`,
    );
    expect(a.agent.log()).toMatch(/BFD is overloaded/);
    await a.merge(config(1, 100_000));
    await expect.poll(overload).toEqual({ 'slowed-sessions': 0, episodes: 1 });
    expect(await states(b)).toEqual(new Set(['up']));
  });
});
