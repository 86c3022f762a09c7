import { afterAll, expect, it } from 'vitest';
import { Device } from '../../../rig/device.js';
import { enginePid, whileStopped, workerPids } from '../../../rig/engine.js';
import { MULTIHOMING_NEEDS, multihomedSite } from '../../../rig/multihoming.js';
import { Rig } from '../../../rig/rig.js';
import { describeNeeding } from '../../../support/describe-needing.js';

const link = (name: string, ipv4: object) => ({
  'ietf-interfaces:interfaces': {
    interface: [{ name, type: 'iana-if-type:ethernetCsmacd', 'ietf-ip:ipv4': ipv4 }],
  },
});
const address = (ip: string) => ({ address: [{ ip, 'prefix-length': 24 }] });

describeNeeding(MULTIHOMING_NEEDS, 'a worker that is killed', () => {
  const rig = new Rig();
  afterAll(() => rig.close());

  it('comes back with the latest configuration while the agent stands still', async () => {
    const { router } = await multihomedSite(rig);
    const device = await Device.start(rig, router, 'interfaces,pce');
    await device.merge(link('wan0', address('198.51.100.1')));
    await device.merge(link('wan0', address('203.0.113.1')));
    await device.merge(link('wan1', { enabled: false }));
    await device.merge({ 'yangway-pce:pce': { address: '203.0.113.1' } });
    await device.delete(
      'ietf-interfaces:interfaces/interface=wan0/ietf-ip:ipv4/address=198.51.100.1',
    );
    const engine = enginePid(device.agent.pid)!;
    const listeners = () => router.run(['ss', '-ltnp']);
    const addresses = () => router.ip('address show dev wan0');

    await whileStopped(device.agent.pid, async () => {
      for (let round = 0; round < 2; round++) {
        const old = workerPids(engine);
        for (const pid of old) process.kill(pid, 'SIGKILL');
        await expect.poll(() => workerPids(engine).filter((pid) => old.includes(pid))).toEqual([]);
        await expect.poll(() => router.run(['nft', 'list ruleset'])).toContain('"wan1"');
        await expect.poll(listeners).toContain('203.0.113.1:4189');
        await router.ip('address del 203.0.113.1/24 dev wan0');
        await expect.poll(addresses).toContain('203.0.113.1');
        expect(await addresses()).not.toContain('198.51.100.1');
      }
      // A line that has waited for less is not dated.
      const seen = Date.now();
      await expect.poll(() => Date.now() - seen).toBeGreaterThan(1000);
    });

    await expect.poll(() => device.agent.log()).toMatch(/"happenedAt".*a worker has died/);
    expect(device.agent.log()).not.toContain('the engine process has died');
    await device.merge(link('wan1', { enabled: true }));
    expect(await router.run(['nft', 'list ruleset'])).toBe('');
  });
});
