// One control plane and one real user plane.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { printRuleset } from '../../adapters/bng/user-plane/print-ruleset.js';
import type { NetconfSession } from '../../client/index.js';
import { ACCESS_PORT } from '../../test/rig/bng.js';
import { connectionTo, CONTROL_PLANE } from '../../test/rig/control-plane.js';
import { Device } from '../../test/rig/device.js';
import { enginePid, workerPids } from '../../test/rig/engine.js';
import type { Namespace } from '../../test/rig/namespace.js';
import type { Rig } from '../../test/rig/rig.js';
import { textsOf } from '../../test/support/netconf-client.js';
import { cpuSeconds } from '../cpu-seconds.js';
import { expectThat, medianOf, timed } from '../timing.js';
import { expectNoFailure, sessionWith, untilInSync } from './operator.js';
import {
  inControlPlane,
  INTERFACES,
  PROFILES,
  range,
  removalXml,
  subscribersXml,
  userOf,
} from './workload.js';

export interface KernelOptions {
  readonly sizes: readonly number[];
  readonly batch: number;
  readonly dualStack: boolean;
}

/** Above the number of any user of a bulk load. */
const SPARE = 900_000;
const USER_PLANE_ADDRESS = '192.0.2.2';

const perSecond = (count: number, milliseconds: number) =>
  Math.round((count * 1000) / milliseconds);

/** `here` is the namespace of this process. */
export async function measureKernel(rig: Rig, here: Namespace, options: KernelOptions) {
  const { sizes, batch, dualStack } = options;
  const users = (from: number, to: number) => range(from, to).map((n) => userOf(n, dualStack));
  const { controlPlane, userPlane } = await startPair(rig, here);
  let session = await sessionWith(controlPlane.agent);
  await untilInSync(session, 1);
  const watcher = await sessionWith(userPlane.agent, USER_PLANE_ADDRESS);
  await watcher.rpc(
    '<create-subscription xmlns="urn:ietf:params:xml:ns:netconf:notification:1.0"/>',
  );

  async function load(from: number, to: number) {
    const starts = range(0, Math.ceil((to - from) / batch)).map((index) => from + index * batch);
    const requests = starts.map((start) =>
      subscribersXml(users(start, Math.min(to, start + batch))),
    );
    return timed(async () => {
      await Promise.all(requests.map((request) => session.editConfig(request)));
      // Each question takes time from the two planes, so a long load is asked about less often.
      await untilInSync(session, 1, Math.max(10, (to - from) / 1000));
    });
  }

  console.log(
    `One user plane, ${dualStack ? 'dual-stack' : 'IPv4'} users, ${batch} in a request\n`,
  );
  console.log(
    '| Users | Users a second | In this step | One more, ms | `nft -f`, users a second | CPU µs a user, CP + UP |\n| --: | --: | --: | --: | --: | --: |',
  );
  let [loaded, loadMs, spare] = [0, 0, SPARE];
  for (const size of sizes) {
    const pids = [controlPlane.agent.pid, userPlane.agent.pid];
    const before = pids.map(cpuWithWorkers);
    const stepMs = await load(loaded, size);
    const stepRate = perSecond(size - loaded, stepMs);
    loadMs += stepMs;
    const cpu = pids.map((pid, at) =>
      Math.round(((cpuWithWorkers(pid) - (before[at] ?? 0)) * 1e6) / (size - loaded)),
    );
    loaded = size;
    const oneMore = await withCommits(watcher, (commit) =>
      medianOf(
        () =>
          Promise.all([
            commit(`user-${spare}`),
            session.editConfig(subscribersXml(users(spare, ++spare))),
          ]),
        { rounds: 200 },
      ),
    );
    const nftMs = await timeNft(rig, users(0, size));
    console.log(
      `| ${size} | ${perSecond(size, loadMs)} | ${stepRate} | ${oneMore.toFixed(2)} | ${perSecond(size, nftMs)} | ${cpu.join(' + ')} |`,
    );
  }
  const total = loaded + spare - SPARE;
  const routes =
    (await userPlane.namespace.ip(`route show dev ${ACCESS_PORT}`)).match(/^100\./gm) ?? [];
  expectThat(routes.length >= total, `the kernel has ${routes.length} routes for ${total} users`);

  let statuses: string[] = [];
  const subtree = inControlPlane('<subscriber><forwarding/></subscriber>');
  const readMs = await timed(
    async () => (statuses = textsOf(await session.get({ filter: { subtree } }), 'status')),
  );
  const forwarding = statuses.filter((status) => status === 'forwarding').length;
  expectThat(forwarding === total, `${forwarding} of ${total} users are forwarding`);
  console.log(`\nReading the status and counters of all: ${(readMs / 1000).toFixed(1)} s`);

  // A change of every user's rates, in one commit, is the bulk load that the removal has to pass.
  await session.editConfig(
    subscribersXml(range(1, loaded).map((n) => ({ id: `user-${n}`, qos: { pir: 50_000 } }))),
  );
  const removalMs = await withCommits(watcher, (commit) =>
    timed(() => Promise.all([commit('user-0'), session.editConfig(removalXml('user-0'))])),
  );
  const restMs = await timed(() => untilInSync(session, 1));
  console.log(
    `A removal during a bulk change: ${removalMs.toFixed(0)} ms, with ${restMs.toFixed(0)} ms of the change left`,
  );

  expectNoFailure(controlPlane.agent);
  await controlPlane.agent.kill('SIGKILL');
  const restartMs = await timed(async () => {
    await controlPlane.agent.start();
    await untilInSync((session = await sessionWith(controlPlane.agent)), 1);
  });
  console.log(
    `From a crashed control plane's start to in sync: ${(restartMs / 1000).toFixed(1)} s`,
  );
}

async function startPair(rig: Rig, here: Namespace) {
  const [router, hosts] = await Promise.all([rig.namespace(), rig.namespace()]);
  await rig.connect({ in: router, name: ACCESS_PORT }, { in: hosts, name: 'eth0' });
  await rig.connect(
    { in: here, name: 'mgmt0', addresses: ['192.0.2.1/24'] },
    { in: router, name: 'mgmt0', addresses: [`${USER_PLANE_ADDRESS}/24`] },
  );
  await router.setSysctl('ipv4/conf/mgmt0/forwarding', 1);
  await router.setSysctl('ipv6/conf/all/forwarding', 1);
  const [controlPlane, userPlane] = await Promise.all([
    Device.start(rig, here, 'bng-control-plane'),
    Device.start(rig, router, 'bng-user-plane', { args: ['--listen', '0.0.0.0'] }),
  ]);
  const entry = {
    name: 'up',
    connection: connectionTo(userPlane.agent, USER_PLANE_ADDRESS),
    interface: INTERFACES,
    'address-segment': ['100.64.0.0/10', '2001:db8::/32'].map((prefix) => ({
      name: prefix,
      prefix,
    })),
  };
  await controlPlane.merge({ [CONTROL_PLANE]: { 'qos-profile': PROFILES, 'user-plane': [entry] } });
  return { controlPlane, userPlane };
}

/** `commit` waits until the user plane announces a commit of this user, who is then in its kernel. */
async function withCommits<T>(
  watcher: NetconfSession,
  work: (commit: (id: string) => Promise<void>) => Promise<T>,
) {
  const events = watcher.notifications();
  try {
    return await work(async (id) => {
      for (;;) {
        const event = await events.next();
        expectThat(!event.done, 'it ended the session');
        if (!event.done && event.value.xml.includes(`'${id}'`)) return;
      }
    });
  } finally {
    await events.return?.();
  }
}

async function timeNft(rig: Rig, users: readonly object[]): Promise<number> {
  const file = join(rig.folder(), 'ruleset.nft');
  writeFileSync(file, printRuleset({ interfaces: INTERFACES, profiles: PROFILES, users }));
  const namespace = await rig.namespace();
  return timed(() => namespace.run(['nft', '-f', file]));
}

function cpuWithWorkers(agent: number): number {
  const engine = enginePid(agent);
  const pids = engine ? [agent, engine, ...workerPids(engine)] : [agent];
  return pids.reduce((sum, pid) => sum + cpuSeconds(pid), 0);
}
