import { NCCLIENT } from '../rig/device.js';
import { REDUNDANCY_PATH, ServiceGroup, SETS } from '../rig/redundancy.js';
import { macOf, VRRP_NEEDS } from '../rig/vrrp.js';
import type { LabScript } from './lab.js';

export const lab: LabScript = {
  summary: 'Four services on three nodes: a node fails and recovers, and then one service fails.',
  needs: [...VRRP_NEEDS, NCCLIENT],

  async run(lab) {
    lab.step('Put three nodes and a host on a bridge');
    const group = await ServiceGroup.start(lab.rig);
    const { lan } = group;
    const watcher = await group.node(2).ncclient();
    await watcher.subscribe();

    async function settle(claim: string, ...holders: string[]) {
      await group.until(...holders);
      lab.show(holders.map((sets, index) => `node${index + 1} holds ${sets || '-'}`).join('\n'));
      lab.check(claim, await group.holders(), holders);
    }
    const hostReachesA = (n: number) =>
      lab.eventually(`the host reaches A at node${n}`, async () => {
        const [ip = ''] = SETS.A.address;
        return (await lan.host.reaches(ip)) && (await lan.neighbour(ip)) === macOf(n);
      });

    lab.step('curl makes node1 the primary of A and B, and of the revertive C and D');
    await group.configure(10);
    await group.untilAcquainted();
    await settle('the primary has every service', 'ABCD', '', '');
    await hostReachesA(1);

    lab.step('The bridge silently drops all to and from node1');
    const mend = await lan.cut(1);
    await settle('the backups take over, and node1 cannot know', 'ABCD', 'AC', 'BD');
    await hostReachesA(2);
    const notification = () =>
      watcher.notifications.find((xml) => xml.includes('<service-state-changed'));
    await lab.eventually('ncclient is notified by node2', notification);
    lab.show(notification() ?? '');

    lab.step('Mend the cut');
    await mend();
    await settle('only the revertive services go back', 'CD', 'A', 'B');
    const path = `data/${REDUNDANCY_PATH}/service=0`;
    lab.show(`node1$ curl …/restconf/${path}\n${(await group.node(1).curl('GET', path)).text}`);

    lab.step('Change to per-service failover, and disable A on node2');
    await group.merge({ failover: 'per-service' });
    await group.node(2).merge({ [REDUNDANCY_PATH]: { service: [{ id: 0, enabled: false }] } });
    await settle('A moves alone', 'ACD', '', 'B');
    await hostReachesA(1);
  },
};
