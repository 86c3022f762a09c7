import { expect, it, onTestFinished } from 'vitest';
import { listAddresses } from '../../../../../adapters/system/linux/rtnetlink/addresses.js';
import { readSysctl, writeSysctl } from '../../../../../adapters/system/linux/sysctl.js';
import { hazardsOfRemoving } from '../../../../../adapters/system/linux/undo/inventory.js';
import { foresee } from '../../../../../adapters/system/linux/undo/losses.js';
import { putBack } from '../../../../../adapters/system/linux/undo/put-back.js';
import { enter } from '../../../../rig/enter.js';
import { Rig, RIG_NEEDS } from '../../../../rig/rig.js';
import { describeNeeding } from '../../../../support/describe-needing.js';

describeNeeding(RIG_NEEDS, 'what is noted before an address is removed', () => {
  it('takes back the promotion of secondaries, if the removal was interrupted', async () => {
    const rig = new Rig();
    onTestFinished(() => rig.close());
    const host = await rig.namespace();
    const addresses = ['192.0.2.1/24', '192.0.2.9/24'];
    await rig.connect({ in: host, name: 'eth0', addresses }, { in: host, name: 'peer0' });
    enter(host);
    const promote = 'ipv4/conf/eth0/promote_secondaries';
    writeSysctl(promote, 0);

    const doomed = listAddresses().filter(({ ip }) => ip === '192.0.2.1');
    const { possible } = foresee(hazardsOfRemoving(doomed), () => false);
    writeSysctl(promote, 1);
    putBack(possible, () => false);
    expect(readSysctl(promote)).toBe('0');
  });
});
