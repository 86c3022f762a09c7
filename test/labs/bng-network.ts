import { ACCESS_PORT, AccessNetwork, type Host } from '../rig/bng.js';
import { connectionTo, CONTROL_PLANE } from '../rig/control-plane.js';
import { Device } from '../rig/device.js';
import { enter } from '../rig/enter.js';
import { startEtcd } from '../rig/etcd.js';
import type { Rig } from '../rig/rig.js';
import { waitFor } from '../rig/wait.js';
import { RestconfClient } from '../support/restconf-client.js';

/** Both user planes have this segment, so its subscribers are placed by capacity. */
export const SHARED_POOL = '100.65';

/** An agent on the management LAN. */
export interface Machine {
  readonly name: string;
  readonly address: string;
  readonly device: Device;
  readonly client: RestconfClient;
}

export interface Site extends Machine {
  readonly network: AccessNetwork;
  readonly host: Host;
}

export interface BngNetwork {
  readonly controlPlanes: readonly Machine[];
  readonly userPlanes: readonly Site[];
}

/** The first member of a GET's answer. */
export async function read<T>({ client }: Machine, path: string): Promise<T> {
  const { status, text } = await client.get(path);
  if (status !== 200) throw new Error(`${path}: ${status} ${text}`);
  return Object.values(JSON.parse(text) as Record<string, T>)[0]!;
}

/** Every machine has a namespace, and this process moves to one more on their management LAN. */
export async function buildNetwork(
  rig: Rig,
  controlPlaneArgs: readonly string[],
): Promise<BngNetwork> {
  const [lan, core] = await Promise.all([rig.lan(), rig.namespace()]);
  const join = async (host: number, given?: AccessNetwork['router']) => {
    const place = { in: given ?? (await rig.namespace()), address: `192.0.2.${host}` };
    await lan.attach({ in: place.in, name: 'mgmt0', addresses: [`${place.address}/24`] });
    return place;
  };
  enter((await join(1)).in);

  async function start(
    name: string,
    place: Awaited<ReturnType<typeof join>>,
    adapter: string,
    more: string[] = [],
  ) {
    const args = [
      '--listen',
      '0.0.0.0',
      '--netconf-port',
      '8830',
      '--restconf-port',
      '8443',
      ...more,
    ];
    const device = await Device.start(rig, place.in, adapter, { args });
    const { user, password } = device.agent;
    const client = new RestconfClient({ host: place.address, port: 8443, user, password });
    // A paused agent would not hear a request to stop.
    rig.defer(() => device.agent.kill().then(() => client.close()));
    return { name, address: place.address, device, client };
  }

  const startUserPlane = async (index: number): Promise<Site> => {
    const network = await AccessNetwork.create(rig, { core, index });
    const machine = await start(
      `up${index}`,
      await join(30 + index, network.router),
      'bng-user-plane',
    );
    return { ...machine, network, host: await network.addHost(2) };
  };
  const startControlPlanes = async () => {
    const { url } = await startEtcd(rig, {
      members: await Promise.all([10, 11, 12].map((n) => join(n))),
    });
    const startOne = async (index: number) =>
      start(`cp${index}`, await join(20 + index), 'bng-control-plane', [
        '--store',
        url,
        '--name',
        `cp${index}`,
        ...controlPlaneArgs,
      ]);
    return Promise.all([0, 1].map(startOne));
  };
  const userPlanes = await Promise.all([0, 1].map(startUserPlane));
  return { userPlanes, controlPlanes: await startControlPlanes() };
}

export function configurationOf({ userPlanes }: BngNetwork): object {
  const entries = userPlanes.map(({ name, address, device, network: { index } }) => {
    const prefixes = [
      `100.64.${index}.0/24`,
      `2001:db8:a${index}::/48`,
      `2001:db8:d${index}::/48`,
      `${SHARED_POOL}.0.0/16`,
    ];
    return {
      name,
      connection: connectionTo(device.agent, address),
      interface: [{ name: ACCESS_PORT, 'bas-enable': true, 'ipv4-trigger': true }],
      'address-segment': prefixes.map((prefix) => ({ name: prefix, prefix })),
    };
  });
  return { [CONTROL_PLANE]: { 'user-plane': entries } };
}

/** Waits for a leader whom the other control plane follows. */
export function rolesOf({ controlPlanes }: BngNetwork) {
  type Cluster = { role: string; term: string; leader?: { name: string } };
  return waitFor('a leader and a standby', async () => {
    const states = await Promise.all(
      controlPlanes.map((each) => read<Cluster>(each, 'yangway-agent:agent/cluster')),
    );
    const at = states.findIndex(({ role }) => role === 'leader');
    const [leader, standby] = [controlPlanes[at], controlPlanes[1 - at]];
    const isAgreed = leader && standby && states[1 - at]!.leader?.name === leader.name;
    return isAgreed && { leader, standby, term: states[at]!.term };
  });
}

export async function areInSync({ userPlanes }: BngNetwork, leader: Machine): Promise<boolean> {
  const flag = ({ name }: Site) =>
    read<boolean>(leader, `${CONTROL_PLANE}/user-plane=${name}/state/in-sync`);
  return (await Promise.all(userPlanes.map(flag))).every(Boolean);
}
