// One control plane and many user planes that only store their tables.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from '../../client/index.js';
import { connectionTo, CONTROL_PLANE } from '../../test/rig/control-plane.js';
import { Device } from '../../test/rig/device.js';
import type { Namespace } from '../../test/rig/namespace.js';
import type { Rig } from '../../test/rig/rig.js';
import { waitFor } from '../../test/rig/wait.js';
import { textsOf } from '../../test/support/netconf-client.js';
import { cpuSeconds } from '../cpu-seconds.js';
import { expectThat, timed } from '../timing.js';
import { expectNoFailure, sessionWith, untilInSync } from './operator.js';
import { INTERFACES, PROFILES, range, subscribersXml, userOf } from './workload.js';

const AGENTS_IN_A_PROCESS = 25;
/** Each user plane has a /23 and fills it. */
const USERS_EACH = 512;
const IDLE_MS = 10_000;
const POLL_MS = 100;

const seconds = (milliseconds: number) => `${(milliseconds / 1000).toFixed(1)} s`;

/** `here` is the namespace of this process. */
export async function measureFleet(rig: Rig, here: Namespace, count: number, batch: number) {
  console.log(`\n${count} store-only user planes (no kernel), ${USERS_EACH} users each\n`);
  const connections = await startUserPlanes(rig, here, count);
  const controlPlane = await Device.start(rig, here, 'bng-control-plane');
  const { agent } = controlPlane;
  let session = await sessionWith(agent);
  const report = async (what: string, action: () => Promise<unknown>) =>
    console.log(
      `${what}: ${seconds(await timed(() => action().then(() => untilInSync(session, count, POLL_MS))))}`,
    );

  const entries = connections.map((connection, index) => ({
    name: `up${index}`,
    connection,
    interface: INTERFACES,
    'address-segment': [{ name: 'pool', prefix: `${userOf(index * USERS_EACH).ipv4.address}/23` }],
  }));
  await report('Connecting to all', () =>
    controlPlane.merge({ [CONTROL_PLANE]: { 'qos-profile': PROFILES, 'user-plane': entries } }),
  );

  const total = count * USERS_EACH;
  const requests = range(0, Math.ceil(total / batch)).map((index) =>
    subscribersXml(
      range(index * batch, Math.min(total, (index + 1) * batch)).map((n) => userOf(n)),
    ),
  );
  await report(`Loading ${total} users`, () =>
    Promise.all(requests.map((request) => session.editConfig(request))),
  );
  await report('Changing a QoS profile on all', () =>
    controlPlane.merge({
      [CONTROL_PLANE]: { 'qos-profile': [{ name: 'standard', pir: 200_000 }] },
    }),
  );

  const before = cpuSeconds(agent.pid);
  await sleep(IDLE_MS);
  const share = ((cpuSeconds(agent.pid) - before) * 1000) / IDLE_MS;
  console.log(`The control plane at rest: ${(share * 100).toFixed(1)}% of a core`);

  expectNoFailure(agent);
  await agent.kill('SIGKILL');
  await report("From a crashed control plane's start to in sync", async () => {
    await agent.start();
    session = await sessionWith(agent);
  });
  expectNoFailure(agent);

  for (const [index, connection] of connections.entries()) await verify(connection, index);
}

async function startUserPlanes(rig: Rig, here: Namespace, count: number) {
  const { agent: template } = await Device.start(rig, here, 'none');
  await template.kill('SIGTERM');
  const main = join(import.meta.dirname, 'store-only-main.ts');
  const started = range(0, Math.ceil(count / AGENTS_IN_A_PROCESS)).map(async (index) => {
    const share = Math.min(AGENTS_IN_A_PROCESS, count - index * AGENTS_IN_A_PROCESS);
    const child = here.spawn([
      process.execPath,
      '--import=tsx',
      main,
      template.stateDir,
      rig.folder(),
      `${share}`,
    ]);
    rig.defer(() => child.stop('SIGKILL'));
    await waitFor(
      'the user planes',
      () => child.stdout.endsWith('\n') || child.process.exitCode !== null,
      { timeoutMs: 900_000 },
    );
    expectThat(child.stdout !== '', child.stderr);
    return JSON.parse(child.stdout) as number[];
  });
  return (await Promise.all(started)).flat().map((port) => ({ ...connectionTo(template), port }));
}

/** Asks the user plane itself. */
async function verify(connection: ReturnType<typeof connectionTo>, index: number) {
  const { address: host, 'host-key': hostKey, 'private-key': privateKey } = connection;
  const session = await connect({ ...connection, host, hostKey, privateKey });
  const tables = await session.getConfig();
  await session.close();
  const wanted = range(index * USERS_EACH, (index + 1) * USERS_EACH).map((n) => userOf(n).id);
  expectThat(
    textsOf(tables, 'id').sort().join() === wanted.sort().join(),
    `the users of up${index}`,
  );
  expectThat(textsOf(tables, 'pir').join() === '200000', `the profile of up${index}`);
}
