import { connectionTo, CONTROL_PLANE } from '../rig/control-plane.js';
import { Device } from '../rig/device.js';
import { startEtcd } from '../rig/etcd.js';
import { FreeRadius, SECRET } from '../rig/freeradius.js';
import type { Namespace } from '../rig/namespace.js';
import type { Rig } from '../rig/rig.js';
import { waitFor } from '../rig/wait.js';

export const SIGN_ON = 'yangway-bng-sign-on:sign-on';
/** Beyond the core. */
export const SERVER = { ipv4: '203.0.113.1', ipv6: '2001:db8:ff::1' };
const OPERATIONS = '192.0.2.10';

const USERS = `
alice Cleartext-Password := "wonderland"
\tFramed-IP-Address = 100.64.9.9, Filter-Id = "fast", Class = 0x676f6c64

DEFAULT User-Name =~ "^02:00:00:00:00:0", Cleartext-Password := "ipoe"
\tFilter-Id = "fast"
`;

export interface Machine {
  readonly name: string;
  readonly address: string;
  readonly device: Device;
}

export type SignOnNetwork = Awaited<ReturnType<typeof buildNetwork>>;

/**
 * subscribers ── access ──┬── up0 ──┬── core
 *                         └── up1 ──┘
 * Both user planes, two control planes, and a machine with etcd and FreeRADIUS share a management LAN.
 */
export async function buildNetwork(rig: Rig, controlPlaneArgs: readonly string[]) {
  const [management, access, core] = await Promise.all([rig.lan(), rig.lan(), rig.namespace()]);
  async function join(address: string): Promise<Namespace> {
    const namespace = await rig.namespace();
    await namespace.setSysctl('ipv6/conf/default/accept_dad', 0);
    await management.attach({ in: namespace, name: 'mgmt0', addresses: [`${address}/24`] });
    return namespace;
  }
  const operations = await join(OPERATIONS);
  await core.setSysctl('ipv6/conf/default/accept_dad', 0);
  for (const family of ['ipv4', 'ipv6'])
    await core.setSysctl(`${family}/conf/default/ignore_routes_with_linkdown`, 1);
  await core.ip(...Object.values(SERVER).map((address) => `address add ${address} dev lo`));

  async function startUserPlane(index: number): Promise<Machine> {
    const [name, address] = [`up${index}`, `192.0.2.${30 + index}`];
    const router = await join(address);
    const end = (host: number) =>
      [`198.18.${index}.${host}`, `2001:db8:c${index}::${host}`] as const;
    const addresses = (host: number) => [`${end(host)[0]}/24`, `${end(host)[1]}/64`];
    await access.attach({ in: router, name: 'access0' });
    await rig.connect(
      { in: router, name: 'uplink0', addresses: addresses(2) },
      { in: core, name, addresses: addresses(1) },
    );
    await router.setSysctl('ipv4/conf/uplink0/forwarding', 1);
    await router.setSysctl('ipv6/conf/all/forwarding', 1);
    await router.ip(...end(1).map((hop) => `route add default via ${hop}`));
    // In place of a routing daemon: the core prefers up0 for as long as that link has a carrier.
    await core.ip(
      `route add 100.64.0.0/16 via ${end(2)[0]} metric ${index + 1}`,
      `route add 2001:db8:8000::/33 via ${end(2)[1]} metric ${index + 1}`,
    );
    const args = ['--listen', '0.0.0.0', '--netconf-port', '8830'];
    return { name, address, device: await Device.start(rig, router, 'bng-user-plane', { args }) };
  }

  async function startControlPlanes(): Promise<Machine[]> {
    const { url } = await startEtcd(rig, { members: [{ in: operations, address: OPERATIONS }] });
    const start = async (index: number) => {
      const [name, address] = [`cp${index}`, `192.0.2.${20 + index}`];
      const args = ['--store', url, '--name', name, ...controlPlaneArgs];
      return {
        name,
        address,
        device: await Device.start(rig, await join(address), 'bng-control-plane,bng-sign-on', {
          args,
        }),
      };
    };
    return Promise.all([0, 1].map(start));
  }

  const [radius, userPlanes, controlPlanes] = await Promise.all([
    FreeRadius.start(rig, { users: USERS, prefix: operations.prefix, address: OPERATIONS }),
    Promise.all([0, 1].map(startUserPlane)),
    startControlPlanes(),
  ]);
  return { access, core, radius, userPlanes, controlPlanes };
}

export const leaderAmong = (machines: readonly Machine[]) =>
  waitFor('a leader', async () => {
    const roles = await Promise.all(
      machines.map(({ device }) => device.get('yangway-agent:agent/cluster/role')),
    );
    return machines[roles.map(String).indexOf('leader')];
  });

export function configurationOf({ userPlanes }: SignOnNetwork, takeoverMs: number): object {
  const rates = (downstream: number, upstream: number) => ({
    downstream: { pir: downstream, pbs: 20_000 },
    upstream: { pir: upstream, pbs: 20_000 },
  });
  return {
    [CONTROL_PLANE]: {
      'user-plane': userPlanes.map(({ name, address, device }) => ({
        name,
        connection: connectionTo(device.agent, address),
        interface: [{ name: 'access0', 'bas-enable': true }],
      })),
    },
    [SIGN_ON]: {
      settings: { 'takeover-time': takeoverMs },
      pool: [
        { name: 'ipv4', prefix: '100.64.0.0/16' },
        { name: 'ipv6', prefix: '2001:db8:8000::/64' },
        { name: 'homes', prefix: '2001:db8:9000::/36', use: 'delegated-prefixes' },
      ],
      'rate-plan': [
        { name: 'fast', downstream: { pir: 1_000_000 }, upstream: { pir: 500_000 } },
        { name: 'slow', ...rates(800, 400) },
      ],
      group: [
        {
          name: 'town',
          'user-plane': 'up0',
          interface: 'access0',
          authentication: 'radius',
          pool: ['ipv4', 'ipv6', 'homes'],
          'dns-server': [SERVER.ipv4, SERVER.ipv6],
          ipoe: { password: 'ipoe' },
        },
      ],
      radius: {
        server: [{ name: 'main', address: OPERATIONS, secret: SECRET }],
        'dynamic-authorization': { client: [{ address: OPERATIONS, secret: SECRET }] },
      },
    },
  };
}
