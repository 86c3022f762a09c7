// Has a checkout's own agent write the stores that later versions must open.
import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Etcd3 } from 'etcd3';
import { startEtcd } from '../../rig/etcd.js';
import type { Rig } from '../../rig/rig.js';
import { TestAgent } from '../../support/agent.js';
import { dumpKeys } from './etcd-keys.js';
import { configurationsOf, KEEPER, MODULES } from './scenario.js';

type Configurations = ReturnType<typeof configurationsOf>;

const mottoXml = (text: string) => `<motto xmlns="urn:example:shop">${text}</motto>`;

export async function recordStores(rig: Rig, checkout: string, folder: string): Promise<void> {
  const save = (name: string, content: string | Buffer) =>
    writeFileSync(join(folder, name), content);
  const configurations = configurationsOf(join(checkout, 'examples'));
  mkdirSync(folder, { recursive: true });
  save('configurations.json', jsonLines(configurations));

  const local = await startWithUsers(rig, checkout, KEEPER);
  save('lmdb-history.json', jsonLines(await commitAndCrash(local, configurations)));
  save('store.mdb.gz', gzipSync(readFileSync(join(local.stateDir, 'store.mdb'))));
  cpSync(local.stateDir, join(folder, 'state'), {
    recursive: true,
    filter: (path) => !/\.mdb|\.sock$/.test(path),
  });
  cpSync(local.keyFile, join(folder, 'admin-key'));

  const etcd = await startEtcd(rig, { members: 1 });
  const client = new Etcd3({ hosts: etcd.members[0]!.endpoint });
  rig.defer(() => client.close());
  const shared = await startWithUsers(rig, checkout, ['--store', etcd.url, '--name', 'east']);
  const hasSnapshot = async () => (await client.get('/yangway/base').number())! > 0;
  const history = await commitAndCrash(shared, configurations, () => fillLog(shared, hasSnapshot));
  save('etcd-history.json', jsonLines(history));
  save('etcd.json.gz', gzipSync(JSON.stringify(await dumpKeys(client, '/yangway'))));
}

const jsonLines = (items: unknown[]) =>
  `[\n${items.map((item) => JSON.stringify(item)).join(',\n')}\n]\n`;

async function startWithUsers(rig: Rig, checkout: string, args: string[]): Promise<TestAgent> {
  const cli = join(checkout, 'dist/agent/cli/main.js');
  const agent = new TestAgent({ cli, yang: MODULES, args: ['--distinct-startup', ...args] });
  rig.defer(() => agent.stop());
  for (const user of [['admin', '--admin', '--key', `${agent.keyFile}.pub`], ['guest']]) {
    const command = [cli, 'user', 'add', ...user, '--password-stdin'];
    execFileSync(process.execPath, [...command, '--state-dir', agent.stateDir], {
      input: agent.password,
    });
  }
  await agent.start();
  return agent;
}

/** Kills the agent during a confirmed commit, and returns the history that it listed last. */
async function commitAndCrash(
  agent: TestAgent,
  configurations: Configurations,
  midway = async () => {},
): Promise<unknown[]> {
  const [restconf, netconf] = [agent.restconf(), await agent.netconf()];
  let startup = '';
  for (const [name, data] of configurations) {
    const reply = await restconf.put('', { 'ietf-restconf:data': data });
    if (reply.status >= 300) throw new Error(`${name} was refused: ${reply.text}`);
    if (name !== 'startup') continue;
    startup = await netconf.getConfig();
    await midway();
  }
  // Only now, since RESTCONF writes startup along with running (RFC 8040 1.4).
  await netconf.rpc(toStartup(startup));
  await netconf.editConfig(mottoXml('not confirmed'), 'candidate');
  await netconf.rpc('<commit><confirmed/><persist>later</persist></commit>');
  const { commit } = await restconf.call('yangway-history:list-commits');
  await agent.kill('SIGKILL');
  return commit;
}

const toStartup = (config: string) =>
  `<copy-config><target><startup/></target><source><config>${config}</config></source></copy-config>`;

/** Writes to startup leave no history, and two values in turn leave a file that packs well. */
async function fillLog(agent: TestAgent, isFull: () => Promise<boolean>): Promise<void> {
  const netconf = await agent.netconf();
  const mottos = [0, 1].map(() => mottoXml(randomBytes(4000).toString('hex')));
  for (let count = 0; !(await isFull()); count++) {
    if (count === 2000) throw new Error('The agent takes no snapshot.');
    await netconf.rpc(toStartup(mottos[count % 2]!));
  }
}
