import { afterAll, beforeAll, expect, it } from 'vitest';
import { cut } from '../../rig/cut.js';
import { Device } from '../../rig/device.js';
import {
  multihomedSite,
  MULTIHOMING_NEEDS,
  preferredAddresses,
  SERVER,
} from '../../rig/multihoming.js';
import type { Namespace } from '../../rig/namespace.js';
import { Rig } from '../../rig/rig.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { projectText } from '../../support/manual.js';

describeNeeding(MULTIHOMING_NEEDS, 'a multihomed router', () => {
  const rig = new Rig();
  let site: Awaited<ReturnType<typeof multihomedSite>>, device: Device;

  const ping = async (from: Namespace, ...words: string[]) => {
    const child = from.spawn(['ping', '-n', '-c1', '-W10', ...words]);
    await child.exited;
    return child.stdout;
  };
  const wayFrom = (source: string, to = SERVER) =>
    site.router.ip(`route get ${to} from ${source}`).catch(() => 'none');
  const preferred = async () => (await preferredAddresses(site.host)).length;

  beforeAll(async () => {
    site = await multihomedSite(rig);
    device = await Device.start(rig, site.router, 'interfaces,routing');
    await device.merge(JSON.parse(projectText('examples/multihoming.json')) as object);
  });
  afterAll(() => rig.close());

  it.each(['2001:db8:0:a0ff::1', '2001:db8:0:b0ff::1', 'fd00:db8:1:ff::1', 'fd99::1'])(
    'sends a packet for %s to no provider',
    async (unused) => {
      await expect.poll(preferred).toBe(3);
      const [global = ''] = await preferredAddresses(site.host);
      expect(await ping(site.host, '-I', global, unused)).toMatch(/From \S+ .*No route/);
      expect(await wayFrom(global, unused)).toBe('none');
    },
  );

  it('does not send back what a provider sends to an unused subnet', async () => {
    expect(await ping(site.b, '2001:db8:0:b0ff::1')).toMatch(/From 2001:db8:b::2 .*No route/);
  });

  it("leaves the host's own route to the whole prefix in front", async () => {
    await site.router.ip('route add 2001:db8:0:a000::/52 via fe80::9 dev lan1');
    expect(await wayFrom(SERVER, '2001:db8:0:a0ff::1')).toContain('dev lan1');
    await site.router.ip('route del 2001:db8:0:a000::/52 via fe80::9 dev lan1');
  });

  it("leaves others' ULAs to the host's own default route, while it has one", async () => {
    const way = (to: string) => site.router.ip(`route get ${to}`).catch(() => 'none');
    await site.router.ip('route add ::/0 via fe80::9 dev lan1');
    await expect.poll(() => way('fd99::1')).toContain('via fe80::9 dev lan1');
    expect(await way('fd00:db8:1:ff::1')).toBe('none');
    await site.router.ip('route del ::/0 via fe80::9 dev lan1');
    await expect.poll(() => way('fd99::1')).toBe('none');
  });

  it("discards others' ULAs although the host's default route leads to a provider", async () => {
    const routes = () => site.router.run(['ip', '-6', 'route']);
    await site.router.ip('route add ::/0 via fe80::9 dev wan0 proto ra');
    await expect.poll(routes).toContain('from 8000::/1 via fe80::9');
    expect(await wayFrom('2001:db8:0:a010::9', 'fd99::1')).toBe('none');
    await site.router.ip('route del ::/0 via fe80::9 dev wan0 proto ra');
  });

  it.each(['2001:db8:a::1', 'fe80::9'])(
    "keeps the other provider's sources off a route of the host's through %s",
    async (gateway) => {
      const route = `2000::/3 via ${gateway} dev wan0 proto bgp`;
      const routes = () => site.router.run(['ip', '-6', 'route']);
      await site.router.ip(`route add ${route}`);
      await expect.poll(routes).toContain('2000::/3 from 2001:db8:b::2');
      for (const source of ['2001:db8:0:b010::9', '2001:db8:b::2'])
        expect(await wayFrom(source)).toContain('dev wan1');
      for (const source of ['2001:db8:0:a010::9', '2001:db8:a::2'])
        expect(await wayFrom(source)).toContain(`via ${gateway} dev wan0`);
      await site.router.ip(`route del ${route}`);
      await expect.poll(routes).not.toContain('2000::/3');
    },
  );

  it("answers from its address on a provider's link through that provider", async () => {
    expect(await wayFrom('2001:db8:a::2')).toContain('dev wan0');
    expect(await wayFrom('2001:db8:b::2')).toContain('dev wan1');
    expect(await ping(site.b, '-I', '2001:db8:b1::1', '2001:db8:b::2')).toContain(' 1 received');
    await site.router.ip('address add 2001:db8:b::77/64 dev wan1 nodad');
    await expect.poll(() => wayFrom('2001:db8:b::77')).toContain('dev wan1');
  });

  it("gives up a provider, and tells its hosts, while the agent's thread stands still", async () => {
    process.kill(device.agent.pid, 'SIGSTOP');
    try {
      await cut(site.a, 'site');
      await expect.poll(preferred).toBe(2);
      expect(await site.connect()).toMatch(/^2001:db8:0:b010:/);
      expect(await wayFrom('2001:db8:a::2')).toBe('none');
    } finally {
      process.kill(device.agent.pid, 'SIGCONT');
    }
  });
});
