import { expect, it, onTestFinished } from 'vitest';
import { bfdConfig, bfdSessions } from '../../rig/bfd.js';
import { cut } from '../../rig/cut.js';
import { Device } from '../../rig/device.js';
import { MULTIHOMING_NEEDS, multihomedSite } from '../../rig/multihoming.js';
import { Rig } from '../../rig/rig.js';
import { Wire } from '../../rig/wire.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { projectText } from '../../support/manual.js';

describeNeeding(MULTIHOMING_NEEDS, 'an uplink whose BFD session is kept', () => {
  it('stays up through a restart, and is down at once if it failed meanwhile', async () => {
    const rig = new Rig();
    onTestFinished(() => rig.close());
    const { router, a } = await multihomedSite(rig);
    const args = ['--keep-engines', '60'];
    const device = await Device.start(rig, router, 'interfaces,routing,bfd', { args });
    const example = JSON.parse(projectText('examples/multihoming.json'));
    const top = Object.keys(example).find((name) => name.includes('multihoming'))!;
    const name = example[top].uplink.find((each: object) => 'bfd' in each).name;
    const state = () => device.get<string>(`${top}/uplink=${name}/state`);
    const session = async () => Object.values(await bfdSessions(device))[0]['local-discriminator'];
    await device.merge(example);
    await device.merge(bfdConfig({}));
    await expect.poll(state).toBe('up');
    const discriminator = await session();

    await device.agent.restart();
    expect([await state(), await session()]).toEqual(['up', discriminator]);

    await device.agent.kill('SIGKILL');
    const wire = await Wire.open(router, 'wan0');
    await cut(a, 'site');
    // After Ethernet, IPv6 and UDP: version 1 with the diagnostic 1, and the state Down.
    const saysDown = (bytes: Buffer) => bytes[62] === 0x21 && bytes[63] >> 6 === 1;
    await expect.poll(() => wire.frames.some(({ bytes }) => saysDown(bytes))).toBe(true);
    await device.agent.start();
    expect(await state()).toBe('bfd-down');
  });
});
