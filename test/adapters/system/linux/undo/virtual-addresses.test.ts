import { expect, it, onTestFinished } from 'vitest';
import { VirtualAddresses } from '../../../../../adapters/system/linux/managed/virtual-addresses.js';
import { findLink } from '../../../../../adapters/system/linux/rtnetlink/links.js';
import { Device, DEVICE_NEEDS, interfacesConfig } from '../../../../rig/device.js';
import { enter } from '../../../../rig/enter.js';
import { Rig, RIG_NEEDS } from '../../../../rig/rig.js';
import { describeNeeding } from '../../../../support/describe-needing.js';

describeNeeding(DEVICE_NEEDS, "another's route with a virtual address as its source", () => {
  it('is named by the commit that ends it', async () => {
    const rig = new Rig();
    onTestFinished(() => rig.close());
    const host = await rig.namespace();
    await rig.connect(
      { in: host, name: 'eth0', addresses: ['192.0.2.1/24'] },
      { in: await rig.namespace(), name: 'eth0' },
    );
    const device = await Device.start(rig, host, 'vrrp');
    await device.merge(interfacesConfig('eth0'));
    const ipv4 = 'ietf-interfaces:interfaces/interface=eth0/ietf-ip:ipv4';
    const group = {
      vrid: 1,
      version: 'ietf-vrrp:vrrp-v3',
      'advertise-interval-centi-sec': 10,
      'virtual-ipv4-addresses': { 'virtual-ipv4-address': [{ 'ipv4-address': '192.0.2.100' }] },
    };
    await device.curl('PUT', `data/${ipv4}`, {
      'ietf-ip:ipv4': { 'ietf-vrrp:vrrp': { 'vrrp-instance': [group] } },
    });
    await expect.poll(() => host.ip('address show')).toContain('192.0.2.100');
    await host.ip(
      'route add 10.7.0.0/16 via 192.0.2.2 src 192.0.2.100',
      'route add 10.8.0.0/16 via 192.0.2.2',
    );

    await device.delete(ipv4);
    expect(await host.ip('route show')).not.toContain('10.7.0.0/16');
    await expect.poll(() => device.agent.log()).toContain('"routes":["10.7.0.0/16"]');
  });
});

describeNeeding(RIG_NEEDS, "a virtual address that is its link's only one", () => {
  it("leaves others' routes and neighbours when it goes", async () => {
    const rig = new Rig();
    onTestFinished(() => rig.close());
    const host = await rig.namespace();
    await rig.connect({ in: host, name: 'eth0' }, { in: host, name: 'peer0' });
    await host.ip(
      'route add 10.7.0.0/16 dev eth0',
      'neigh add 10.7.0.2 lladdr 2:0:0:0:0:2 dev eth0',
    );
    const shown = () =>
      host.ip('route show', 'neigh show nud permanent', 'address show to 10.0.0.0/8');
    const before = await shown();
    enter(host);

    const addresses = new VirtualAddresses(findLink('eth0')!, false);
    addresses.hold(['10.7.0.1']);
    expect(await shown()).toContain('10.7.0.1/32');
    addresses.release();
    expect(await shown()).toBe(before);
  });
});
