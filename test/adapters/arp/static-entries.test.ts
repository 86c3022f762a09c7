import { expect, it } from 'vitest';
import { DEVICE_NEEDS, errorOf } from '../../rig/device.js';
import { whileStopped } from '../../rig/engine.js';
import { pageByPage } from '../../rig/pages.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { interfaces, Testbed } from '../testbed.js';
import { arpInterface, entryOf, ip, mac, staticEntries } from './frames.js';

const path = (host: number) =>
  `ietf-arp:arp/arp-static-tables/arp-static-table=__public__,${ip(host)}`;
const ours = (host: number, at = host) => `${ip(host)} lladdr ${mac(at)} PERMANENT proto 122`;
const ON_ETH0 = { 'if-name': 'eth0' };

describeNeeding(DEVICE_NEEDS, 'static ARP entries', () => {
  const bed = new Testbed({ addresses: ['192.0.2.1/24'] });

  it('adds, changes, repairs and removes its own entries, and no others', async () => {
    await bed.router.ip(`neigh add ${ip(9)} lladdr ${mac(9)} dev eth0`);
    const theirs = `${ip(9)} lladdr ${mac(9)} PERMANENT`;
    await bed.device.merge({ ...interfaces({}), ...staticEntries(entryOf(5, ON_ETH0)) });
    expect(await bed.neighbours()).toEqual([ours(5), theirs]);
    await bed.device.merge(staticEntries(entryOf(5, { 'mac-address': mac(0xab).toUpperCase() })));
    expect(await bed.neighbours()).toEqual([ours(5, 0xab), theirs]);
    await bed.router.ip(
      `neigh del ${ip(5)} dev eth0`,
      `neigh replace ${ip(5)} lladdr ${mac(1)} dev eth0`,
    );
    await expect.poll(() => bed.neighbours()).toEqual([ours(5, 0xab), theirs]);
    await bed.device.delete(path(5));
    expect(await bed.neighbours()).toEqual([theirs]);
  });

  it('repairs entries and settings while the agent stands still', async () => {
    const proxy = 'ipv4/conf/eth0/proxy_arp';
    await bed.device.merge({ ...interfaces({}), ...staticEntries(entryOf(5, ON_ETH0)) });
    await bed.device.merge(arpInterface({ 'proxy-enable': true }));
    await whileStopped(bed.device.agent.pid, async () => {
      await bed.router.setSysctl(proxy, 0);
      await bed.router.ip(`neigh del ${ip(5)} dev eth0`, 'link set eth0 alias changed');
      await expect.poll(() => bed.neighbours()).toContain(ours(5));
      await expect.poll(() => bed.router.sysctl(proxy)).toBe('1');
    });
  });

  it('puts an entry without if-name on the narrowest subnet, once there is one', async () => {
    await bed.plug({ name: 'eth1' });
    await bed.device.merge(staticEntries(entryOf(5), entryOf(6, { 'ip-address': '203.0.113.6' })));
    expect(await bed.neighbours()).toEqual([ours(5)]);
    const inEffect = 'ds/ietf-datastores:operational/ietf-arp:arp/arp-static-tables';
    expect((await bed.device.curl('GET', inEffect)).text).toMatch(
      /^(?![^]*203\.0)[^]*192\.0\.2\.5/,
    );
    await bed.router.ip('address add 192.0.2.4/30 dev eth1', 'address add 203.0.113.1/24 dev eth1');
    await expect
      .poll(() => bed.neighbours('eth1'))
      .toEqual([ours(5), expect.stringContaining('203.0.113.6')]);
    expect(await bed.neighbours()).toEqual([]);
  });

  it('reads static and learned entries from the kernel', async () => {
    await bed.device.merge({ ...arpInterface({ 'expire-time': 1200 }) });
    await bed.device.merge(staticEntries(entryOf(5)));
    await bed.router.reaches(ip(2), 30);
    await bed.router.ip(`neigh add ${ip(8)} dev eth0 nud incomplete`);
    const row = (host: number) => ({ 'vrf-name': '__public__', ...entryOf(host, ON_ETH0) });
    expect(await bed.device.get('ietf-arp:arp/arp-tables')).toEqual({
      'arp-table': [{ ...row(2), 'expire-time': 20 }, row(5)],
    });
    const table = 'ietf-arp:arp/arp-tables/arp-table';
    expect(await pageByPage(bed.device, table)).toMatchObject([row(2), row(5)]);
    expect(await bed.device.get(`${table}?where=ip-address='${ip(5)}'`)).toEqual([row(5)]);
  });

  it('clears dynamic entries, and only those asked for', async () => {
    await bed.plug({ name: 'eth1' });
    await bed.device.merge(staticEntries(entryOf(5)));
    const learn = (host: number, link: string) =>
      `neigh add ${ip(host)} lladdr ${mac(host)} dev ${link} nud stale`;
    await bed.router.ip(learn(6, 'eth0'), learn(7, 'eth0'), learn(8, 'eth0'), learn(9, 'eth1'));
    async function clear(input?: object) {
      const body = input && { 'yangway-arp:input': input };
      const reply = await bed.device.curl(
        'POST',
        'operations/yangway-arp:clear-dynamic-entries',
        body,
      );
      return JSON.parse(reply.text)['yangway-arp:output'].cleared;
    }
    expect(await clear({ 'vrf-name': 'red' })).toBe(0);
    expect(await clear({ 'ip-address': ip(6) })).toBe(1);
    expect(await clear(ON_ETH0)).toBe(2);
    expect(await bed.neighbours('eth1')).toHaveLength(1);
    expect(await clear()).toBe(1);
    expect([await bed.neighbours(), await bed.neighbours('eth1')]).toEqual([[ours(5)], []]);
  });

  it('undoes the interfaces too when an entry is refused', async () => {
    const neighbor = [{ ip: ip(5), 'link-layer-address': mac(7) }];
    const reply = await bed.device.tryMerge({
      ...interfaces({ 'ietf-ip:ipv4': { mtu: 1300, neighbor } }),
      ...staticEntries(entryOf(4), entryOf(5)),
    });
    expect(errorOf(reply)).toMatchObject({
      'error-path': expect.stringContaining("[ip-address='192.0.2.5']"),
      'error-message': `192.0.2.5 is already configured as a neighbour at ${mac(7)}.`,
    });
    expect(await bed.neighbours()).toEqual([]);
    expect(await bed.router.show('link show dev eth0')).toMatchObject([{ mtu: 1500 }]);
  });

  it('keeps an entry that both modules configure until neither does', async () => {
    const neighbor = [{ ip: ip(5), 'link-layer-address': mac(5) }];
    await bed.device.merge({
      ...interfaces({ 'ietf-ip:ipv4': { neighbor } }),
      ...staticEntries(entryOf(5)),
    });
    await bed.device.delete('ietf-interfaces:interfaces');
    await expect.poll(() => bed.neighbours()).toEqual([ours(5)]);
  });

  it.for([
    [
      'vrf table 1',
      staticEntries(entryOf(5, { 'vrf-name': 'red' })),
      'vrf-name',
      'no VRFs, so "red"',
    ],
    [
      'vlan id 3',
      arpInterface({ 'arp-if-limits': { 'arp-if-limit': [{ 'vlan-id': 3, 'limit-number': 9 }] } }),
      'vlan-id',
      'no 802.1Q VLANs',
    ],
  ] as const)('takes a %s only if the kernel does', async ([kind, config, leaf, message]) => {
    const parent = kind.startsWith('vlan') ? 'link eth0 ' : '';
    const supported = await bed.router.ip(`link add ${parent}name red type ${kind}`).then(
      () => true,
      () => false,
    );
    const reply = await bed.device.tryMerge(config);
    if (supported) return expect(reply.status).toBe(204);
    expect(errorOf(reply)).toMatchObject({
      'error-tag': 'invalid-value',
      'error-path': expect.stringMatching(new RegExp(`/${leaf}$`)),
      'error-message': expect.stringContaining(message),
    });
  });

  it('holds thousands, and puts them all back after a flush', async () => {
    const entries = Array.from({ length: 5000 }, (_, n) =>
      entryOf(5, { ...ON_ETH0, 'ip-address': `10.0.${n >> 8}.${n & 255}` }),
    );
    const count = async () => (await bed.neighbours()).length;
    await bed.device.merge({ ...interfaces({}), ...staticEntries(...entries) });
    expect(await count()).toBe(5000);
    await bed.router.ip('link set eth0 down');
    await expect.poll(count).toBe(5000);
    await bed.device.delete('ietf-arp:arp');
    expect(await count()).toBe(0);
  });
});
