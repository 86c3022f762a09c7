import { expect, it, onTestFinished } from 'vitest';
import { DEVICE_NEEDS } from '../../rig/device.js';
import { Rig } from '../../rig/rig.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { CLI } from '../../support/needs.js';

describeNeeding(DEVICE_NEEDS, 'listening on an IPv6 address that is still tentative', () => {
  async function start(peerAddress: string, probes = 1) {
    const rig = new Rig();
    onTestFinished(() => rig.close());
    const [host, peer] = [await rig.namespace(), await rig.namespace()];
    await rig.connect({ in: host, name: 'eth0' }, { in: peer, name: 'eth0' });
    await host.setSysctl('ipv6/conf/eth0/accept_dad', 1);
    await host.setSysctl('ipv6/conf/eth0/dad_transmits', probes);
    await peer.ip('link set eth0 down', `address add ${peerAddress}/64 dev eth0 nodad`);
    await host.ip('link set eth0 down', 'link set eth0 up', 'address add 2001:db8::77/64 dev eth0');
    const agent = host.spawn([
      ...[process.execPath, CLI, 'serve', '--adapters', 'none', '--state-dir', rig.folder()],
      ...['--listen', '2001:DB8:0::77'],
    ]);
    await expect.poll(() => agent.stderr).toContain('is tentative');
    await peer.ip('link set eth0 up');
    return agent;
  }

  it('waits for the link, and for duplicate address detection', async () => {
    const agent = await start('2001:db8::2');
    await agent.printed(/^yangway ready/m);
  });

  it('says so if another host has the address', async () => {
    // The first probe may come before the peer's kernel has noticed its link.
    const agent = await start('2001:db8::77', 10);
    await expect(agent.output()).rejects.toThrow(/Another host on eth0 has 2001:DB8:0::77/);
  });
});
