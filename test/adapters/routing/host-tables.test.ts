import { afterAll, beforeAll, expect, it } from 'vitest';
import { Device, DEVICE_NEEDS, errorOf, interfacesConfig } from '../../rig/device.js';
import type { Namespace } from '../../rig/namespace.js';
import { Rig } from '../../rig/rig.js';
import { describeNeeding } from '../../support/describe-needing.js';

const PROTOCOLS = 'ietf-routing:routing/control-plane-protocols';
const V4 = 'ietf-ipv4-unicast-routing';
const V6 = 'ietf-ipv6-unicast-routing';

const instances = (...all: object[]) => ({
  'ietf-routing:routing': { 'control-plane-protocols': { 'control-plane-protocol': all } },
});
const routeVia = (prefix: string, address: string) => ({
  route: [{ 'destination-prefix': prefix, 'next-hop': { 'next-hop-address': address } }],
});
const statics = (routes: object) =>
  instances({ type: 'ietf-routing:static', name: 'main', 'static-routes': routes });

describeNeeding(DEVICE_NEEDS, "routing, beside others' work in the kernel", () => {
  const rig = new Rig();
  let router: Namespace, device: Device;
  const operational = async (path: string) =>
    JSON.parse((await device.curl('GET', `ds/ietf-datastores:operational/${path}`)).text);

  beforeAll(async () => {
    router = await rig.namespace();
    await rig.connect(
      { in: router, name: 'eth0', addresses: ['192.0.2.1/24', '2001:db8::1/64'] },
      { in: await rig.namespace(), name: 'eth0' },
    );
    device = await Device.start(rig, router, 'interfaces,routing,bfd');
    await device.merge(interfacesConfig('eth0'));
    await device.merge(
      statics({
        [`${V4}:ipv4`]: routeVia('10.1.0.0/16', '192.0.2.2'),
        [`${V6}:ipv6`]: routeVia('2001:db8:1::/48', '2001:db8::2'),
      }),
    );
  });
  afterAll(() => rig.close());

  it.each([
    ['10.1.0.0/16', 'via 192.0.2.9'],
    ['10.1.0.0/16', 'via 192.0.2.2'],
    ['10.1.0.0/16', 'via 192.0.2.2 proto 127 mtu 600'],
    ['10.1.0.0/16', 'via 192.0.2.2 proto 127 src 192.0.2.1'],
    ['2001:db8:1::/48', 'via 2001:db8::9'],
    ['2001:db8:1::/48', 'nexthop via 2001:db8::8 nexthop via 2001:db8::9'],
  ])('puts its route to %s back after a change to %s', async (prefix, change) => {
    const show = () => router.show(`-${prefix.includes(':') ? 6 : 4} route show ${prefix}`);
    const before = await show();
    expect(before).toHaveLength(1);
    await router.ip(`route change ${prefix} metric 512 ${change}`);
    await expect.poll(show).toEqual(before);
  });

  it('sees routes that name only a nexthop object', async () => {
    await router.setSysctl('ipv4/nexthop_compat_mode', 0);
    await router.ip(
      'nexthop add id 1 via 192.0.2.7 dev eth0',
      'nexthop add id 2 via 192.0.2.8 dev eth0',
      'nexthop add id 3 group 1/2',
      'nexthop add id 4 dev eth0',
      'route add 10.7.0.0/16 nhid 1',
      'route add 10.8.0.0/16 nhid 3',
      'route add 10.9.0.0/16 nhid 4 scope link',
    );
    const { route } = (await device.get('ietf-routing:routing/ribs/rib=ipv4-master/routes'))!;
    const hopTo = (prefix: string) =>
      route.find((each) => each[`${V4}:destination-prefix`] === prefix)?.['next-hop'];
    expect(hopTo('10.7.0.0/16')).toEqual({
      'outgoing-interface': 'eth0',
      [`${V4}:next-hop-address`]: '192.0.2.7',
    });
    expect(hopTo('10.8.0.0/16')['next-hop-list']['next-hop']).toMatchObject([
      { [`${V4}:address`]: '192.0.2.7' },
      { [`${V4}:address`]: '192.0.2.8' },
    ]);

    await device.merge(statics({ [`${V4}:ipv4`]: routeVia('10.2.0.0/16', '10.9.0.1') }));
    const ours = () => router.show('route show 10.2.0.0/16');
    expect(await ours()).toMatchObject([{ gateway: '10.9.0.1' }]);
    // The kernel drops the object's routes without an event.
    await router.ip('nexthop del id 4');
    await expect.poll(ours).toEqual([]);
  });

  it('lists every link when one has a very long description of itself', async () => {
    await router.ip('link add wide type veth peer name other', 'link add last type bridge');
    const names = Array.from({ length: 490 }, (_, index) => `${index}`.padEnd(127, 'x'));
    await router.ip(...names.map((name) => `link property add dev wide altname ${name}`));
    const listed = async () => (await device.get('ietf-interfaces:interfaces'))!.interface;
    expect((await listed()).map(({ name }) => name).sort()).toEqual(
      ['eth0', 'last', 'lo', 'other', 'wide'].sort(),
    );

    await device.merge(interfacesConfig('wide'));
    await router.ip('link set wide down');
    await expect.poll(() => router.ip('link show wide')).toMatch(/[<,]UP[,>]/);
  });

  it("shows BFD's state only in the instance of BFD", async () => {
    await device.merge(instances({ type: 'ietf-bfd-types:bfdv1', name: 'bfd' }));
    const all = (await operational(PROTOCOLS))['ietf-routing:control-plane-protocols'];
    const withBfd = all['control-plane-protocol'].filter((each) => each['ietf-bfd:bfd']);
    expect(withBfd).toMatchObject([{ name: 'bfd', 'ietf-bfd:bfd': { summary: {} } }]);
    await device.delete(`${PROTOCOLS}/control-plane-protocol=ietf-bfd-types:bfdv1,bfd`);
  });

  it('has exactly one instance of the direct pseudo-protocol (RFC 8349 5.3.1)', async () => {
    const direct = (name: string) => ({ type: 'ietf-routing:direct', name });
    const shown = async () =>
      (await operational(PROTOCOLS))['ietf-routing:control-plane-protocols'][
        'control-plane-protocol'
      ].map(({ type, name }) => `${type.replace('ietf-routing:', '')} ${name}`);
    expect((await shown()).sort()).toEqual(['direct direct', 'static main']);

    await device.merge(instances({ ...direct('connected'), description: 'Ours' }));
    expect((await shown()).sort()).toEqual(['direct connected', 'static main']);
    expect(errorOf(await device.tryMerge(instances(direct('second'))))).toMatchObject({
      'error-message': expect.stringContaining('"connected"'),
    });
    const abstract = { type: 'ietf-routing:routing-protocol', name: 'x' };
    expect((await device.tryMerge(instances(abstract))).status).toBe(400);
  });
});
