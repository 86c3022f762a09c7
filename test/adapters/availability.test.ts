import { afterEach, expect, it } from 'vitest';
import { Device, DEVICE_NEEDS, errorOf } from '../rig/device.js';
import { Rig } from '../rig/rig.js';
import { startAgent } from '../support/agent.js';
import { describeNeeding } from '../support/describe-needing.js';
import { program } from '../support/needs.js';
import { arpInterface, entryOf, staticEntries } from './arp/frames.js';

const needs = [...DEVICE_NEEDS, program('setpriv', 'util-linux'), program('nft', 'nftables')];

describeNeeding(needs, 'where the Linux adapters cannot do everything', () => {
  const rig = new Rig();
  afterEach(() => rig.close());

  it('names the missing privilege', async () => {
    const { prefix } = await rig.namespace();
    const agent = await startAgent({
      prefix: [...prefix, 'setpriv', '--bounding-set=-net_admin', '--inh-caps=-net_admin'],
      args: ['--adapters', 'auto'],
    });
    rig.defer(() => agent.stop());
    await expect
      .poll(() => agent.output.join('\n') + agent.log())
      .toMatch(/interfaces.*It needs root, or CAP_NET_ADMIN/);
  });

  it('serves static entries without its nftables table, and refuses what needs one', async () => {
    const router = await rig.namespace();
    await rig.connect(
      { in: router, name: 'eth0', addresses: ['192.0.2.1/24'] },
      { in: router, name: 'eth1' },
    );
    await router.nft('add table arp yangway-arp');
    const device = await Device.start(rig, router, 'arp');
    await device.merge(staticEntries(entryOf(5)));
    expect(await device.get('ietf-arp:arp/arp-statistics')).toEqual({
      'global-statistics': [{ 'arp-dynamic-count': 0, 'arp-static-count': 1 }],
    });
    expect(
      errorOf(await device.tryMerge(arpInterface({ 'arp-learn-disable': true }))),
    ).toMatchObject({
      'error-message': expect.stringContaining('Learning cannot be restricted without nftables'),
    });
  });
});
