import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cut } from '../rig/cut.js';
import { Device, DEVICE_NEEDS, NCCLIENT } from '../rig/device.js';
import { egressSessions, groupPath, ingressSessions, mplsConfig, statesOf } from '../rig/lsp.js';
import { dissect } from '../rig/tshark.js';
import { Wire, WIRE_NEEDS } from '../rig/wire.js';
import { program, PROJECT } from '../support/needs.js';
import type { LabScript } from './lab.js';

const FEC = '198.51.100.2/32';

export const lab: LabScript = {
  summary: 'BFD along an LSP: bootstrap by LSP Ping, a cut, more sessions, and their removal.',
  needs: [...DEVICE_NEEDS, ...WIRE_NEEDS, NCCLIENT, program('nft', 'nftables'), program('tshark')],

  async run(lab) {
    const { rig } = lab;
    lab.step('Join an ingress and an egress, which has the label 16002 for its FEC');
    const [near, far] = await Promise.all([rig.namespace(), rig.namespace()]);
    await rig.connect(
      { in: near, name: 'eth0', addresses: ['192.0.2.1/24'] },
      { in: far, name: 'eth0', addresses: ['192.0.2.2/24'] },
    );
    const [ingress, egress, wire] = await Promise.all([
      Device.start(rig, near, 'lsp'),
      Device.start(rig, far, 'lsp'),
      Wire.open(near, 'eth0'),
    ]);
    const [client, watcher] = await Promise.all([ingress.ncclient(), egress.ncclient()]);
    await Promise.all([client.subscribe(), watcher.subscribe()]);
    await egress.merge({
      'yangway-lsp:lsps': { egress: [{ fec: FEC, label: 16002 }] },
      ...mplsConfig({ egress: { enabled: true, 'min-interval': 300_000, 'local-multiplier': 10 } }),
    });
    const atBothEnds = (states: string) => async () =>
      statesOf(await ingressSessions(ingress, FEC)) === states &&
      statesOf(await egressSessions(egress)) === states;
    const told = async (who: typeof client, claim: string, ...parts: string[]) => {
      const find = () => who.notifications.find((xml) => parts.every((part) => xml.includes(part)));
      await lab.eventually(claim, find);
      lab.show(find() ?? '');
    };

    lab.step('ncclient configures the ingress (examples/lsp.xml)');
    const config = readFileSync(join(PROJECT, 'examples/lsp.xml'), 'utf8');
    lab.show(config);
    await client.edit(config);
    await lab.eventually('LSP Ping has made a session at the egress, now Up', atBothEnds('up'));
    lab.show(JSON.stringify(await ingressSessions(ingress, FEC), null, 2));

    lab.step('nftables silently cuts the link');
    const mend = await cut(far, 'eth0');
    await told(client, 'the ingress reports Down', '<mpls-notification', '>down<');
    await mend();
    await lab.eventually('it is Up again once the link is mended', atBothEnds('up'));

    lab.step('Migrate the session to the extended TLV, and add two with entropy labels');
    const [before] = await egressSessions(egress);
    const instances = [{ id: 1 }, ...[2, 3].map((id) => ({ id, 'entropy-label': 1000 + id }))];
    const group = { 'yangway-lsp:bootstrap': 'extended-tlv', 'yangway-lsp:instance': instances };
    await ingress.merge(mplsConfig({ groups: [{ 'mpls-fec': FEC, ...group }] }));
    await lab.eventually('three sessions are Up', atBothEnds('up,up,up'));
    const first = (await egressSessions(egress)).find((each) => each['instance-id'] === 1);
    lab.check('instance 1 is the old session', first?.index, before?.index);

    lab.step('Delete instance 3 at the ingress, and then the FEC at the egress');
    await ingress.delete(`${groupPath(FEC)}/yangway-lsp:instance=3`);
    await told(watcher, 'the egress obeys the Delete', '>deleted<', 'instance-id>3<');
    await egress.delete(`yangway-lsp:lsps/egress=${encodeURIComponent(FEC)}`);
    await told(watcher, 'the others go with the FEC', '>fec-removed<');
    lab.check('the egress has no session left', await egressSessions(egress), []);

    lab.step('tshark decodes the traffic');
    await wire.close();
    const fields = [
      ...['mpls.label', 'ip.ttl', '_ws.col.Protocol', 'mpls_echo.tlv.type'],
      ...['mpls_echo.tlv.fec.ldp_ipv4', 'mpls_echo.return_code', '_ws.malformed'],
    ];
    const rows = await dissect(rig, wire.frames, { filter: 'udp && !icmp', fields });
    const kinds = new Set(rows.map((row) => Object.values(row).join('|')));
    lab.show(['labels|TTL|protocol|TLVs|FEC|return code|', ...[...kinds].sort()].join('\n'));
    for (const [what, kind] of [
      ['the echo request', '16002|1|MPLS ECHO|1,15|198.51.100.2|0|'],
      ['the echo reply', '|255|MPLS ECHO|15||3|'],
      ['BFD along the LSP, with an entropy label', '16002,7,1002|1|BFD Control||||'],
      ['BFD routed back', '|255|BFD Control||||'],
    ] as const) {
      lab.check(`it finds ${what}`, kinds.has(kind));
    }
    lab.check(
      'it calls nothing malformed',
      rows.filter((row) => row['_ws.malformed']),
      [],
    );
  },
};
