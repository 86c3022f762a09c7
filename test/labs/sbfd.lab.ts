import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bfdSessions } from '../rig/bfd.js';
import { chain } from '../rig/chain.js';
import { cut } from '../rig/cut.js';
import { Device, DEVICE_NEEDS, invoke, NCCLIENT } from '../rig/device.js';
import { continuityCheck, initiators, initiatorStates, sbfdConfig } from '../rig/sbfd.js';
import { dissect } from '../rig/tshark.js';
import { Wire, WIRE_NEEDS } from '../rig/wire.js';
import { program, PROJECT } from '../support/needs.js';
import type { LabScript } from './lab.js';

const ADAPTERS = 'bfd,sbfd,path-trace';
const [NEAR_END, FAR_END] = ['10.0.0.1', '10.0.3.2'];
/** What tshark remarks on every probe of a trace. */
const LOW_TTL = /^Expert Info \(Note\/Sequence\): "Time To Live" only \d$/;

const example = (name: string) => readFileSync(join(PROJECT, 'examples', name), 'utf8');

export const lab: LabScript = {
  summary:
    'Over three routers: Seamless BFD, a cut that a trace finds, and optimized authentication.',
  needs: [...DEVICE_NEEDS, ...WIRE_NEEDS, NCCLIENT, program('nft', 'nftables'), program('tshark')],

  async run(lab) {
    const { rig } = lab;
    lab.step('Put five agents in a row: two ends, and three routers between them');
    const nodes = await chain(rig, 5);
    const devices = await Promise.all(nodes.map((node) => Device.start(rig, node, ADAPTERS)));
    const [near, ...others] = devices as [Device, ...Device[]];
    const [client, wire] = await Promise.all([near.ncclient(), Wire.open(near.namespace, 'east')]);
    await client.subscribe();
    async function told(claim: string, ...parts: string[]) {
      const find = () => client.notifications.find((xml) => parts.every((it) => xml.includes(it)));
      await lab.eventually(claim, find);
      lab.show(find() ?? '');
    }
    const isUp = async () => (await initiatorStates(near))['far-end'] === 'up';

    lab.step('curl gives the others a reflector each, with the discriminators 2 to 5');
    const reflector = (value: number) => sbfdConfig({ reflector: { discriminator: [{ value }] } });
    await Promise.all(others.map((device, at) => device.merge(reflector(at + 2))));

    lab.step('An RPC checks the far end once');
    const entity = { 'dest-addr': FAR_END, 'remote-discriminator': 5, timeout: 3000 };
    const output = await continuityCheck(near, entity);
    lab.show(JSON.stringify(output));
    lab.check('it is up', output.result, 'up');

    lab.step('ncclient configures an initiator (examples/sbfd.xml)');
    lab.show(example('sbfd.xml'));
    await client.edit(example('sbfd.xml'));
    await lab.eventually('it is Up', isUp);
    lab.show(JSON.stringify((await initiators(near))['far-end'], null, 2));

    lab.step('Every node gets the alert discriminator (examples/path-trace.json)');
    lab.show(example('path-trace.json'));
    const tracing = JSON.parse(example('path-trace.json')) as object;
    await Promise.all(devices.map((device) => device.merge(tracing)));
    const trace = await invoke(near, 'yangway-path-trace:trace-path', { 'dest-addr': FAR_END });
    lab.show(JSON.stringify(trace, null, 2));
    lab.check('an RPC traces the path to its end', trace.result, 'target-reached');

    lab.step('nftables silently cuts the link between the second router and the third');
    client.notifications.length = 0;
    const mend = await cut(nodes[3]!, 'west');
    await told('ncclient is told that it is Down', '<reachability-lost>true<');
    await told(
      'and then that the second router is the last to answer',
      '<last-responder>10.0.1.2<',
    );
    await mend();
    await lab.eventually('it is Up again once the link is mended', isUp);

    lab.step('The ends get a BFD session with optimized authentication');
    const optimized = example('bfd-optimized-auth.xml');
    lab.show(optimized);
    await client.edit(optimized);
    const mirrored = example('bfd-optimized-auth.json').replace(/10\.0\.\d\.\d/g, (address) =>
      address === FAR_END ? NEAR_END : FAR_END,
    );
    await devices.at(-1)!.merge(JSON.parse(mirrored) as object);
    const counters = async () =>
      (await bfdSessions(near))[FAR_END]?.['yangway-bfd-optimized-auth:optimized-authentication'];
    const hasSettled = async () => Number((await counters())?.['receive-null-count']) > 20;
    await lab.eventually('once it is Up, packets come with no hash', hasSettled);
    lab.show(JSON.stringify(await counters(), null, 2));

    lab.step('tshark decodes what crossed the first link');
    await wire.close();
    const fields = [
      'ip.src',
      'ip.ttl',
      'bfd.sta',
      'bfd.diag',
      'bfd.auth.type',
      '_ws.expert',
    ] as const;
    const rows = await dissect(rig, wire.frames, { filter: 'bfd && !icmp', fields });
    const kinds = new Set(rows.map((row) => Object.values(row).join('\t')));
    lab.show(['source\t\tTTL\tstate\tdiag\tauth', ...[...kinds].sort()].join('\n'));
    const remarks = rows.map((row) => row['_ws.expert']).filter((it) => !LOW_TTL.test(it));
    lab.check('it finds fault with no packet', [...new Set(remarks)], ['']);
    const traced = rows.filter((row) => row['bfd.diag'] === '0x1f').map((row) => row['ip.src']);
    lab.check('all five nodes sent diagnostic 31', new Set(traced).size, 5);
  },
};
