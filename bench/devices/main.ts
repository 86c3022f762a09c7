// `npm run bench -- devices FOLDER [COUNT]`, where the folder has OpenConfig's models.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { connect } from '../../client/index.js';
import { CLI } from '../../test/support/needs.js';
import { RestconfClient } from '../../test/support/restconf-client.js';
import { cpuSeconds } from '../cpu-seconds.js';
import { expectThat, timed } from '../timing.js';

const PORTS_PER_DEVICE = 48;
const MB = 1e6;
const [folder, count = '1000', ...flags] = process.argv.slice(2);
if (folder === undefined) throw new Error("Name a folder with OpenConfig's models.");

const scratch = mkdtempSync(join(tmpdir(), 'yangway-bench-'));
const init = join(scratch, 'init.json');
const port = (name: string) => ({ name, config: { name, type: 'iana-if-type:ethernetCsmacd' } });
const ports = Array.from({ length: PORTS_PER_DEVICE }, (_, index) => port(`eth${index}`));
writeFileSync(init, JSON.stringify({ 'openconfig-interfaces:interfaces': { interface: ports } }));

async function simulate(devices: number, modules: string) {
  const start = performance.now();
  const options = ['--netconf-port', '0', '--restconf-port', '0', '--log-level', 'error', ...flags];
  const args = [
    CLI,
    'simulate',
    modules,
    'iana-if-type',
    '--devices',
    `${devices}`,
    '--init',
    init,
    ...options,
  ];
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  process.on('exit', () => child.kill());
  let output = '';
  for await (const line of createInterface(child.stdout)) {
    output += `${line}\n`;
    if (line.includes('inventory')) break;
  }
  const seconds = (performance.now() - start) / 1000;
  const field = (pattern: RegExp, text = output) => pattern.exec(text)?.[1] ?? '';
  expectThat(output.startsWith('yangway ready'), 'it did not start');
  const status = () => readFileSync(`/proc/${child.pid}/status`, 'utf8');
  return {
    seconds,
    cpuSeconds: cpuSeconds(child.pid as number),
    netconfPort: Number(field(/ssh:\S+:(\d+)/)),
    restconfPort: Number(field(/https:\S+:(\d+)/)),
    password: readFileSync(field(/password is in (.*)/), 'utf8').trim(),
    residentBytes: () => Number(field(/VmRSS:\s+(\d+)/, status())) * 1024,
    async stop() {
      child.kill();
      await once(child, 'exit');
    },
  };
}

/** Gives a device a description of its own over NETCONF, and reads the mirror over RESTCONF. */
async function visit(simulator: Awaited<ReturnType<typeof simulate>>, index: number) {
  const { netconfPort, restconfPort, password } = simulator;
  const login = { host: '127.0.0.1', username: 'admin', password, hostKey: () => true };
  const session = await connect({ ...login, port: netconfPort + index });
  await session.editConfig(`<interfaces xmlns="http://openconfig.net/yang/interfaces"><interface>
    <name>eth0</name><config><description>of ${index}</description></config></interface></interfaces>`);
  await session.close();
  const client = new RestconfClient({ port: restconfPort + index, user: 'admin', password });
  const { text } = await client.get('openconfig-interfaces:interfaces/interface=eth0/state');
  client.close();
  expectThat(text.includes(`"of ${index}"`), `device ${index + 1} has ${text}`);
}

const print = (name: string, value: string) => console.log(`| ${name} | ${value} |`);

try {
  const devices = Number(count);
  const one = await simulate(1, folder);
  const base = one.residentBytes();
  await one.stop();
  const many = await simulate(devices, folder);
  const memory = () => {
    const bytes = many.residentBytes();
    const further = (bytes - base) / (devices - 1) / MB;
    return `${(bytes / MB).toFixed(0)} MB, or ${further.toFixed(2)} MB for each further device`;
  };
  console.log('| Case | Result |\n| --- | --- |');
  print('One device', `ready in ${one.seconds.toFixed(1)} s, ${(base / MB).toFixed(0)} MB`);
  const time = `${many.seconds.toFixed(1)} s (${many.cpuSeconds.toFixed(1)} s of CPU)`;
  print(`${devices} devices`, `ready in ${time}, ${memory()}`);
  const visits = await timed(async () => {
    for (let index = 0; index < devices; index++) await visit(many, index);
  });
  print('After a login, an edit and a read of each', memory());
  print('Those three, for one device', `${(visits / devices).toFixed(0)} ms`);
  await many.stop();
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
