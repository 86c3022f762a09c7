import { expect, it } from 'vitest';
import { DEVICE_NEEDS, errorOf } from '../../rig/device.js';
import { whileStopped } from '../../rig/engine.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { projectText } from '../../support/manual.js';
import { ETH0, interfaces, PEER_MAC, Testbed } from '../testbed.js';

const address = (ip: string, length: number) => ({ ip, 'prefix-length': length });
const IPV4 = { address: [address('192.0.2.1', 24)] };
const IPV6 = { address: [address('2001:db8::1', 64)], 'dup-addr-detect-transmits': 0 };
const NEIGHBOR = [{ ip: '192.0.2.2', 'link-layer-address': PEER_MAC }];

describeNeeding(DEVICE_NEEDS, 'configuring interfaces', () => {
  const bed = new Testbed({ down: true });

  /** What ip(8) and the sysctls say of a link, less what the kernel adds by itself. */
  async function kernel(name = 'eth0') {
    type Shown = { flags: string[]; mtu: number; ifalias?: string; addr_info: AddressInfo[] };
    type AddressInfo = { local: string; prefixlen: number };
    const [link] = await bed.router.show<Shown>(`address show dev ${name}`);
    const [{ ifalias } = {}] = await bed.router.show<Partial<Shown>>(`link show dev ${name}`);
    const grep = `cd /proc/sys/net; grep -s . ipv?/conf/${name}/*; true`;
    return {
      up: link!.flags.includes('UP'),
      mtu: link!.mtu,
      alias: ifalias,
      addresses: link!.addr_info
        .map(({ local, prefixlen }) => `${local}/${prefixlen}`)
        .filter((text) => !text.startsWith('fe80'))
        .sort(),
      neighbours: (await bed.neighbours(name)).filter((line) => line.includes('PERMANENT')),
      sysctls: await bed.router.run(['sh', '-c', grep]),
    };
  }

  it('carries out the example, and puts everything back when it is removed', async () => {
    await bed.plug({ name: 'lan0', down: true });
    const [before, other] = [await kernel('lan0'), await kernel('eth0')];
    await bed.device.merge(JSON.parse(projectText('examples/interfaces.json')));
    expect(await kernel('lan0')).toMatchObject({
      up: true,
      mtu: 1400,
      alias: 'To the office switch',
      addresses: ['192.0.2.1/24', '2001:db8::1/64'],
      neighbours: ['192.0.2.7 lladdr 00:00:5e:00:53:07 PERMANENT proto 121'],
    });
    expect(await kernel('eth0')).toEqual(other);
    await bed.device.delete('ietf-interfaces:interfaces');
    expect(await kernel('lan0')).toEqual(before);
  });

  it('restores what was there before, also after a crash', async () => {
    await bed.router.ip(
      'link set eth0 up mtu 1450 alias theirs',
      'address add 192.0.2.1/25 dev eth0',
      'address add 198.51.100.1/24 dev eth0',
      'neigh add 192.0.2.2 lladdr 02:00:00:00:00:99 dev eth0',
    );
    await bed.router.setSysctl('ipv4/conf/eth0/forwarding', 1);
    await bed.router.setSysctl('ipv6/conf/eth0/dad_transmits', 4);
    const before = await kernel();
    const ipv4 = { mtu: 9000, address: [...IPV4.address, address('198.51.100.1', 24)] };
    await bed.device.merge(
      interfaces({
        description: 'ours',
        'ietf-ip:ipv4': { ...ipv4, neighbor: NEIGHBOR },
        'ietf-ip:ipv6': { ...IPV6, mtu: 2000 },
      }),
    );
    expect(await kernel()).toMatchObject({
      mtu: 9000,
      addresses: ['192.0.2.1/24', '198.51.100.1/24', '2001:db8::1/64'],
      neighbours: [expect.stringContaining(PEER_MAC)],
    });
    await bed.device.agent.kill('SIGKILL');
    await bed.device.agent.start();
    await bed.device.delete(ETH0);
    expect(await kernel()).toEqual(before);
  });

  it('catches up with what was removed while the adapter was off', async () => {
    const before = await kernel();
    await bed.device.merge(interfaces({ 'ietf-ip:ipv4': { ...IPV4, neighbor: NEIGHBOR } }));
    await bed.device.agent.restart({ args: [] });
    await bed.device.delete(ETH0);
    expect((await kernel()).addresses).toEqual(['192.0.2.1/24']);
    await bed.device.agent.restart({ args: ['--adapters', 'interfaces,arp'] });
    expect(await kernel()).toEqual(before);
  });

  it("spares others' addresses in the subnet of one that it removes", async () => {
    await bed.device.merge(interfaces({ 'ietf-ip:ipv4': IPV4 }));
    await bed.router.ip('address add 192.0.2.9/24 dev eth0');
    await bed.device.delete(`${ETH0}/ietf-ip:ipv4/address=192.0.2.1`);
    expect((await kernel()).addresses).toEqual(['192.0.2.9/24']);
  });

  it("repairs drift, though the agent's thread stands still", async () => {
    const ipv4 = { ...IPV4, mtu: 1400, neighbor: NEIGHBOR };
    const neighbor = [{ ip: '2001:db8::2', 'link-layer-address': PEER_MAC }];
    await bed.device.merge(
      interfaces({ 'ietf-ip:ipv4': ipv4, 'ietf-ip:ipv6': { ...IPV6, neighbor } }),
    );
    const wanted = await kernel();
    expect(wanted.neighbours).toHaveLength(2);
    await whileStopped(bed.device.agent.pid, async () => {
      for (const drift of [
        'link set eth0 down mtu 1300',
        'address flush dev eth0',
        'neigh replace 192.0.2.2 lladdr 02:00:00:00:00:99 dev eth0',
      ]) {
        await bed.router.ip(drift);
        await expect.poll(kernel).toEqual(wanted);
      }
      await bed.router.setSysctl('ipv4/conf/eth0/forwarding', 1);
      await expect
        .poll(() => bed.router.sysctl('ipv4/conf/eth0/forwarding'), { interval: 250 })
        .toBe('0');
    });
  });

  it('applies the configuration of an absent link when it appears, and follows its name', async () => {
    await bed.device.merge(
      interfaces({ name: 'late0', 'ietf-ip:ipv4': { ...IPV4, neighbor: NEIGHBOR } }),
    );
    const operational = 'ds/ietf-datastores:operational/ietf-interfaces:interfaces/interface=late0';
    expect((await bed.device.curl('GET', operational)).status).toBe(404);
    await bed.plug({ name: 'late0', down: true });
    await expect
      .poll(() => kernel('late0'))
      .toMatchObject({ up: true, addresses: ['192.0.2.1/24'], neighbours: [expect.any(String)] });
    expect((await bed.device.curl('GET', operational)).status).toBe(200);
    await bed.router.ip('link set late0 down name other0');
    await expect.poll(() => kernel('other0')).toMatchObject({ addresses: [], neighbours: [] });
  });

  it('undoes the whole commit if the kernel refuses a part', async () => {
    await bed.plug({ name: 'eth1', down: true });
    await bed.device.merge(interfaces({ 'ietf-ip:ipv4': { ...IPV4, neighbor: NEIGHBOR } }));
    const snapshot = async () => [
      await kernel('eth0'),
      await kernel('eth1'),
      await bed.device.get('ietf-interfaces:interfaces?content=config'),
    ];
    const before = await snapshot();
    const reply = await bed.device.curl(
      'PUT',
      'data/ietf-interfaces:interfaces',
      interfaces(
        { 'ietf-ip:ipv4': { mtu: 1300, address: [address('203.0.113.1', 24)] } },
        { name: 'eth1', description: 'new', 'ietf-ip:ipv6': { address: [address('ff02::7', 64)] } },
      ),
    );
    expect(errorOf(reply)).toMatchObject({
      'error-tag': 'invalid-value',
      'error-path':
        "/ietf-interfaces:interfaces/interface[name='eth1']/ietf-ip:ipv6/address[ip='ff02::7']",
      'error-message': expect.stringContaining('Cannot add the address ff02::7/64'),
    });
    await expect.poll(snapshot).toEqual(before);
  });

  it.each([
    [
      { type: 'iana-if-type:softwareLoopback' },
      'type',
      'eth0 is of type iana-if-type:ethernetCsmacd',
    ],
    [{ 'ietf-ip:ipv6': { mtu: 70_000 } }, 'ipv6/mtu', 'mtu greater than device maximum'],
    [{ 'ietf-ip:ipv4': { mtu: 1000 }, 'ietf-ip:ipv6': {} }, 'ipv4/mtu', 'IPv6 needs 1280 on eth0'],
    [
      { 'ietf-ip:ipv4': { address: [address('0.0.0.0', 8)] } },
      "'0.0.0.0']",
      'not a unicast address',
    ],
    [
      { 'ietf-ip:ipv4': { neighbor: [{ ip: '192.0.2.2', 'link-layer-address': '02:00' }] } },
      "neighbor[ip='192.0.2.2']",
      'The link-layer addresses of eth0 have 6 octets',
    ],
  ])('refuses %j', async (members, path, message) => {
    const before = await kernel();
    expect(errorOf(await bed.device.tryMerge(interfaces(members)))).toMatchObject({
      'error-tag': 'invalid-value',
      'error-path': expect.stringContaining(path),
      'error-message': expect.stringContaining(message),
    });
    expect(await kernel()).toEqual(before);
  });

  it('raises the MTU of the link for IPv6, and lowers only that of IPv6', async () => {
    const mtus = async () => [(await kernel()).mtu, await bed.router.sysctl('ipv6/conf/eth0/mtu')];
    await bed.device.merge(interfaces({ 'ietf-ip:ipv6': { mtu: 9000 } }));
    expect(await mtus()).toEqual([9000, '9000']);
    await bed.device.merge(interfaces({ 'ietf-ip:ipv6': { mtu: 1300 } }));
    expect(await mtus()).toEqual([1500, '1300']);
    await bed.device.delete(`${ETH0}/ietf-ip:ipv6/mtu`);
    expect(await mtus()).toEqual([1500, '1500']);
  });

  it('sets autoconfiguration', async () => {
    const autoconf = {
      'create-global-addresses': false,
      'create-temporary-addresses': true,
      'temporary-valid-lifetime': 7200,
      'temporary-preferred-lifetime': 3600,
    };
    await bed.device.merge(
      interfaces({ 'ietf-ip:ipv6': { autoconf, 'dup-addr-detect-transmits': 3 } }),
    );
    const names = [
      'autoconf',
      'use_tempaddr',
      'temp_valid_lft',
      'temp_prefered_lft',
      'dad_transmits',
    ];
    const values = await Promise.all(
      names.map((name) => bed.router.sysctl(`ipv6/conf/eth0/${name}`)),
    );
    expect(values).toEqual(['0', '2', '7200', '3600', '3']);
  });

  it('keeps as much of a description as the kernel holds', async () => {
    await bed.device.merge(interfaces({ description: 'é'.repeat(200) }));
    expect((await kernel()).alias).toBe('é'.repeat(127));
    expect(await bed.device.get(`${ETH0}/description`)).toBe('é'.repeat(200));
  });
});
