import { expect, it } from 'vitest';
import { Testbed } from '../adapters/testbed.js';
import { DEVICE_NEEDS, NCCLIENT } from '../rig/device.js';
import { describeNeeding } from '../support/describe-needing.js';
import { codeBlocks, projectText } from '../support/manual.js';

describeNeeding([...DEVICE_NEEDS, NCCLIENT], 'YANG-Push with ncclient', () => {
  const bed = new Testbed();

  it('tells of a link that loses its peer, subscribed as the manual shows', async () => {
    const [example] = codeBlocks(projectText('docs/configuring/notifications.md'), 'xml');
    const session = await bed.device.ncclient();
    expect(await session.rpc(example!.replace('ds:running', 'ds:operational'))).toContain('<id');
    const heard = () => session.notifications.join('');
    await expect.poll(heard).toMatch(/<push-update.*<name>eth0<\/name>/);
    await bed.peer.ip('link set eth0 down');
    await expect
      .poll(heard)
      .toMatch(
        /interface=eth0\/oper-status<\/target><value><oper-status [^>]*>(lower-layer-)?down</,
      );
  });
});
