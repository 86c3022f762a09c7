import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bfdSessions, bfdStates, SESSIONS_PATH } from '../rig/bfd.js';
import { BIRD, Bird } from '../rig/bird.js';
import { cut } from '../rig/cut.js';
import { Device, DEVICE_NEEDS, NCCLIENT } from '../rig/device.js';
import { FRR, Frr } from '../rig/frr.js';
import { dissect } from '../rig/tshark.js';
import { Wire, WIRE_NEEDS } from '../rig/wire.js';
import { program, PROJECT } from '../support/needs.js';
import type { LabScript } from './lab.js';

const [BIRD_IP, FRR_IP] = ['192.0.2.2', '2001:db8::3'];

const BIRD_CONFIG = `protocol bfd {
  interface "eth0" {
    interval 100 ms; multiplier 10;
    authentication meticulous keyed sha1; password "replace this key" { id 1; };
  };
  neighbor 192.0.2.1;
}`;
const FRR_CONFIG = 'bfd\n peer 2001:db8::1 interface eth0\n  detect-multiplier 5\n exit\nexit';

export const lab: LabScript = {
  summary: 'BFD with BIRD and FRR: Up, a silent cut, the notification, and AdminDown on deletion.',
  needs: [
    ...[...DEVICE_NEEDS, ...WIRE_NEEDS, NCCLIENT, BIRD, FRR],
    ...[program('nft', 'nftables'), program('tshark')],
  ],

  async run(lab) {
    const { rig } = lab;
    lab.step('Put yangway, BIRD and FRR on one LAN');
    const [ours, birds, frrs] = await Promise.all([
      rig.namespace(),
      rig.namespace(),
      rig.namespace(),
    ]);
    await rig.lan(
      { in: ours, name: 'lan0', addresses: ['192.0.2.1/24', '2001:db8::1/64'] },
      { in: birds, name: 'eth0', addresses: [`${BIRD_IP}/24`] },
      { in: frrs, name: 'eth0', addresses: [`${FRR_IP}/64`] },
    );
    const [device, bird, frr, wire] = await Promise.all([
      Device.start(rig, ours, 'bfd'),
      Bird.start(rig, birds, BIRD_CONFIG),
      Frr.start(rig, frrs, { bfdd: FRR_CONFIG }),
      Wire.open(ours, 'lan0'),
    ]);
    const client = await device.ncclient();
    await client.subscribe();
    const bothUp = async () =>
      Object.values(await bfdStates(device)).join() === 'up,up' &&
      (await bird.bfdStates())['192.0.2.1'] === 'Up' &&
      (await frr.bfdStates())['2001:db8::1'] === 'up';

    lab.step('ncclient configures a session with each (examples/bfd.xml)');
    const config = readFileSync(join(PROJECT, 'examples/bfd.xml'), 'utf8');
    lab.show(config);
    await client.edit(config);
    await lab.eventually('both are Up, at both ends', bothUp);
    lab.show(`$ birdc show bfd sessions\n${await bird.command('show bfd sessions')}`);
    lab.show(`$ vtysh -c 'show bfd peers brief'\n${await frr.vtysh('show bfd peers brief')}`);
    lab.show(JSON.stringify((await bfdSessions(device))[BIRD_IP], null, 2));

    for (const [name, namespace, peer] of [
      ['BIRD', birds, BIRD_IP],
      ['FRR', frrs, FRR_IP],
    ] as const) {
      lab.step(`nftables silently cuts the link to ${name}`);
      client.notifications.length = 0;
      const mend = await cut(namespace, 'eth0');
      const down = () =>
        client.notifications.find((xml) =>
          [`>${peer}<`, '>down<', '>control-expiry<'].every((part) => xml.includes(part)),
        );
      await lab.eventually('ncclient is told that the session is Down', down);
      lab.show(down() ?? '');
      await mend();
      await lab.eventually('it is Up again once the link is mended', bothUp);
    }

    lab.step('curl deletes the sessions');
    await device.delete(SESSIONS_PATH);
    await lab.eventually('FRR is told so, and does not have to time out', async () =>
      (await frr.vtysh('show bfd peers')).includes('Remote diagnostics: administratively down'),
    );

    lab.step('tshark decodes what yangway sent');
    await wire.close();
    const sent = wire.frames.filter(({ outgoing }) => outgoing);
    const fields = ['udp.srcport', 'bfd.sta', 'bfd.auth.type', '_ws.expert'] as const;
    const rows = await dissect(rig, sent, { filter: 'bfd && !icmp && !icmpv6', fields });
    const kinds = new Set(rows.map((row) => Object.values(row).join('\t')));
    lab.show(['port\tstate\tauthentication', ...[...kinds].sort()].join('\n'));
    const distinct = (field: (typeof fields)[number]) => [
      ...new Set(rows.map((row) => row[field])),
    ];
    lab.check('it finds fault with no packet', distinct('_ws.expert'), ['']);
    lab.check('each session kept one source port', distinct('udp.srcport').length, 2);
  },
};
