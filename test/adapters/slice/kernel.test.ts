// iproute2 is the witness of what the adapter installs, and makes the far end of a tunnel.
import { afterAll, beforeAll, beforeEach, expect, it } from 'vitest';
import { Device, errorOf } from '../../rig/device.js';
import { whileStopped } from '../../rig/engine.js';
import type { Namespace } from '../../rig/namespace.js';
import { Rig } from '../../rig/rig.js';
import { exampleFor, SLICE_NEEDS, SLICES, slices, sliceState } from '../../rig/slice.js';
import { waitFor } from '../../rig/wait.js';
import { describeNeeding } from '../../support/describe-needing.js';

describeNeeding(SLICE_NEEDS, 'slices in the kernel', () => {
  const rig = new Rig();
  let device: Device;
  let west: Namespace;
  let east: Namespace;

  const run = (command: string) => west.run(command.split(' '));
  const classes = () => run('tc class show dev core0');
  const indexOf = async (link: string) => (await west.show(`link show ${link}`))[0]?.ifindex;
  const change = (slice: object) => slices({ slice: [slice] });
  const refusalOf = async (data: object) => errorOf(await device.tryMerge(data))['error-message'];
  const third = (endpoint: object, vni = 300) =>
    change({
      name: 'third',
      vni,
      'guaranteed-bandwidth': 100,
      endpoint: [
        { device: 'west', ...endpoint },
        { device: 'east', interface: 'port3' },
      ],
    });
  const HOST = { ip: '10.3.0.1', 'prefix-length': 24 };

  beforeAll(async () => {
    [west, east] = await Promise.all([rig.namespace(), rig.namespace()]);
    const core = (n: number) => [`192.0.2.${n}/24`, `2001:db8::${n}/64`];
    [device] = await Promise.all([
      Device.start(rig, west, 'slice'),
      rig.connect(
        { in: west, name: 'core0', addresses: core(1) },
        { in: east, name: 'core0', addresses: core(2) },
      ),
      rig.connect({ in: west, name: 'port1' }, { in: east, name: 'host1' }),
      rig.connect(
        { in: west, name: 'mgmt0', addresses: ['10.9.0.1/24'] },
        { in: east, name: 'm0' },
      ),
    ]);
  });
  beforeEach(async () => {
    await device.curl('DELETE', `data/${SLICES}`);
    await device.merge(exampleFor('west'));
  });
  afterAll(() => rig.close());

  it('expands the service, and reports what it became', async () => {
    const shown = await classes();
    expect(shown).toMatch(/7977:11 root .*rate 2Mbit ceil 2Mbit/);
    expect(shown).toMatch(/7977:1 root .*rate 3Mbit ceil 3Mbit/);
    expect(shown).toMatch(/7977:10 parent 7977:1 .*rate 1Mbit ceil 5Mbit/);
    expect(await run('ip -d link show slice100')).toMatch(
      /vxlan id 100 local 192.0.2.1 dev core0 .*dstport 4789/,
    );
    expect(await sliceState(device, 'emergency')).toMatchObject({
      'oper-status': 'up',
      expansion: { link: 'slice100', mtu: 1450, 'traffic-class': '7977:11', remote: ['192.0.2.2'] },
    });
    expect(await device.get(`${SLICES}/booking`)).toEqual({ guaranteed: 3000, available: 1744 });
    const { text } = await device.curl('GET', '../metrics');
    expect(text).toContain('yangway_slice_discards_total{slice="emergency"} 0');
  });

  it('lets soft slices borrow on equal terms, each up to its maximum', async () => {
    // HTB lends to the classes of one priority in turn, a quantum each (tc-htb(8)).
    async function terms(id: string) {
      const shown = await run(`tc -d class show dev core0 classid ${id}`);
      return /parent (\S+) .*prio (\d+) quantum (\d+) rate (\S+) .*?ceil (\S+)/
        .exec(shown)
        ?.slice(1);
    }
    const limit = (kbits: number) =>
      device.merge(change({ name: 'third', 'maximum-bandwidth': kbits }));
    await device.merge(third(HOST));
    await limit(700);
    expect(await terms('7977:10')).toEqual(['7977:1', '0', '1600', '1Mbit', '5Mbit']);
    expect(await terms('7977:12')).toEqual(['7977:1', '0', '1600', '100Kbit', '700Kbit']);
    await limit(9000);
    expect((await terms('7977:12'))?.at(-1)).toBe('5Mbit');
  });

  it('books to the last kbit/s, on every device, and refuses what cannot work', async () => {
    await device.merge(change({ name: 'emergency', 'guaranteed-bandwidth': 3744 }));
    const before = await classes();
    const eastWith = (members: object) => slices({ device: [{ name: 'east', ...members }] });
    expect(await refusalOf(third(HOST))).toContain('is overbooked by 100 kbit/s');
    expect(await refusalOf(eastWith({ capacity: 4999 }))).toContain('east is overbooked by 1 ');
    expect(await refusalOf(eastWith({ address: '2001:db8::2' }))).toContain('both IPv4 and IPv6');
    expect(await refusalOf(eastWith({ address: '224.0.0.1' }))).toContain('cannot end at');
    expect(await refusalOf(change({ name: 'broadband', 'maximum-bandwidth': 999 }))).toContain(
      'less than the guaranteed',
    );
    expect(await classes()).toBe(before);
  });

  it('takes over nothing that is in use', async () => {
    expect(await refusalOf(third({ interface: 'core0' }))).toContain('core0 is the underlay');
    expect(await refusalOf(third({ interface: 'port1' }))).toContain('the port of emergency');
    expect(await refusalOf(third({ interface: 'mgmt0' }))).toContain('has the address 10.9.0.1');
    await west.ip('link add name slice7 type bridge');
    expect(await refusalOf(third(HOST, 7))).toContain('already a link named slice7');
    await run('tc qdisc add dev mgmt0 root handle 5: pfifo');
    expect(await refusalOf(slices({ device: [{ name: 'west', underlay: 'mgmt0' }] }))).toContain(
      'already has a root qdisc (pfifo)',
    );
  });

  it('undoes a commit that the kernel refuses', async () => {
    await west.ip('link add name theirs type vxlan id 8 dstport 4789');
    const before = await classes();
    expect(await refusalOf(third(HOST, 8))).toContain('Cannot create the vxlan link slice8');
    expect(await classes()).toBe(before);
    await west.ip('link del theirs');
  });

  it('changes isolation, rates and endpoints without making a link anew', async () => {
    const before = await indexOf('slice200');
    const north = { name: 'north', address: '192.0.2.3', underlay: 'eth0', capacity: 50_000_000 };
    const endpoint = [{ device: 'north', interface: 'eth1' }];
    await device.merge(
      slices({
        device: [north, { name: 'west', capacity: 100_000_000 }],
        slice: [{ name: 'broadband', isolation: 'hard', endpoint }],
      }),
    );
    expect(await classes()).toMatch(/7977:10 root .*rate 1Mbit ceil 1Mbit/);
    expect(await classes()).toMatch(/7977:1 root .*rate 99997Mbit/);
    await device.delete(`${SLICES}/slice=broadband/endpoint=east`);
    expect((await run('bridge fdb show dev slice200')).match(/dst \S+/g)).toEqual([
      'dst 192.0.2.3',
    ]);
    expect(await indexOf('slice200')).toBe(before);
  });

  it('speaks to a plain VXLAN link over IPv6, on another port, in its own class', async () => {
    await east.ip(
      'link add name far up type vxlan id 300 local 2001:db8::2 remote 2001:db8::1 dstport 8472',
      'address add 10.3.0.2/24 dev far',
    );
    const moved = ['west', 'east'].map((name, n) => ({ name, address: `2001:db8::${n + 1}` }));
    await device.merge(slices({ 'udp-port': 8472, device: moved }));
    await device.merge(third(HOST));
    await west.ip('neigh flush dev core0');
    await waitFor('the far end', () => west.reaches('10.3.0.2'));
    const { expansion, statistics } = await sliceState(device, 'third');
    expect(expansion?.mtu).toBe(1430);
    expect(Number(statistics?.['out-packets'])).toBeGreaterThanOrEqual(2);
    expect(await run('tc -s class show dev core0 classid 7977:3')).toMatch(/Sent [1-9]/);
  });

  it('waits for a port, and mends what is removed, while the agent stands still', async () => {
    expect(await sliceState(device, 'broadband')).toMatchObject({
      'oper-status': 'down',
      fault: 'There is no link port2.',
    });
    await whileStopped(device.agent.pid, async () => {
      await rig.connect({ in: west, name: 'port2' }, { in: east, name: 'host2' });
      await run('tc qdisc del dev core0 root');
      await west.ip('link del slice200');
      await waitFor('the repair', async () => {
        const redirect = await run('tc filter show dev port2 ingress');
        return redirect.includes('Redirect to device slice200') && /7977:10/.test(await classes());
      });
    });
    expect(await sliceState(device, 'broadband')).toMatchObject({ 'oper-status': 'up' });
    expect(await run('ip link show port2')).toContain('PROMISC');
    await device.delete(`${SLICES}/slice=broadband`);
    expect(await run('ip link show port2')).not.toContain('PROMISC');
  });

  it('installs nothing at start that a commit would have refused', async () => {
    const before = await classes();
    await device.agent.restart({ args: ['--adapters', 'none'] });
    await device.merge(third({ interface: 'mgmt0' }));
    await device.agent.restart({ args: ['--adapters', 'slice'] });
    expect(await run('tc filter show dev mgmt0 ingress')).toBe('');
    expect(await classes()).toBe(before);
  });

  it('adopts its slices after kill -9, and can still remove them', async () => {
    const before = await indexOf('slice100');
    await device.agent.kill('SIGKILL');
    await device.agent.start();
    expect(await sliceState(device, 'emergency')).toMatchObject({ 'oper-status': 'up' });
    expect(await indexOf('slice100')).toBe(before);
    await device.delete(SLICES);
    expect(await west.ip('link show type vxlan')).toBe('');
    expect(await run('tc qdisc show')).not.toMatch(/htb|ingress/);
  });
});
