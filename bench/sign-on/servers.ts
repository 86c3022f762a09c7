import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connectionTo, CONTROL_PLANE } from '../../test/rig/control-plane.js';
import { Device, invoke } from '../../test/rig/device.js';
import { enginePid, workerPids } from '../../test/rig/engine.js';
import { startEtcd } from '../../test/rig/etcd.js';
import { FreeRadius, SECRET } from '../../test/rig/freeradius.js';
import type { Namespace } from '../../test/rig/namespace.js';
import type { Rig } from '../../test/rig/rig.js';
import { waitFor } from '../../test/rig/wait.js';
import { expectThat } from '../timing.js';
import { RELAY } from './perfdhcp.js';

const SIGN_ON = 'yangway-bng-sign-on:sign-on';
const [POOL, GATEWAY] = ['100.64.0.0/10', '100.64.0.1'];

export interface Server {
  /** By the name of each part. */
  pids(): Record<string, number[]>;
  /** Throws unless it serves that many. */
  verify(acknowledged: number): Promise<void>;
  /** Kills the control plane, and resolves when it serves again. */
  readonly recover?: () => Promise<void>;
}

/** `router` has the link `access0`, which leads to `eth0` in `hosts`. */
export type StartServer = (rig: Rig, router: Namespace, hosts: Namespace) => Promise<Server>;

function familyOf({ agent: { pid } }: Device): number[] {
  const engine = enginePid(pid);
  return [pid, ...workerPids(pid), ...(engine ? [engine, ...workerPids(engine)] : [])];
}

export const yangway =
  ({ radius = false, etcd = false }): StartServer =>
  async (rig, router, hosts) => {
    const centre = await rig.namespace();
    await rig.connect(
      { in: centre, name: 'mgmt0', addresses: ['192.0.2.1/24'] },
      { in: router, name: 'mgmt0', addresses: ['192.0.2.2/24'] },
    );
    await router.setSysctl('ipv4/conf/mgmt0/forwarding', 1);
    const users = 'DEFAULT Cleartext-Password := "ipoe"\n\tFilter-Id = "home"';
    if (radius) await FreeRadius.start(rig, { users, prefix: centre.prefix, records: false });
    const store =
      etcd && (await startEtcd(rig, { members: [{ in: centre, address: '192.0.2.1' }] }));
    const [control, user] = await Promise.all([
      Device.start(rig, centre, 'bng-control-plane,bng-sign-on', {
        args: store ? ['--store', store.url] : [],
      }),
      Device.start(rig, router, 'bng-user-plane', { args: ['--listen', '0.0.0.0'] }),
    ]);
    const connection = connectionTo(user.agent, '192.0.2.2');
    const group = {
      name: 'all',
      'user-plane': 'up',
      interface: 'access0',
      authentication: radius ? 'radius' : 'accept-all',
      pool: ['pool'],
      'rate-plan': 'home',
      ipoe: { relay: [RELAY], password: 'ipoe' },
      limits: { 'port-rate': 100_000, 'host-rate': 100_000 },
    };
    const configuration = {
      [CONTROL_PLANE]: {
        'user-plane': [
          { name: 'up', connection, interface: [{ name: 'access0', 'bas-enable': true }] },
        ],
      },
      [SIGN_ON]: {
        pool: [{ name: 'pool', prefix: POOL }],
        'rate-plan': [{ name: 'home', upstream: { pir: 20_000 }, downstream: { pir: 100_000 } }],
        group: [group],
        radius: { server: radius ? [{ name: 'main', address: '127.0.0.1', secret: SECRET }] : [] },
      },
    };
    await waitFor('a leader', async () => (await control.tryMerge(configuration)).status < 300);
    const untilServed = () =>
      waitFor(
        'the user plane',
        async () => {
          const state = await control.get(`${SIGN_ON}/group=all/state`);
          return state?.serving === 'primary' && !state.reason;
        },
        { timeoutMs: 120_000, intervalMs: 200 },
      );
    await untilServed();

    return {
      pids: () => ({ 'control plane': familyOf(control), 'user plane': familyOf(user) }),
      async verify(acknowledged) {
        const input = { offset: acknowledged - 1, limit: 1 };
        const found = await invoke<{ session?: Record<string, string>[] }>(
          control,
          'yangway-bng-sign-on:find-sessions',
          input,
        );
        const address = found.session?.[0]?.['ipv4-address'] ?? '';
        expectThat(address !== '', 'it has fewer sessions than it acknowledged');
        await hosts.ip(`address replace ${address}/32 dev eth0`);
        await hosts.run(['ping', '-n', '-c1', '-W5', '-I', address, GATEWAY]);
      },
      async recover() {
        await control.agent.kill();
        await control.agent.start();
        await untilServed();
      },
    };
  };

/** With its lease file, which it does not sync. It forwards nothing. */
export const kea: StartServer = async (rig, router) => {
  const folder = rig.folder();
  await router.ip('address add 198.19.0.1/24 dev access0');
  const Dhcp4 = {
    'interfaces-config': { interfaces: ['access0'] },
    'lease-database': { type: 'memfile', persist: true, name: join(folder, 'leases.csv') },
    subnet4: [
      {
        id: 1,
        subnet: POOL,
        pools: [{ pool: '100.64.0.2 - 100.127.255.254' }],
        relay: { 'ip-addresses': [RELAY] },
      },
    ],
    loggers: [
      { name: 'kea-dhcp4', severity: 'ERROR', output_options: [{ output: 'stdout' }] },
      { name: 'kea-dhcp4.dhcp4', severity: 'INFO', output_options: [{ output: 'stdout' }] },
    ],
  };
  const file = join(folder, 'kea.json');
  writeFileSync(file, JSON.stringify({ Dhcp4 }));
  const env = { KEA_PIDFILE_DIR: folder, KEA_LOCKFILE_DIR: folder, KEA_DHCP_DATA_DIR: folder };
  const child = router.spawn(['kea-dhcp4', '-c', file], { env });
  await child.printed(/DHCP4_STARTED/);
  return { pids: () => ({ server: [Number(child.process.pid)] }), verify: () => Promise.resolve() };
};
