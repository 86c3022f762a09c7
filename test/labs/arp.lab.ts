import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Device, DEVICE_NEEDS, NCCLIENT } from '../rig/device.js';
import { untilRunning } from '../rig/rig.js';
import { PROJECT } from '../support/needs.js';
import type { LabScript } from './lab.js';

const HOST = { ip: '192.0.2.2', mac: '00:00:5e:00:53:02' };
const ENTRY = `ietf-arp:arp/arp-static-tables/arp-static-table=__public__,${HOST.ip}`;
const STORED = [
  { 'vrf-name': '__public__', 'ip-address': HOST.ip, 'mac-address': HOST.mac, 'if-name': 'lan0' },
];

export const lab: LabScript = {
  summary: 'A static ARP entry: from ncclient into the kernel, through a crash, and out by curl.',
  needs: [...DEVICE_NEEDS, NCCLIENT],

  async run(lab) {
    const { rig } = lab;
    lab.step('Join a router and a host by a veth pair, and start yangway on the router');
    const [router, host] = await Promise.all([rig.namespace(), rig.namespace()]);
    await rig.connect(
      { in: router, name: 'lan0', down: true },
      { in: host, name: 'eth0', mac: HOST.mac, addresses: [`${HOST.ip}/24`] },
    );
    const device = await Device.start(rig, router, 'interfaces,arp');

    async function checkKernel(claim: string, present: boolean) {
      const shown = await router.ip(`neigh show to ${HOST.ip}`);
      lab.show(`$ ip neigh show to ${HOST.ip}\n${shown}`);
      lab.check(claim, shown.includes(`dev lan0 lladdr ${HOST.mac} PERMANENT`), present);
    }

    async function read(path: string) {
      const { status, text } = await device.curl('GET', `data/${path}`);
      lab.show(`$ curl …/restconf/data/${path}\n${status} ${text}`);
      return status === 200 ? Object.values(JSON.parse(text) as object)[0] : status;
    }

    lab.step('ncclient configures the interface and a static ARP entry (examples/arp.xml)');
    const config = readFileSync(join(PROJECT, 'examples/arp.xml'), 'utf8');
    lab.show(config);
    await (await device.ncclient()).edit(config);
    await checkKernel('the kernel has the entry', true);
    await Promise.all([untilRunning(router, 'lan0'), untilRunning(host, 'eth0')]);
    await lab.eventually('the router reaches the host', () => router.reaches(HOST.ip));

    lab.step('curl reads it as JSON');
    lab.check('it is in the configuration', await read(ENTRY), STORED);
    const row = `ietf-arp:arp/arp-tables/arp-table=__public__,${HOST.ip}`;
    lab.check("it is in the kernel's table", await read(row), STORED);

    lab.step('kill -9 the agent, and take the entry out of the kernel behind its back');
    await device.agent.kill('SIGKILL');
    await router.ip(`neigh del ${HOST.ip} dev lan0`);
    await checkKernel('the entry is gone', false);

    lab.step('Start the agent again');
    await device.agent.start();
    lab.check('it is still stored', await read(ENTRY), STORED);
    await checkKernel('it is back in the kernel', true);

    lab.step('curl deletes it');
    lab.show(`$ curl -X DELETE …/restconf/data/${ENTRY}`);
    await device.delete(ENTRY);
    await checkKernel('the kernel no longer has it', false);
    lab.check('it is no longer stored', await read(ENTRY), 404);
  },
};
