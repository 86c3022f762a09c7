import { afterAll, beforeAll, expect, it } from 'vitest';
import { Device, DEVICE_NEEDS, errorOf, interfacesConfig, NCCLIENT } from '../../rig/device.js';
import type { Namespace } from '../../rig/namespace.js';
import { pageByPage } from '../../rig/pages.js';
import { Rig } from '../../rig/rig.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { FIGURE_5, FIGURE_6, FROM_A, rowsOf } from './figures.js';

const ROUTING = 'ietf-routing:routing';
const MULTIHOMING = 'yangway-multihoming:multihoming';
const [V4, V6] = ['ietf-ipv4-unicast-routing', 'ietf-ipv6-unicast-routing'];
const INSTANCE = `${ROUTING}/control-plane-protocols/control-plane-protocol=ietf-routing:static,main`;

/** Only R7 is really there. */
const NEIGHBOURS = { R2: 2, R5: 5, R7: 7, SERb1: 11, SERb2: 12 };
const addressOf = (name: string) => `2001:db8:f::${NEIGHBOURS[name]}`;
const via = (address: string) => ({ 'next-hop-address': address });
const viaAll = (...addresses: string[]) => ({
  'next-hop-list': {
    'next-hop': addresses.map((address) => ({ index: address, ...via(address) })),
  },
});

function statics(routes: Record<string, object>, name = 'main') {
  const route = (isIpv6: boolean) =>
    Object.entries(routes)
      .filter(([prefix]) => prefix.includes(':') === isIpv6)
      .map(([prefix, hop]) => ({ 'destination-prefix': prefix, 'next-hop': hop }));
  const lists = { [`${V4}:ipv4`]: { route: route(false) }, [`${V6}:ipv6`]: { route: route(true) } };
  const instance = { type: 'ietf-routing:static', name, 'static-routes': lists };
  return { [ROUTING]: { 'control-plane-protocols': { 'control-plane-protocol': [instance] } } };
}
const scoped = (source: string, destination: string, address: string) => ({
  'source-prefix': source,
  'destination-prefix': destination,
  ...via(address),
});

describeNeeding([...DEVICE_NEEDS, NCCLIENT], 'the routing adapter', () => {
  const rig = new Rig();
  let router: Namespace, peer: Namespace, device: Device;
  const ours = async (family = '-4') =>
    (await router.show(`${family} route show table all proto 127`)).map(({ dst }) => dst);
  const activeRoute = (rib: string, input: object) =>
    device.curl('POST', `data/${ROUTING}/ribs/rib=${rib}/active-route`, {
      'ietf-routing:input': input,
    });

  beforeAll(async () => {
    [router, peer] = await Promise.all([rig.namespace(), rig.namespace()]);
    await router.setSysctl('ipv6/conf/all/forwarding', 1);
    await rig.connect(
      { in: router, name: 'eth0', addresses: ['192.0.2.1/24', '2001:db8:f::8/64'] },
      {
        in: peer,
        name: 'eth0',
        addresses: [
          '192.0.2.2/24',
          '198.51.100.1/32',
          `${addressOf('R7')}/64`,
          '2001:db8:0:5555::1/128',
        ],
      },
    );
    await router.ip(
      'route add 10.9.0.0/16 via 192.0.2.9 metric 512 proto bgp',
      'route add 172.16.0.0/12 via inet6 fe80::9 dev eth0 proto bgp',
    );
    device = await Device.start(rig, router, 'routing');
    await device.merge(interfacesConfig('eth0'));
  });
  afterAll(() => rig.close());

  it('installs every kind of next hop', async () => {
    await device.merge(
      statics({
        '198.51.100.0/24': via('192.0.2.2'),
        '10.1.0.0/16': { 'outgoing-interface': 'eth0' },
        '10.2.0.0/16': viaAll('192.0.2.2', '192.0.2.3', '172.16.0.1'),
        '10.3.0.0/16': { 'special-next-hop': 'prohibit' },
        '10.4.0.0/16': { 'special-next-hop': 'receive' },
        '10.5.0.0/16': via('172.16.0.1'),
        '2001:db8:1::/48': viaAll(addressOf('R2'), addressOf('R5')),
        '2001:db8:2::/48': { 'special-next-hop': 'receive' },
        '2001:db8:3::/48': { 'special-next-hop': 'blackhole' },
      }),
    );
    expect(await router.show('route show proto 127')).toMatchObject([
      { dst: '10.1.0.0/16', dev: 'eth0' },
      { dst: '10.2.0.0/16', nexthops: [{ gateway: '192.0.2.2' }, { gateway: '192.0.2.3' }] },
      { dst: '10.3.0.0/16', type: 'prohibit' },
      { dst: '10.4.0.0/16', type: 'local' },
      { dst: '198.51.100.0/24', gateway: '192.0.2.2' },
    ]);
    expect(await router.show('-6 route show table all proto 127')).toMatchObject([
      { nexthops: [{ gateway: addressOf('R2') }, { gateway: addressOf('R5') }] },
      { type: 'local' },
      { type: 'blackhole' },
    ]);
    expect(await router.reaches('198.51.100.1', 10)).toBe(true);
  });

  it("shows the kernel's routes in the RIBs", async () => {
    const { route } = (await device.get<{ route: object[] }>(
      `${ROUTING}/ribs/rib=ipv4-master/routes`,
    ))!;
    const entry = (prefix: string, protocol: string, hop: object) =>
      expect.objectContaining({
        [`${V4}:destination-prefix`]: prefix,
        'source-protocol': protocol,
        'next-hop': hop,
        active: [null],
      });
    const eth0 = { 'outgoing-interface': 'eth0' };
    const listed = ['192.0.2.2', '192.0.2.3'].map((ip) => ({ ...eth0, [`${V4}:address`]: ip }));
    expect(route).toEqual(
      expect.arrayContaining([
        entry('192.0.2.0/24', 'ietf-routing:direct', eth0),
        entry('10.2.0.0/16', 'ietf-routing:static', { 'next-hop-list': { 'next-hop': listed } }),
        entry('172.16.0.0/12', 'yangway-rib:external', eth0),
        entry('10.9.0.0/16', 'yangway-rib:external', {
          ...eth0,
          [`${V4}:next-hop-address`]: '192.0.2.9',
        }),
      ]),
    );
  });

  it('gives the same routes page by page', async () => {
    const rib = `${ROUTING}/ribs/rib=ipv4-master/routes/route`;
    for (const list of [rib, `${INSTANCE}/static-routes/${V4}:ipv4/route`]) {
      expect(await pageByPage(device, list, 2)).toEqual(await device.get(list));
    }
    const found = await device.get(`${rib}?where=${V4}:destination-prefix='172.16.0.0/12'`);
    expect(found).toMatchObject([{ [`${V4}:destination-prefix`]: '172.16.0.0/12' }]);
  });

  it('finds the active route, or none, in a RIB that nobody configured', async () => {
    const to = (address: string) =>
      activeRoute('ipv4-master', { [`${V4}:destination-address`]: address });
    expect((await to('10.3.2.1')).text).toMatch(/"special-next-hop":\s*"prohibit"/);
    expect(await to('10.77.0.1')).toEqual({ status: 204, text: '' });
  });

  it('holds a route back until its next hop is on a link, and repairs drift', async () => {
    const path = `ds/ietf-datastores:operational/${INSTANCE}/static-routes/${V4}:ipv4/route=10.5.0.0%2F16`;
    expect((await device.curl('GET', path)).status).toBe(404);
    await router.ip('address add 172.16.0.2/24 dev eth0', 'route del 10.1.0.0/16');
    await expect.poll(ours).toEqual(expect.arrayContaining(['10.1.0.0/16', '10.5.0.0/16']));
    expect((await device.curl('GET', path)).status).toBe(200);
  });

  it('forwards by the tables of figure 6, and shows them', async () => {
    const rows = rowsOf(FIGURE_5);
    const plain = rows.filter(({ scope }) => scope === '::/0');
    const route = rows
      .filter(({ scope }) => scope !== '::/0')
      .map((row) => scoped(row.scope, row.destination, addressOf(row.via)));
    await device.merge({
      ...statics(
        Object.fromEntries(plain.map((row) => [row.destination, via(addressOf(row.via))])),
      ),
      [MULTIHOMING]: { route },
    });
    type Table = { 'source-prefix': string; route: object[] };
    const { table } = (await device.get<{ table: Table[] }>(`${MULTIHOMING}/forwarding`))!;
    const within = (prefix: string, other: string) =>
      prefix === '::/0' ? other : prefix.replace(/\/.*/, '1');
    const expected = rowsOf(FIGURE_6);
    for (const { scope, destination, via: name } of expected) {
      expect(table.find((each) => each['source-prefix'] === scope)?.route).toContainEqual(
        expect.objectContaining({
          'destination-prefix': destination,
          'next-hop': [{ 'outgoing-interface': 'eth0', ...via(addressOf(name)) }],
        }),
      );
    }
    const lookUps = expected.map(
      ({ scope, destination }) =>
        `route get ${within(destination, '2001:db8:9::1')} from ${within(scope, '2001:db8:8::1')} iif eth0`,
    );
    const gateways = (await router.ip(...lookUps)).match(/(?<=via )\S+/g);
    expect(gateways).toEqual(expected.map((row) => addressOf(row.via)));
    // The router's own address is in neither scope, so this takes the route that Linux would hide.
    await router.run(['ping', '-n', '-c1', '-W10', '-I', '2001:db8:f::8', '2001:db8:0:5555::1']);

    const reply = await activeRoute('ipv6-master', {
      [`${V6}:destination-address`]: '2001:db8:9::1',
      'yangway-rib:source-address': '2001:db8:0:a010::31',
    });
    expect(reply.text).toContain(`"${addressOf('R7')}"`);
  });

  it("keeps another program's route usable beside a scoped one", async () => {
    await router.ip(`route add 2001:db8:4::/48 via ${addressOf('R5')}`);
    await device.merge({
      [MULTIHOMING]: { route: [scoped(FROM_A, '2001:db8:4::/48', addressOf('R2'))] },
    });
    expect(await router.ip('route get 2001:db8:4::1 from 2001:db8:8::1')).toContain(
      `via ${addressOf('R5')} `,
    );
  });

  const provider = (name: string, prefix: string) => ({ name, prefix });

  it('notifies each change in the state of an uplink', async () => {
    const client = await device.ncclient();
    await client.subscribe();
    const states = () =>
      client.notifications.flatMap(
        (text) => /<uplink-state-changed.*<name>fibre<.*<state>([\w-]+)</s.exec(text)?.[1] ?? [],
      );
    await rig.connect(
      { in: router, name: 'wan0', addresses: ['2001:db8:e::8/64'] },
      { in: peer, name: 'wan0', addresses: ['2001:db8:e::1/64'] },
    );
    const uplink = { name: 'fibre', provider: 'c', interface: 'wan0', ...via('2001:db8:e::1') };
    await device.merge({
      ...interfacesConfig('wan0'),
      [MULTIHOMING]: { provider: [provider('c', '2001:db8:c::/48')], uplink: [uplink] },
    });
    await expect.poll(() => states().at(-1)).toBe('up');
    await peer.ip('link set wan0 down');
    await expect.poll(() => states().slice(-2)).toEqual(['up', 'link-down']);
    await client.close();
    await device.delete(`${MULTIHOMING}/uplink=fibre`);
    await device.delete(`${MULTIHOMING}/provider=c`);
  });

  it.each([
    [statics({ '10.9.0.0/16': via('192.0.2.2') }), 'Another program has a route to 10.9.0.0/16'],
    [statics({ '10.1.0.0/16': via('192.0.2.2') }, 'other'), 'already has a route to 10.1.0.0/16'],
    [statics({ '2001:db8:5::/48': via('fe80::1') }), 'needs an outgoing-interface'],
    [
      statics({ '2001:db8:5::/48': via('2001:db8:f::8') }),
      'Cannot add the route to 2001:db8:5::/48',
    ],
    [
      { [ROUTING]: { ribs: { rib: [{ name: 'x', 'address-family': `${V4}:ipv4-unicast` }] } } },
      'The only RIBs',
    ],
    [
      { [MULTIHOMING]: { route: [scoped('fd00::/48', '::/0', addressOf('R2'))] } },
      'must not leave the site',
    ],
    [
      { [MULTIHOMING]: { provider: [provider('a', FROM_A), provider('b', '2001:db8::/32')] } },
      'overlaps',
    ],
  ])('refuses what cannot work (%#)', async (data, message) => {
    expect(errorOf(await device.tryMerge(data))['error-message']).toContain(message);
  });

  it('names the route that the kernel refuses', async () => {
    const reply = await device.tryMerge(statics({ '2001:db8:5::/48': via('2001:db8:f::8') }));
    expect(errorOf(reply)).toMatchObject({
      'error-tag': 'invalid-value',
      'error-path': expect.stringContaining("route[destination-prefix='2001:db8:5::/48']"),
    });
  });

  it('leaves its routes while it is off, and then installs what it can of what is stored', async () => {
    const before = await ours();
    await device.agent.restart({ args: ['--adapters', 'none'] });
    expect(await ours()).toEqual(before);
    await router.ip('route add blackhole 10.8.0.0/16 proto 127');
    await device.merge({
      ...statics({ '10.0.0.0/16': via('192.0.2.2'), '2001:db8:6::/48': via('fe80::1%eth0') }),
      [MULTIHOMING]: { route: [scoped('::/1', '2001:db8:7::/48', addressOf('R2'))] },
    });
    await device.agent.restart({ args: ['--adapters', 'routing'] });
    expect(await ours()).toEqual(['10.0.0.0/16', ...before]);
    expect(await ours('-6')).not.toContain('2001:db8:7::/48');
  });

  it('removes only what it added', async () => {
    await device.delete(MULTIHOMING);
    await device.delete(ROUTING);
    expect([await ours(), await ours('-6')]).toEqual([[], []]);
    expect(await router.show('route show 10.9.0.0/16')).toMatchObject([{ gateway: '192.0.2.9' }]);
  });
});
