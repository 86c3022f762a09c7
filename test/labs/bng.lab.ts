import { setTimeout as sleep } from 'node:timers/promises';
import { BNG_NEEDS } from '../rig/bng.js';
import { CONTROL_PLANE } from '../rig/control-plane.js';
import { ETCD } from '../rig/etcd.js';
import { waitFor } from '../rig/wait.js';
import { failOver, type Fault } from './bng-failover.js';
import {
  areInSync,
  type BngNetwork,
  buildNetwork,
  configurationOf,
  type Machine,
  read,
  rolesOf,
  type Site,
} from './bng-network.js';
import type { Lab, LabScript } from './lab.js';

const PIR_KBITS = 400;
const BYTES_A_SECOND = (PIR_KBITS * 1000) / 8;

const FAULTS: readonly Fault[] = [
  {
    title: 'kill -9 the leader',
    strike: ({ device }) => device.agent.kill('SIGKILL'),
    mend: ({ device }) => device.agent.start(),
  },
  {
    title: 'Pause the leader past its lease, and let it go on',
    strike: ({ device }) => process.kill(device.agent.pid, 'SIGSTOP'),
    mend: ({ device }) => process.kill(device.agent.pid, 'SIGCONT'),
  },
];

interface Forwarding {
  readonly status: string;
  readonly statistics: readonly Record<string, string>[];
}

const pathOf = ({ host }: Site) => `${CONTROL_PLANE}/subscriber=${host.user.id}`;

const passes = ({ network, host }: Site) =>
  Promise.all([network.passes(host, 'ipv4'), network.passes(host, 'ipv6')]);

/** `args` go to each control plane. With `Infinity`, a takeover's time is shown and not checked. */
export const bngLab = (takeoverLimitMs: number, args: readonly string[] = []): LabScript => ({
  summary:
    'A BNG with two control planes on etcd and two user planes: a subscriber, and two failovers.',
  needs: [...BNG_NEEDS, ETCD],

  async run(lab) {
    lab.step(
      'Start three etcd members, two control planes, two user planes and a host behind each',
    );
    const network = await buildNetwork(lab.rig, args);
    try {
      await tell(lab, network, takeoverLimitMs);
    } catch (error) {
      for (const { name, device } of [...network.controlPlanes, ...network.userPlanes]) {
        const lines = device.agent.log().split('\n');
        const faults = lines.filter((line) => !line.includes('"level":"info"'));
        lab.show(`The last warnings of ${name}:\n${faults.slice(-20).join('\n')}`);
      }
      throw error;
    }
  },
});

export const lab = bngLab(5000);

async function tell(lab: Lab, network: BngNetwork, takeoverLimitMs: number) {
  const { leader, term } = await rolesOf(network);
  lab.show(`${leader.name} leads in term ${term}`);
  await leader.device.merge(configurationOf(network));
  await lab.eventually('both user planes are in sync', () => areInSync(network, leader));

  await provision(lab, network, leader);
  for (const site of network.userPlanes) await measure(lab, site, leader);
  for (const fault of FAULTS) await failOver(lab, network, fault, takeoverLimitMs);

  lab.step('curl removes the subscribers');
  const last = (await rolesOf(network)).leader;
  for (const site of network.userPlanes) {
    lab.check('its counters have lasted', (await ingressBytes(last, site)) > BYTES_A_SECOND);
    lab.show(`$ curl -X DELETE …/restconf/data/${pathOf(site)}`);
    await last.device.delete(pathOf(site));
  }
  await lab.eventually('both user planes are in sync', () => areInSync(network, last));
  await checkBlocked(lab, network);
}

async function checkBlocked(lab: Lab, { userPlanes }: BngNetwork) {
  const passed = (await Promise.all(userPlanes.map(passes))).flat();
  lab.check('the hosts are blocked, in IPv4 and IPv6', passed, [false, false, false, false]);
}

async function provision(lab: Lab, network: BngNetwork, leader: Machine) {
  lab.step('The hosts send packets before they are subscribers');
  const events = await leader.client.events('/restconf/streams/NETCONF/json');
  await checkBlocked(lab, network);
  const { 'mac-address': mac } = network.userPlanes[0]!.host.user;
  let event;
  do event = await Promise.race([events.next(), sleep(30_000, undefined, { ref: false })]);
  while (event && !event.includes(mac));
  lab.show(event ?? 'no event');
  lab.check('the control plane reports the unknown user', /unknown-user.*"up0"/.test(event ?? ''));
  events.close();

  lab.step('curl provisions them, naming no user plane');
  for (const site of network.userPlanes) {
    const body = {
      'yangway-bng-control-plane:subscriber': [{ ...site.host.user, qos: { pir: PIR_KBITS } }],
    };
    lab.show(`$ curl -X PUT …/restconf/data/${pathOf(site)} -d '${JSON.stringify(body)}'`);
    lab.check(
      'it is created',
      (await leader.device.curl('PUT', `data/${pathOf(site)}`, body)).status,
      201,
    );
    await waitFor('the tables', () => areInSync(network, leader));
    const placement = await read(leader, `${pathOf(site)}/placement`);
    lab.check(`its segment puts it on ${site.name}`, placement, {
      'user-plane': site.name,
      sync: 'in-sync',
    });
    await lab.eventually('the host passes, in IPv4 and IPv6', async () =>
      (await passes(site)).every(Boolean),
    );
  }
}

async function ingressBytes(leader: Machine, site: Site): Promise<number> {
  const { statistics } = await read<Forwarding>(leader, `${pathOf(site)}/forwarding`);
  return Number(statistics.find(({ type }) => type === 'ipv4')?.['ingress-bytes']);
}

async function measure(lab: Lab, site: Site, leader: Machine) {
  lab.step(`The host of ${site.name} sends five times its PIR of ${PIR_KBITS} kbit/s`);
  const before = await ingressBytes(leader, site);
  const { bytes, seconds } = await site.network.measure(site.host, {
    packets: 500,
    size: 1000,
    seconds: 2,
  });
  lab.show(`${bytes} of 500000 bytes passed in ${seconds.toFixed(2)} s`);
  lab.check(
    'no more than its rate and one second of burst passes',
    bytes <= BYTES_A_SECOND * (seconds + 1.1),
  );
  lab.check('more than the burst alone passes', bytes > BYTES_A_SECOND * 1.5);

  const forwarding = await leader.device.get<Forwarding>(`${pathOf(site)}/forwarding`);
  lab.show(`$ curl …/restconf/data/${pathOf(site)}/forwarding\n${JSON.stringify(forwarding)}`);
  lab.check('the control plane shows it forwarding', forwarding?.status, 'forwarding');
  lab.check('and has counted those bytes', (await ingressBytes(leader, site)) - before, bytes);
  const [port] = await read<Record<string, string>[]>(
    leader,
    `${CONTROL_PLANE}/user-plane=${site.name}/port=access0`,
  );
  lab.check("and shows the user plane's port", port?.['phy-state'], 'up');
}
