import { Pinger } from '../rig/pinger.js';
import { group, groupsPath, VRRP_NEEDS, VrrpLan, VrrpRouter, withBfd } from '../rig/vrrp.js';
import type { LabScript } from './lab.js';

const [VIP, VMAC] = ['192.0.2.254', '00:00:5e:00:01:01'];
/** The routers of draft-nitish-vrrp-bfd-p2p-01 3.4, and the peer tables that it gives them. */
const PRIORITIES = [200, 150, 100];
const PEER_TABLES = [
  ['192.0.2.2 150', '192.0.2.3 100'],
  ['192.0.2.1 200', '192.0.2.3 100'],
  ['192.0.2.1 200', '192.0.2.2 150'],
];

export const lab: LabScript = {
  summary: 'Three routers and a host that pings: a silent cut without BFD, and with each kind.',
  needs: VRRP_NEEDS,

  async run(lab) {
    lab.step('Put three routers and a host on a bridge');
    const lan = await VrrpLan.create(lab.rig, 3);
    const start = (n: number) => VrrpRouter.start(lab.rig, lan.station(n));
    const routers = await Promise.all([start(1), start(2), start(3)]);
    const [first, second, third] = routers;
    const states = () => Promise.all(routers.map((router) => router.group(1)));
    const configure = (members: object) =>
      Promise.all(routers.map((router) => router.configure({ vrid: 1, ...members })));
    const settled = () => Promise.all([second, third].map((each) => each.follows('192.0.2.1')));

    async function show() {
      for (const [index, state] of (await states()).entries()) {
        const priority = state?.['yangway-vrrp:effective-priority'];
        const name = state?.state?.replace('ietf-vrrp:', '');
        lab.show(`router ${index + 1}: ${name}, priority ${priority}`);
      }
    }

    async function cutTheMaster(): Promise<number> {
      await pinger.outages();
      const mend = await lan.cut(1);
      const [outage = NaN] = await pinger.outages();
      lab.show(`the host's pings went unanswered for ${outage.toFixed(0)} ms`);
      await Promise.all([second.becomes('master'), third.follows('192.0.2.2')]);
      lab.check('router 2 has taken over, with the same MAC', await lan.neighbour(VIP), VMAC);
      await mend();
      await lab.eventually('once the cut is mended, router 1 is the only master', settled);
      return outage;
    }

    lab.step(`curl gives each group 1 for ${VIP}, with advertisements every second`);
    for (const [index, router] of routers.entries()) {
      await router.configure(group(1, [VIP], { priority: PRIORITIES[index], 'accept-mode': true }));
    }
    await settled();
    await show();
    const pinger = new Pinger(lan.host, [VIP], 2);
    lab.rig.defer(() => pinger.stop());
    await pinger.outages();
    lab.check('the host reaches it by the virtual MAC', await lan.neighbour(VIP), VMAC);

    lab.step('The bridge silently drops all to and from router 1');
    const plain = await cutTheMaster();

    lab.step('Switch point-to-point BFD on, at 20 ms × 3');
    await configure(withBfd('point-to-point', 20));
    await lab.eventually("the peer tables are those of the draft's section 3.4", async () => {
      const tables = (await states()).map((state) =>
        state?.['yangway-vrrp:bfd']?.['point-to-point']?.peer?.map(
          (p) => `${p.address} ${p.priority}`,
        ),
      );
      return JSON.stringify(tables) === JSON.stringify(PEER_TABLES);
    });
    await Promise.all([first.isProtected(), second.isProtected()]);
    const path = `${groupsPath()}/vrrp-instance=1/yangway-vrrp:bfd/point-to-point`;
    const { text } = await second.device.curl('GET', `data/${path}`);
    lab.show(`router 2$ curl …/restconf/data/${path}\n${text}`);

    lab.step('Cut router 1 off again');
    const pointToPoint = await cutTheMaster();

    lab.step('Change to multipoint BFD, at 20 ms × 3');
    await configure({ 'yangway-vrrp:bfd': { 'point-to-point': { enabled: false } } });
    await configure(withBfd('multipoint', 20));
    await Promise.all(routers.map((router) => router.isProtected()));
    const sessions = (await states()).map(
      (state) => state?.['yangway-vrrp:bfd']?.multipoint?.session,
    );
    lab.show(
      sessions.map((each, index) => `router ${index + 1}: ${JSON.stringify(each)}`).join('\n'),
    );
    const roles = sessions.map((each) => each?.role);
    lab.check('the master is the head, and the backups are tails', roles, ['head', 'tail', 'tail']);

    lab.step('Cut router 1 off once more');
    const multipoint = await cutTheMaster();
    lab.check('either kind of BFD shortens the outage', Math.max(pointToPoint, multipoint) < plain);
  },
};
