import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { MESSAGE } from '../../adapters/pce/packet/codes.js';
import { all } from '../../adapters/pce/packet/objects.js';
import { Device, DEVICE_NEEDS } from '../rig/device.js';
import { enter } from '../rig/enter.js';
import { Frr, FRR } from '../rig/frr.js';
import { hopsOf, instantiated, ScriptedPcc, srpIdOf } from '../rig/scripted-pcc.js';
import { dissect } from '../rig/tshark.js';
import { Wire, WIRE_NEEDS } from '../rig/wire.js';
import { program, PROJECT } from '../support/needs.js';
import type { Lab, LabScript } from './lab.js';

const [PCE, PATHD, SCRIPTED, FAR] = ['192.0.2.1', '192.0.2.2', '192.0.2.3', '192.0.2.4'];
const ROOT = 'yangway-pce:pce';

interface Reported {
  name: string;
  delegated: boolean;
  instance: { 'lsp-id': number; role: string; label?: number[] }[];
}

const PATHD_COMMANDS = [
  ...['configure terminal', 'segment-routing', 'traffic-eng'],
  ...['segment-list direct', 'index 10 mpls label 16004', 'exit'],
  `policy color 1 endpoint ${FAR}`,
  ...['name fixed', 'candidate-path preference 10 name own explicit segment-list direct', 'exit'],
  `policy color 2 endpoint ${FAR}`,
  ...['name steered', 'candidate-path preference 10 name computed dynamic', 'exit', 'exit'],
  ...['pcep', 'pce yangway', `address ip ${PCE}`, `source-address ip ${PATHD}`],
  ...['pce-initiated', 'exit'],
  ...['pcc', 'peer yangway', 'end'],
];

export const lab: LabScript = {
  summary: "A stateful PCE steers FRR's pathd, then a bidirectional LSP with make-before-break.",
  needs: [...DEVICE_NEEDS, ...WIRE_NEEDS, FRR, program('tshark')],

  async run(lab) {
    const { rig } = lab;
    lab.step('Start yangway as a PCE (examples/pce.json)');
    const [controller, router] = await Promise.all([rig.namespace(), rig.namespace()]);
    await rig.connect(
      { in: controller, name: 'eth0', addresses: [`${PCE}/24`, `${SCRIPTED}/24`] },
      { in: router, name: 'eth0', addresses: [`${PATHD}/24`] },
    );
    // pathd delays its connection until it has a router ID of each family.
    const zebra = `ip router-id ${PATHD}\nipv6 router-id 2001:db8::2`;
    const [device, frr, wire] = await Promise.all([
      Device.start(rig, controller, 'pce'),
      Frr.start(rig, router, { zebra, pathd: '' }),
      Wire.open(controller, 'eth0'),
    ]);
    await device.merge(JSON.parse(readFileSync(join(PROJECT, 'examples/pce.json'), 'utf8')));

    await steerPathd(lab, device, frr);
    await initiateOnPathd(lab, device, frr);
    await decodeTraffic(lab, wire);
    enter(controller);
    await steerScriptedRouter(lab, device);
  },
};

async function reportedBy(device: Device, peer: string, name: string) {
  const entries = await device.get<{ 'reported-lsp'?: Reported[] }[]>(`${ROOT}/peer=${peer}`);
  return entries?.[0]?.['reported-lsp']?.find((lsp) => lsp.name === name);
}

async function steerPathd(lab: Lab, device: Device, frr: Frr) {
  const labelsOf = async (name: string) =>
    (await reportedBy(device, PATHD, name))?.instance[0]?.label?.join();

  lab.step("FRR's pathd connects, with one explicit policy and one dynamic");
  await frr.vtysh(...PATHD_COMMANDS);
  await lab.eventually('the session is up and synchronized', async () => {
    return (await device.get(`${ROOT}/peer=${PATHD}/session`))?.state === 'up';
  });
  await lab.eventually('its own LSP is in the operational state', async () => {
    return (await labelsOf('fixed-own')) === '16004';
  });
  await lab.eventually('it reports the computed path, 16003 and 16004', async () => {
    return (await labelsOf('steered-computed')) === '16003,16004';
  });
  const policies = await frr.vtysh('show sr-te policy detail');
  lab.show(`# show sr-te policy detail\n${policies}`);
  lab.check('pathd has a segment list from the PCE', policies.includes('(created by PCE)'));

  lab.step('curl makes the direct link cheaper');
  await device.merge({ [ROOT]: { topology: { link: [{ from: PATHD, to: FAR, metric: 15 }] } } });
  await lab.eventually('pathd takes the update and reports 16004', async () => {
    return (await labelsOf('steered-computed')) === '16004';
  });
}

async function initiateOnPathd(lab: Lab, device: Device, frr: Frr) {
  const hasPolicy = async () => (await frr.vtysh('show sr-te policy')).includes(SCRIPTED);

  lab.step('curl adds an LSP, which the PCE initiates on pathd, and deletes it again');
  const ends = { source: PATHD, destination: SCRIPTED };
  const lsp = { name: 'ordered', peer: PATHD, ...ends, 'setup-type': 'segment-routing' };
  await device.merge({ [ROOT]: { lsp: [lsp] } });
  await lab.eventually('pathd has a policy for it', hasPolicy);
  await lab.eventually('it reports the path, 16003', async () => {
    return (await reportedBy(device, PATHD, 'ordered'))?.instance[0]?.label?.join() === '16003';
  });
  await device.delete(`${ROOT}/lsp=ordered`);
  await lab.eventually('the policy is gone', async () => !(await hasPolicy()));
  await lab.eventually(
    'and so is its report',
    async () => !(await reportedBy(device, PATHD, 'ordered')),
  );
}

async function decodeTraffic(lab: Lab, wire: Wire) {
  lab.step('tshark reads what went over the link');
  await wire.close();
  const fields = ['ip.src', 'pcep.msg', '_ws.expert'] as const;
  const rows = await dissect(lab.rig, wire.frames, { filter: 'pcep', fields });
  const typesFrom = (address: string) => {
    const types = rows.flatMap((row) =>
      row['ip.src'] === address ? row['pcep.msg'].split(',') : [],
    );
    return [...new Set(types.map(Number))].sort((a, b) => a - b);
  };
  const { open, keepalive, request, reply, report, update, initiate } = MESSAGE;
  lab.check(
    'the PCE sent Open, Keepalive, PCRep, PCUpd and PCInitiate, and no error',
    typesFrom(PCE),
    [open, keepalive, reply, update, initiate],
  );
  lab.check('pathd sent Open, Keepalive, PCReq and PCRpt, and no error', typesFrom(PATHD), [
    open,
    keepalive,
    request,
    report,
  ]);
  const complaints = rows.filter((row) => row['ip.src'] === PCE && row['_ws.expert']);
  lab.check('it finds no fault with the messages of the PCE', complaints, []);
}

async function steerScriptedRouter(lab: Lab, device: Device) {
  lab.step('A scripted RSVP-TE router connects, and is given both directions of an LSP');
  const pcc = await ScriptedPcc.connect(PCE, SCRIPTED);
  lab.rig.defer(() => pcc.socket.destroy());
  await pcc.open();
  const reports = instantiated(await pcc.expect(MESSAGE.initiate));
  lab.check(
    'one message has both',
    reports.map(({ name }) => name),
    ['east', 'west'],
  );
  pcc.report(...reports);
  const bandwidth = all(reports[0]!.more!, 'bandwidth');
  const east = { create: true, route: [SCRIPTED, FAR], more: bandwidth };
  await lab.eventually('both are up', () => reportedBy(device, SCRIPTED, 'west'));

  async function act(action: string, input: object | undefined, lspId: number) {
    lab.show(`$ curl -X POST …/lsp=east/${action} ${JSON.stringify(input ?? {})}`);
    const body = input && { 'yangway-pce:input': input };
    const reply = device.curl('POST', `data/${ROOT}/lsp=east/${action}`, body);
    const update = await pcc.expect(MESSAGE.update);
    const route = [SCRIPTED, ...(hopsOf(update) as string[])];
    const more = [...all(update.objects, 'association'), ...east.more];
    pcc.report({ ...east, srpId: srpIdOf(update), lspId, route, more });
    lab.check('the router carried it out', (await reply).status < 300);
  }
  const roles = async () =>
    (await reportedBy(device, SCRIPTED, 'east'))?.instance.map((i) => `${i['lsp-id']} ${i.role}`);

  lab.step('Explicit make-before-break');
  await act('associate', undefined, 1);
  await act('signal-trial', { hop: [PATHD, FAR] }, 2);
  lab.check('the trial stands beside the working LSP', await roles(), ['1 working', '2 trial']);
  await act('switch-over', { 'lsp-id': 2 }, 2);
  pcc.report({ ...east, lspId: 1, remove: true, status: 'down' });
  await lab.eventually('only the new one is left', async () => `${await roles()}` === '2 working');
}
