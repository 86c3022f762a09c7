import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { NeighborState } from '../../adapters/bgp/model.js';
import { bfdStates, SESSIONS_PATH } from '../rig/bfd.js';
import { BIRD, Bird } from '../rig/bird.js';
import { cut } from '../rig/cut.js';
import { Device, DEVICE_NEEDS, NCCLIENT } from '../rig/device.js';
import { FRR, Frr } from '../rig/frr.js';
import { dissect } from '../rig/tshark.js';
import { Wire, WIRE_NEEDS } from '../rig/wire.js';
import { program, PROJECT } from '../support/needs.js';
import type { LabScript } from './lab.js';

const PEER = '192.0.2.2';

// BIRD's BGP does not act on BFD here, so it is always our end that closes the connection.
const BIRD_CONFIG = `protocol bfd {
  interface "eth0" { interval 100 ms; multiplier 15; };
  neighbor 192.0.2.1;
}
protocol bgp yangway {
  local as 64497; neighbor 192.0.2.1 as 64496;
  passive; error wait time 1, 1;
  ipv4 { import all; export none; };
}`;
const OWN_PEER = 'bfd\n peer 192.0.2.9 interface lan0\n exit\nexit';
const DROP_BFD = `table ip bfd {
  chain out { type filter hook output priority 0; udp dport 3784 drop; }
}`;

export const lab: LabScript = {
  summary: 'FRR runs BFD and BGP with BIRD: Cease with BFD Down, a restart, and a clean removal.',
  needs: [
    ...[...DEVICE_NEEDS, ...WIRE_NEEDS, NCCLIENT, BIRD, FRR],
    ...[program('nft', 'nftables'), program('tshark')],
  ],

  async run(lab) {
    const { rig } = lab;
    lab.step('Start yangway beside an FRR that has a BFD peer of its own, and BIRD next door');
    const [ours, birds] = await Promise.all([rig.namespace(), rig.namespace()]);
    await rig.connect(
      { in: ours, name: 'lan0', addresses: ['192.0.2.1/24'] },
      { in: birds, name: 'eth0', addresses: [`${PEER}/24`] },
    );
    const [device, frr, bird, wire] = await Promise.all([
      Device.start(rig, ours, 'bfd,bgp'),
      Frr.start(rig, ours, { bfdd: OWN_PEER, bgpd: '' }),
      Bird.start(rig, birds, BIRD_CONFIG),
      Wire.open(ours, 'lan0'),
    ]);
    const running = () => frr.vtysh('show running-config');
    const original = await running();
    const client = await device.ncclient();
    await client.subscribe();
    const told = (...parts: string[]) =>
      client.notifications.find((xml) => parts.every((part) => xml.includes(part)));
    const neighbor = async () =>
      (await device.get<NeighborState[]>(`yangway-bgp:bgp/neighbor=${PEER}`))?.[0];
    const birdSays = () => bird.command('show protocols yangway');
    const allUp = async () => {
      const { state, bfd } = (await neighbor()) ?? {};
      const isUp = state === 'established' && bfd?.state === 'up';
      return isUp && (await bfdStates(device))[PEER] === 'up';
    };

    async function expectBfdDown() {
      const cease = () => told('neighbor-state-changed', '<code>6<', '<subcode>10<');
      await lab.eventually('ncclient is told of Cease, BFD Down', cease);
      lab.show(cease() ?? '');
      await lab.eventually('and that the BFD session has expired', () =>
        told('singlehop-notification', '>down<', '>control-expiry<'),
      );
      const { code, subcode, origin } = (await neighbor())?.['last-error'] ?? {};
      lab.check('it is the last error in state', [code, subcode, origin], [6, 10, 'local']);
    }

    lab.step('ncclient hands BFD to FRR, and adds a BGP neighbour (examples/frr.xml)');
    await device.merge({ 'yangway-frr:frr': { 'socket-directory': frr.folder } });
    await client.edit(readFileSync(join(PROJECT, 'examples/frr.xml'), 'utf8'));
    await lab.eventually('BFD is Up and BGP is established', allUp);
    lab.show(`$ vtysh -c 'show running-config'\n${await running()}`);

    lab.step('nftables drops the BFD packets of BIRD, and nothing else');
    client.notifications.length = 0;
    await birds.nft(DROP_BFD);
    await expectBfdDown();
    await wire.close();
    const fields = ['ip.src', 'bgp.notify.major_error', 'bgp.notify.minor_error_cease'] as const;
    const rows = await dissect(rig, wire.frames, { filter: 'bgp.type == 3', fields });
    lab.check(
      'tshark finds a NOTIFICATION from us with code 6 and subcode 10',
      rows.some((row) => Object.values(row).join() === '192.0.2.1,6,10'),
    );
    await birds.nft('delete table ip bfd');
    await lab.eventually('both come back when the packets do', allUp);

    lab.step('bfdd and bgpd are killed, and start again without our configuration');
    for (const daemon of ['bgpd', 'bfdd']) await frr.daemons.get(daemon)?.stop('SIGKILL');
    await lab.eventually('the neighbour leaves the state', async () => !(await neighbor())?.state);
    for (const daemon of ['bfdd', 'bgpd']) await frr.launch(daemon);
    await lab.eventually('the agent restores both', allUp);

    lab.step('The link is cut, so that no NOTIFICATION can get through');
    client.notifications.length = 0;
    await cut(birds, 'eth0');
    await expectBfdDown();
    lab.check('BIRD has heard nothing', (await birdSays()).includes('Established'));

    lab.step('curl deletes the neighbour and the session');
    await device.delete('yangway-bgp:bgp');
    await device.delete(SESSIONS_PATH);
    lab.check('FRR has exactly what it had at first', await running(), original);
  },
};
