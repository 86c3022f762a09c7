// Only the leader has adapters, so nobody else can put its kernel back.
import { afterEach, beforeEach, expect, it } from 'vitest';
import { Device, DEVICE_NEEDS, NCCLIENT } from '../../rig/device.js';
import { ETCD, type EtcdCluster, startEtcd } from '../../rig/etcd.js';
import type { Namespace } from '../../rig/namespace.js';
import { Rig } from '../../rig/rig.js';
import { interfaces } from '../../adapters/testbed.js';
import { describeNeeding } from '../../support/describe-needing.js';

const LINK_DOWN = `<config xmlns="urn:ietf:params:xml:ns:netconf:base:1.0">
  <interfaces xmlns="urn:ietf:params:xml:ns:yang:ietf-interfaces">
  <interface><name>eth0</name><enabled>false</enabled></interface></interfaces></config>`;
const withAddress = (ip: string) =>
  interfaces({ 'ietf-ip:ipv4': { address: [{ ip, 'prefix-length': 24 }] } });

describeNeeding([...DEVICE_NEEDS, NCCLIENT, ETCD], 'the host of a former leader', () => {
  const rig = new Rig();
  let host: Namespace, etcd: EtcdCluster, east: Device;

  const start = (name: string, adapters: string) =>
    Device.start(rig, host, adapters, { args: ['--store', etcd.url, '--name', name] });
  const roleOf = async (device: Device) => (await device.get('yangway-agent:agent/cluster'))?.role;
  const routes = () => host.ip('route show');

  async function cutOff() {
    const session = await east.ncclient();
    await session.call('edit_config', { target: 'candidate', config: LINK_DOWN });
    await session.call('commit', { confirmed: true, persist: 'later' });
    expect(await routes()).toBe('');
    return session;
  }

  beforeEach(async () => {
    host = await rig.namespace();
    const eth0 = { in: host, name: 'eth0', addresses: ['192.0.2.1/24'] };
    await rig.connect(eth0, { in: await rig.namespace(), name: 'eth0' });
    await host.ip('route add default via 192.0.2.2');
    const members = [{ in: host, address: '127.0.0.1' }];
    etcd = await startEtcd(rig, { members, args: ['--unsafe-no-fsync'] });
    east = await start('east', 'interfaces,routing');
    await east.merge(withAddress('198.51.100.1'));
  });
  afterEach(() => rig.close());

  async function comeBackAsStandby() {
    const west = await start('west', 'none');
    await east.agent.kill();
    await expect.poll(() => roleOf(west), { timeout: 30_000 }).toBe('leader');
    await west.merge(withAddress('203.0.113.1'));
    await east.agent.start();
    expect(await roleOf(east)).toBe('standby');
  }

  it('returns to its last final commit when it comes back as a standby', async () => {
    const before = await routes();
    await cutOff();
    await comeBackAsStandby();
    expect((await routes()).split('\n').sort()).toEqual(before.split('\n').sort());
  });

  it('keeps a commit that was confirmed', async () => {
    await (await cutOff()).call('commit', { persist_id: 'later' });
    await comeBackAsStandby();
    expect(await routes()).toBe('');
  });

  it('is put back at once when the leader loses etcd', async () => {
    await cutOff();
    await etcd.members[0]!.kill();
    await expect.poll(routes, { timeout: 30_000 }).toContain('default via 192.0.2.2');
    expect(await routes()).toContain('198.51.100.0/24');
  });
});
