import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { DEVICE_NEEDS } from '../../test/rig/device.js';
import { ETCD } from '../../test/rig/etcd.js';
import { FREERADIUS } from '../../test/rig/freeradius.js';
import { Rig } from '../../test/rig/rig.js';
import { program, unmet } from '../../test/support/needs.js';
import { cpuSeconds } from '../cpu-seconds.js';
import { timed } from '../timing.js';
import { perfdhcp, RELAY } from './perfdhcp.js';
import { kea, type Server, yangway } from './servers.js';

const SERVERS = {
  yangway: { start: yangway({}), needs: [] },
  radius: { start: yangway({ radius: true }), needs: FREERADIUS },
  etcd: { start: yangway({ etcd: true }), needs: [ETCD] },
  kea: { start: kea, needs: [program('kea-dhcp4', 'kea-dhcp4-server')] },
};

const command = new Command('npm run bench -- sign-on')
  .description('Has perfdhcp sign subscribers on, through to forwarding, and lease from Kea.')
  .option(
    '--servers <names>',
    'yangway alone, with RADIUS, on etcd; Kea',
    Object.keys(SERVERS).join(),
  )
  .option('--sessions <count>', 'of the first run, after which memory is read', '100000')
  .option('--rates <rates>', 'offered in the first run, and in each that follows', '2000,4000,8000')
  .option('--seconds <seconds>', 'of each run after the first', '5')
  .parse();
const options = command.opts<Record<'servers' | 'sessions' | 'rates' | 'seconds', string>>();
const chosen = options.servers.split(',').map((name) => {
  if (!Object.hasOwn(SERVERS, name)) command.error(`There is no server "${name}".`);
  return { name, ...SERVERS[name as keyof typeof SERVERS] };
});
const missing = unmet([
  ...DEVICE_NEEDS,
  program('perfdhcp', 'kea-admin'),
  ...chosen.flatMap(({ needs }) => needs),
]);
if (missing.length > 0) command.error(`This benchmark needs ${missing.join(', ')}.`);

const peakMegabytes = (pid: number) =>
  Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) / 1000;

/** For each part, the sum over its processes. */
const sums = (server: Server, measure: (pid: number) => number) =>
  Object.values(server.pids()).map((pids) => pids.reduce((sum, pid) => sum + measure(pid), 0));

for (const { name, start } of chosen) {
  const rig = new Rig();
  try {
    const [router, hosts] = await Promise.all([rig.namespace(), rig.namespace()]);
    await rig.connect(
      { in: router, name: 'access0' },
      { in: hosts, name: 'eth0', addresses: [`${RELAY}/24`] },
    );
    await hosts.ip('route add default dev eth0');
    const server = await start(rig, router, hosts);
    console.log(`\n${name} (${Object.keys(server.pids()).join(' + ')})`);
    let total = 0;
    const rows = [];
    for (const [run, rate] of options.rates.split(',').map(Number).entries()) {
      const clients = run === 0 ? Number(options.sessions) : rate * Number(options.seconds);
      const before = sums(server, cpuSeconds);
      const { acknowledged, delayMs } = await perfdhcp(hosts, { clients, rate, run });
      const cpu = sums(server, cpuSeconds).map(
        (after, at) => ((after - (before[at] ?? 0)) * 1e6) / acknowledged,
      );
      await server.verify((total += acknowledged));
      rows.push({
        'offered a second': rate,
        clients,
        acknowledged,
        'delay, ms': Number(delayMs.toFixed(1)),
        'CPU µs each': cpu.map(Math.round).join(' + '),
        sessions: total,
        'peak MB': sums(server, peakMegabytes).map(Math.round).join(' + '),
      });
    }
    console.table(rows);
    if (!server.recover) continue;
    const seconds = (await timed(server.recover)) / 1000;
    await server.verify(total);
    console.log(
      `A killed control plane had every session again, and was in sync, after ${seconds.toFixed(1)} s.`,
    );
  } finally {
    await rig.close();
  }
}
