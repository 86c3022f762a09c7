// ip(8) changes the kernel's table, and is the witness of what is in it.
import { execFileSync } from 'node:child_process';
import { afterAll, beforeAll, beforeEach, expect, it, vi } from 'vitest';
import { listRoutes } from '../../../adapters/system/linux/rtnetlink/routes.js';
import { Installation } from '../../../adapters/routing/installation.js';
import { hopsOf } from '../../../adapters/routing/kernel-routes.js';
import { enter } from '../../rig/enter.js';
import type { Namespace } from '../../rig/namespace.js';
import { Rig, RIG_NEEDS, untilRunning } from '../../rig/rig.js';
import { describeNeeding } from '../../support/describe-needing.js';

vi.mock('../../../adapters/system/linux/rtnetlink/routes.js', { spy: true });

const HIDDEN = '2001:db8:9::/48';
const ADDRESSES = ['192.0.2.1/24', '2001:db8::1/64'];

describeNeeding(RIG_NEEDS, 'the routes in the kernel', () => {
  const rig = new Rig();
  const installation = new Installation({ onNews: vi.fn(), onRoute: vi.fn() });
  let here: Namespace;

  const converge = () => installation.install([], installation.survey());
  const route = (destination: string, address: string) =>
    installation.setStatic(destination, { destination, hops: [{ address }] });
  const ours = async () => (await here.show('route show proto 127')).map(({ dst }) => dst);
  const dumped = () => vi.mocked(listRoutes).mock.results.flatMap(({ value }) => value);
  const others = (count: number, verb: string) =>
    Array.from(
      { length: count },
      (_, n) => `route ${verb} 100.64.${n >> 8}.${n & 255} via 192.0.2.9 proto bgp`,
    );

  beforeAll(async () => {
    here = await rig.namespace();
    const peer = await rig.namespace();
    await rig.connect({ in: here, name: 'eth0', addresses: ADDRESSES }, { in: peer, name: 'eth0' });
    await rig.connect(
      { in: here, name: 'eth1', addresses: ['198.51.100.1/24'] },
      { in: peer, name: 'eth1' },
    );
    enter(here);
    installation.table.follow(new Set([HIDDEN]));
    rig.defer(() => installation.table.unfollow());
    route('10.0.0.0/16', '192.0.2.2');
    route('10.1.0.0/16', '198.51.100.2');
  });
  beforeEach(() => {
    // The second takes in the events of the first.
    converge();
    converge();
    vi.mocked(listRoutes).mockClear();
  });
  afterAll(() => rig.close());

  it('reads no table for the routes of others, for a change of its own, or for drift', async () => {
    await here.ip(...others(300, 'add'), ...others(100, 'del'));
    expect([...installation.table.catchUp().destinations].join()).not.toContain('100.64.');

    route('10.0.0.0/16', '192.0.2.3');
    route('10.2.0.0/16', '192.0.2.3');
    converge();
    installation.setStatic('10.2.0.0/16', undefined);
    await here.ip('route del 10.1.0.0/16');
    converge();
    expect(await here.show('route show proto 127')).toMatchObject([
      { dst: '10.0.0.0/16', gateway: '192.0.2.3' },
      { dst: '10.1.0.0/16' },
    ]);
    expect(listRoutes).not.toHaveBeenCalled();
  });

  it.each([
    ['a link goes down', ['link set eth1 down', 'link set eth1 up']],
    ['an address goes', ['address flush dev eth1', 'address add 198.51.100.1/24 dev eth1']],
  ])('puts back what the kernel drops in silence when %s', async (_, commands) => {
    await here.ip(...commands);
    await untilRunning(here, 'eth1');
    expect(await ours()).toEqual(['10.0.0.0/16']);
    converge();
    expect(await ours()).toEqual(['10.0.0.0/16', '10.1.0.0/16']);
    expect(dumped().filter(({ destination }) => destination.startsWith('100.'))).toEqual([]);
  });

  it("gives way to another's route with its metric, until that goes", async () => {
    await here.ip('route replace 10.0.0.0/16 via 192.0.2.9 metric 512 proto static');
    expect([...converge().keys()]).toEqual(['10.0.0.0/16']);
    expect([...installation.staticsInEffect]).toEqual(['10.1.0.0/16']);
    await here.ip('route del 10.0.0.0/16');
    converge();
    expect(await ours()).toEqual(['10.0.0.0/16', '10.1.0.0/16']);
  });

  it.each([
    ['stays', ['2001:db8::2'], ['2001:db8::2']],
    ['has several next hops', ['2001:db8::2', '2001:db8::3'], ['2001:db8::2', '2001:db8::3']],
    ['is changed', ['2001:db8::2'], ['2001:db8::4']],
    ['is removed', ['2001:db8::2', '2001:db8::3'], []],
  ])("spares another's IPv6 next hop that joins a route which %s", async (_, first, then) => {
    const destination = '2001:db8:f::/48';
    const set = (addresses: string[]) => {
      const hops = addresses.map((address) => ({ address }));
      installation.setStatic(destination, hops.length > 0 ? { destination, hops } : undefined);
    };
    const shown = () => here.show(`-6 route show ${destination}`);
    const gateways = () =>
      installation.table
        .routesTo(destination)
        .flatMap(hopsOf)
        .map(({ gateway }) => gateway);
    set(first);
    converge();
    await here.ip(`route append ${destination} via 2001:db8::7 metric 512 proto bgp`);
    set(then);
    expect([...converge().keys()]).toEqual(then.length > 0 ? [destination] : []);
    converge();
    expect(await shown()).toMatchObject([{ gateway: '2001:db8::7', protocol: 'bgp' }]);

    await here.ip(`route del ${destination} proto bgp`);
    converge();
    converge();
    expect(gateways().sort()).toEqual(then);
    set([]);
    converge();
    expect(await shown()).toEqual([]);
  });

  it('resolves a next hop by any on-link route, and by no other', async () => {
    route('10.3.0.0/16', '203.0.113.70');
    await here.ip('route add 203.0.113.0/24 via inet6 fe80::9 dev eth0');
    expect(converge().size).toBe(0);
    expect(await ours()).not.toContain('10.3.0.0/16');
    await here.ip('route add 203.0.113.64/27 dev eth1');
    converge();
    expect(await here.show('route show 10.3.0.0/16')).toMatchObject([{ dev: 'eth1' }]);
    await here.ip('route del 203.0.113.64/27');
    converge();
    expect(await ours()).not.toContain('10.3.0.0/16');
  });

  it('follows IPv6 next hops that come and go one by one', async () => {
    type Shown = { gateway?: string; nexthops?: Shown[] };
    for (const command of [
      'add _ via 2001:db8::2',
      'append _ via 2001:db8::3',
      'append _ via 2001:db8::4',
      'del _ via 2001:db8::2',
      'append _ dev eth1',
      'replace _ via 2001:db8::5',
      'del _ dev eth1',
      'replace _ nexthop via 2001:db8::6 nexthop via 2001:db8::7',
      'del _',
    ]) {
      await here.ip(`route ${command.replace('_', HIDDEN)}`);
      installation.table.catchUp();
      const shown = await here.show<Shown>(`-6 route show ${HIDDEN}`);
      const held = installation.table.routesTo(HIDDEN).flatMap(hopsOf);
      const gateways = (hops: readonly Shown[]) => hops.map(({ gateway }) => gateway).sort();
      expect(gateways(held), command).toEqual(gateways(shown.flatMap((r) => r.nexthops ?? r)));
    }
  });

  it('reads the table again when events were lost', async () => {
    // This thread reads no event until the burst is over.
    const burst = [...others(8000, 'replace'), 'route del 10.1.0.0/16'];
    const [nsenter = '', ...into] = here.prefix;
    execFileSync(nsenter, [...into, 'ip', '-batch', '-'], { input: burst.join('\n') });
    converge();
    expect(listRoutes).toHaveBeenCalledWith({});
    expect(await ours()).toEqual(['10.0.0.0/16', '10.1.0.0/16']);
  });
});
