import { afterAll, beforeAll, expect, it } from 'vitest';
import { requireLinux, supportsLinkKind } from '../../../../adapters/system/linux/capabilities.js';
import * as addresses from '../../../../adapters/system/linux/rtnetlink/addresses.js';
import * as links from '../../../../adapters/system/linux/rtnetlink/links.js';
import * as neighbours from '../../../../adapters/system/linux/rtnetlink/neighbours.js';
import * as routes from '../../../../adapters/system/linux/rtnetlink/routes.js';
import { rtnetlink } from '../../../../adapters/system/linux/rtnetlink/rtnetlink.js';
import { watchNetwork } from '../../../../adapters/system/linux/rtnetlink/watch.js';
import { readSysctl, writeSysctl } from '../../../../adapters/system/linux/sysctl.js';
import { enter } from '../../../rig/enter.js';
import type { Namespace } from '../../../rig/namespace.js';
import { Rig, RIG_NEEDS } from '../../../rig/rig.js';
import { describeNeeding } from '../../../support/describe-needing.js';

describeNeeding(RIG_NEEDS, 'rtnetlink, checked with ip(8)', () => {
  const rig = new Rig();
  let here: Namespace;
  let eth0: links.Link;

  beforeAll(async () => {
    here = await rig.namespace();
    await rig.connect(
      { in: here, name: 'eth0', addresses: ['192.0.2.1/24', '2001:db8::1/64'] },
      { in: await rig.namespace(), name: 'eth0' },
    );
    enter(here);
    eth0 = links.findLink('eth0')!;
  });
  afterAll(() => rig.close());

  it('probes what it may do without changing anything', () => {
    expect(() => requireLinux('CAP_NET_ADMIN', 'CAP_NET_RAW')).not.toThrow();
    expect(['bridge', 'veth', 'no-such-kind'].map(supportsLinkKind)).toEqual([true, true, false]);
    expect(links.listLinks().map(({ name }) => name)).toEqual(['lo', 'eth0']);
  });

  it('creates, changes, reads and deletes a link', async () => {
    const mac = '02:00:00:00:00:01';
    rtnetlink().execute(
      links.createLink({ name: 'mv0', kind: 'macvlan', parent: eth0.index, mac }),
    );
    const link = links.findLink('mv0')!;
    rtnetlink().execute(links.changeLink(link, { up: true, mtu: 1400, alias: 'ü' }));
    expect(await here.show('link show mv0')).toMatchObject([
      { ifindex: link.index, address: mac, mtu: 1400, ifalias: 'ü', link: 'eth0' },
    ]);
    expect(links.findLink(link.index)).toMatchObject({
      up: true,
      alias: 'ü',
      kind: 'macvlan',
      parent: eth0.index,
    });
    rtnetlink().execute(links.deleteLink(link));
    expect(links.findLink('mv0')).toBeUndefined();
  });

  it("gives the kernel's own reason for a refusal", () => {
    expect(() => rtnetlink().execute(links.changeLink(eth0, { mtu: 70_000 }))).toThrow(
      'Cannot set mtu 70000 on eth0: mtu greater than device maximum (EINVAL)',
    );
  });

  it.each(['198.51.100.1', '2001:db8:1::1'])('adds and removes the address %s', async (ip) => {
    const address = { link: eth0.index, ip, prefixLength: 30 };
    rtnetlink().execute(addresses.setAddress(address));
    expect(await here.ip('address show eth0')).toContain(`${ip}/30`);
    expect(addresses.listAddresses({ link: eth0.index })).toContainEqual(
      expect.objectContaining(address),
    );
    rtnetlink().execute(addresses.deleteAddress(address));
    expect(await here.ip('address show eth0')).not.toContain(ip);
  });

  it.each([
    { destination: '203.0.113.0/24', gateway: '192.0.2.2' },
    { destination: '2001:db8:9::/48', source: '2001:db8:a::/48', gateway: '2001:db8::2' },
  ])('adds and removes the route to $destination', async (given) => {
    const route = { ...given, metric: 7, mark: 200 };
    rtnetlink().execute(routes.setRoute(route));
    expect(await here.ip('route show table all proto 200')).toContain(`via ${route.gateway}`);
    expect(routes.listRoutes({ mark: 200 })).toMatchObject([{ ...route, link: eth0.index }]);
    rtnetlink().execute(routes.deleteRoute(route));
    expect(await here.ip('route show table all proto 200')).toBe('');
  });

  it('looks up routes', () => {
    const arriving = { from: '192.0.2.2', arrivesOn: eth0.index };
    expect(routes.lookUpRoute({ to: '192.0.2.9' })).toMatchObject({ link: eth0.index });
    expect(routes.lookUpRoute({ to: '192.0.2.1', ...arriving })).toMatchObject({ type: 'local' });
    expect(routes.lookUpRoute({ to: '203.0.113.1' })).toBeUndefined();
  });

  it('reads and writes sysctls', async () => {
    writeSysctl('ipv4/conf/eth0/proxy_arp', 1);
    expect(await here.sysctl('ipv4/conf/eth0/proxy_arp')).toBe('1');
    expect(readSysctl('ipv4/conf/eth0/proxy_arp')).toBe('1');
    expect(readSysctl('ipv4/conf/eth9/proxy_arp')).toBeUndefined();
    expect(() => writeSysctl('ipv6/conf/eth0/mtu', 1)).toThrow('EINVAL');
  });

  const neighbour = (n: number, link = eth0.index) =>
    neighbours.setNeighbour({
      link,
      ip: `10.0.${n >> 8}.${n & 255}`,
      mac: '02:00:00:00:00:02',
      state: 'permanent',
      mark: 200,
    });

  it('names each refused request of a batch, and makes the others', async () => {
    const batch = Array.from({ length: 300 }, (_, n) =>
      neighbour(n, n % 128 === 127 ? 999 : eth0.index),
    );
    const refusals = rtnetlink().executeAll(batch);
    expect(refusals.map(({ index }) => index)).toEqual([127, 255]);
    expect(refusals[0]?.error.message).toContain('10.0.0.127');
    expect(await here.show('neigh show proto 200')).toHaveLength(298);
    expect(neighbours.findNeighbour({ link: eth0.index, ip: '10.0.1.0' })?.mark).toBe(200);
  });

  it('goes on reporting events after an overflow', async () => {
    let overflows = 0;
    const removed: string[] = [];
    const monitor = watchNetwork({
      onNeighbour: ({ ip }, gone) => gone && removed.push(ip),
      onOverflow: () => overflows++,
    });
    rig.defer(() => monitor.close());
    rtnetlink().executeAll(Array.from({ length: 10_000 }, (_, n) => neighbour(n)));
    await expect.poll(() => overflows).toBe(1);
    expect(neighbours.listNeighbours().filter(({ mark }) => mark === 200)).toHaveLength(10_000);
    await here.ip('neigh del 10.0.0.5 dev eth0');
    await expect.poll(() => removed).toEqual(['10.0.0.5']);
  });
});
