import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { TestAgent } from '../../support/agent.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { CLI, root } from '../../support/needs.js';
import { scratchFile } from '../../support/scratch.js';
import { smallDisk } from '../../support/small-disk.js';

const LAMP = `module lamp {
  yang-version 1.1; namespace "urn:example:lamp"; prefix l;
  container lamp { leaf colour { type string; } leaf note { type string; } }
}`;
/** Notes each colour in its memo before it shows it. */
const ADAPTER = `export default { name: 'lamp', config: ['/lamp:lamp'], start({ memo, log }) {
  return { apply(changes) {
    for (const { after } of changes.of('/lamp:lamp')) {
      memo.write(after?.colour);
      log.info({ colour: after?.colour }, 'shows');
    }
  } };
} };`;
const PATIENT = { timeout: 30_000 };

/** The note is large, so that no free page of the store can take its undo. */
const lamp = (colour: string) =>
  `<lamp xmlns="urn:example:lamp"><colour>${colour}</colour><note>${colour.repeat(20_000)}</note></lamp>`;
const linesOf = (agent: TestAgent) =>
  agent
    .log()
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));
const shown = (agent: TestAgent) => linesOf(agent).findLast(({ msg }) => msg === 'shows').colour;
const textOf = async (agent: TestAgent, path: string) => (await agent.restconf().get(path)).text;

function run(prefix: string[], ...args: string[]) {
  const [command, ...rest] = [...prefix, process.execPath, CLI, ...args];
  return spawnSync(command!, rest, { encoding: 'utf8', timeout: 60_000, killSignal: 'SIGKILL' });
}
const SERVE = ['serve', '--adapters', 'none', '--netconf-port', '0', '--restconf-port', '0'];

/** An agent on a small disk. Its lamp is green, and a confirmed commit has made it red. */
async function pendingRed() {
  const disk = await smallDisk();
  const args = ['--adapter', scratchFile('lamp.mjs', ADAPTER)];
  const agent = new TestAgent({ yang: [LAMP], stateDir: disk.path, prefix: disk.prefix, args });
  onTestFinished(() => agent.stop());
  await agent.addUser(agent.user, { admin: true });
  cpSync(`${disk.path}/users.json`, disk.outside('users.json'));
  await agent.start();
  const client = await agent.netconf();
  await client.editConfig(lamp('green'));
  await client.editConfig(lamp('red'), 'candidate');
  await client.rpc('<commit><confirmed/><persist>p</persist></commit>');
  const exported = () => run(disk.prefix, 'export', '--state-dir', disk.path);
  return { disk, agent, client, exported };
}

describeNeeding([root], 'a disk that takes no writes', () => {
  it('lets a start upgrade and undo, and gets the copies when there is room', async () => {
    const { disk, agent } = await pendingRed();
    await agent.kill();
    disk.fillBlocks();
    const script = "export default (c) => void (c['lamp:lamp'].colour += 'ish');";
    await agent.start({ args: ['--migrate', scratchFile('m.mjs', script)] });
    expect(await textOf(agent, 'lamp:lamp/colour')).toContain('"greenish"');
    expect(await textOf(agent, '/readyz')).toBe('unwritable\n');

    disk.free();
    await expect.poll(() => textOf(agent, '/readyz'), PATIENT).toBe('ready\n');
    expect(readFileSync(disk.outside('running-before-commit-3.json'), 'utf8')).toContain('"red"');
    await agent.restart({ args: [] });
    await agent.restconf().call('yangway-history:rollback', { id: '2' });
    expect(await textOf(agent, 'lamp:lamp/colour')).toContain('"redish"');
  });

  it('lets a confirmed commit be undone, says so, and catches up when there is room', async () => {
    const { disk, agent, client } = await pendingRed();
    disk.fillBlocks();
    disk.fillInodes();
    await client.rpc('<cancel-commit><persist-id>p</persist-id></cancel-commit>');
    expect(await client.getConfig()).toContain('<colour>green<');
    await expect.poll(() => shown(agent), PATIENT).toBe('green');
    expect(readFileSync(disk.outside('memo-lamp.json'), 'utf8')).toBe('"green"');
    expect(await textOf(agent, '/readyz')).toBe('unwritable\n');
    expect(await textOf(agent, '/metrics')).toContain('\nyangway_store_writable 0\n');
    await expect(client.editConfig(lamp('blue'))).rejects.toThrow('No space left');

    disk.free();
    await expect.poll(() => textOf(agent, '/readyz'), PATIENT).toBe('ready\n');
    expect(await textOf(agent, '/metrics')).toContain('\nyangway_store_writable 1\n');
    expect(linesOf(agent).map(({ colour }) => colour)).not.toContain('blue');
    await agent.kill();
    await agent.start();
    const history = await agent.restconf().call('yangway-history:list-commits');
    expect(JSON.stringify(history)).toContain('it was cancelled');
  });

  it('lets the agent start and undo after a kill, again and again', async () => {
    const { disk, agent, exported } = await pendingRed();
    const withoutLocks = () => {
      const locks = readdirSync(disk.outside()).filter((name) => /^owner|-lock$/.test(name));
      for (const name of locks) rmSync(disk.outside(name));
    };
    const hardships = [
      disk.fillBlocks,
      () => [withoutLocks(), disk.fillBlocks()],
      () => [withoutLocks(), disk.fillBlocks(), disk.fillInodes()],
      () => [disk.free(), disk.remount('ro')],
    ];
    for (const hardship of hardships) {
      await agent.kill();
      hardship();
      await agent.start();
      expect(await textOf(agent, 'lamp:lamp/colour')).toContain('green');
      await expect.poll(() => shown(agent), PATIENT).toBe('green');
      expect(await textOf(agent, '/readyz')).toBe('unwritable\n');
      expect(exported()).toMatchObject({ status: 0, stdout: expect.stringContaining('colour') });
    }
    expect(run(disk.prefix, ...SERVE, '--state-dir', disk.path).stderr).toContain(
      'Another yangway',
    );

    disk.free();
    await expect.poll(() => textOf(agent, '/readyz'), PATIENT).toBe('ready\n');
    await (await agent.netconf()).editConfig(lamp('blue'));
    expect(exported().stdout).toContain('blue');
  });

  it.each(['fillBlocks', 'fillInodes'] as const)(
    'ends a first start in a sentence: %s',
    async (fill) => {
      const disk = await smallDisk();
      disk[fill]();
      expect(run(disk.prefix, ...SERVE, '--state-dir', disk.path)).toMatchObject({
        status: 2,
        stderr: `error: ${disk.path}/store.mdb.new: no space left on device. Make room on that disk, and start again.\n`,
      });
    },
  );
});

describeNeeding([root], 'two containers on one volume, both process 1', () => {
  const prefix = ['unshare', '--pid', '--fork', '--kill-child'];

  it('can export beside the agent, and cannot serve', async () => {
    const agent = new TestAgent({ yang: [LAMP], prefix });
    onTestFinished(async () => {
      await agent.kill();
      await agent.stop();
    });
    await agent.addUser(agent.user, { admin: true });
    await agent.start();
    await (await agent.netconf()).editConfig(lamp('green'));
    expect(run(prefix, 'export', '--state-dir', agent.stateDir).stdout).toContain('"green"');
    expect(run(prefix, ...SERVE, '--state-dir', agent.stateDir)).toMatchObject({
      status: 2,
      stderr: `error: Another yangway (process 1 of another container) is using ${agent.stateDir}: stop it, or choose another --state-dir.\n`,
    });
  });
});
