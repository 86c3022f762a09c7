// `npm run bench -- etcd [ENTRIES]`: two agents on a three-member etcd, all on this machine.
import { startEtcd } from '../../test/rig/etcd.js';
import { Rig } from '../../test/rig/rig.js';
import { waitFor } from '../../test/rig/wait.js';
import { startAgent, type TestAgent } from '../../test/support/agent.js';
import { medianOf, timed } from '../timing.js';

const MODULE = `module hosts {
  namespace "urn:example:hosts"; prefix h;
  container hosts { list host { key id; leaf id { type uint32; } leaf name { type string; } } }
}`;
const ROUNDS = 200;
const size = Number(process.argv[2] ?? 100_000);
const rig = new Rig();
let count = 0;

async function start(...args: string[]): Promise<TestAgent> {
  const agent = await startAgent({ yang: [MODULE], args });
  rig.defer(() => agent.kill().then(() => agent.stop()));
  return agent;
}

function clientOf(agent: TestAgent) {
  const client = agent.restconf();
  const add = async (length = 1) => {
    const host = Array.from({ length }, () => ({ id: ++count, name: `host-${count}` }));
    const { status, text } = await client.patch('', {
      'ietf-restconf:data': { 'hosts:hosts': { host } },
    });
    if (status !== 204) throw new Error(text);
    return true;
  };
  const hasAll = async () => (await client.get(`hosts:hosts/host=${count}`)).status === 200;
  return { add, hasAll };
}

const until = (probe: () => Promise<boolean>) => timed(() => waitFor('the standby', probe));
const print = (name: string, ms: number) => console.log(`| ${name} | ${ms.toFixed(1)} ms |`);

async function commits(store: string, { add }: ReturnType<typeof clientOf>): Promise<void> {
  const median = () => medianOf(add, { rounds: ROUNDS });
  print(`${store}: one entry, into a short list`, await median());
  print(`${store}: ${size} entries in one commit`, await timed(() => add(size)));
  print(`${store}: one more entry`, await median());
}

try {
  console.log('| Case | Time |\n| --- | --- |');
  await commits('LMDB', clientOf(await start()));
  const { url } = await startEtcd(rig);
  const [first, second] = [await start('--store', url), await start('--store', url)];
  const standby = clientOf(second);
  await commits('etcd', clientOf(first));
  await until(standby.hasAll);
  await first.kill();
  print('From SIGKILL of the leader to the next commit', await until(standby.add));
  await first.start();
  const returned = clientOf(first);
  await returned.hasAll();
  process.kill(second.pid, 'SIGTERM');
  print('From SIGTERM of the leader to the next commit', await until(returned.add));
} finally {
  await rig.close();
}
