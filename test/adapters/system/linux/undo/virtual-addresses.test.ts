import { expect, it, onTestFinished } from 'vitest';
import { VirtualAddresses } from '../../../../../adapters/system/linux/managed/virtual-addresses.js';
import { findLink } from '../../../../../adapters/system/linux/rtnetlink/links.js';
import { enter } from '../../../../rig/enter.js';
import { Rig, RIG_NEEDS } from '../../../../rig/rig.js';
import { describeNeeding } from '../../../../support/describe-needing.js';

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
