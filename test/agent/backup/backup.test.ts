import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { decodeBackup, encodeBackup } from '../../../agent/backup/format.js';
import { ETCD, startEtcd } from '../../rig/etcd.js';
import { Rig } from '../../rig/rig.js';
import { agentForTest } from '../../support/agent-for-test.js';
import { TestAgent } from '../../support/agent.js';
import { runCli } from '../../support/cli.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { CLI, root } from '../../support/needs.js';
import { scratchFile, scratchFolder } from '../../support/scratch.js';
import { SHOP } from '../../support/shop.js';

const CREDENTIALS = [
  'ssh-host-key',
  'ssh-host-key-ecdsa',
  'tls-cert.pem',
  'tls-key.pem',
  'users.json',
];
const EMPTY = { time: 0, term: 0, records: new Map(), files: new Map() };

const yangway = (stateDir: string, ...args: string[]) => runCli([...args, '--state-dir', stateDir]);
const exported = (stateDir: string, ...args: string[]) =>
  JSON.parse(yangway(stateDir, 'export', ...args).stdout);
const contentsOf = (folder: string, names = fs.readdirSync(folder)) =>
  names.map((name) => [name, fs.readFileSync(join(folder, name), 'base64')]);
const setMotto = (agent: TestAgent, motto: string) =>
  agent.restconf().put('shop:motto', { 'shop:motto': motto });
const mottoOf = async (agent: TestAgent) =>
  (await agent.restconf().get('shop:motto')).json['shop:motto'];
const backupOf = (motto: string, files = new Map<string, Buffer>()) => {
  const records = new Map([['running/shop:motto', JSON.stringify(motto)]]);
  return scratchFile('a.backup', encodeBackup({ ...EMPTY, records, files }));
};

/** It has no user until one is restored. */
function newMachine(args: string[] = []) {
  const agent = new TestAgent({ yang: [SHOP], args });
  onTestFinished(() => agent.stop());
  return agent;
}

async function commitUnconfirmed(agent: TestAgent) {
  const session = await agent.netconf();
  await session.editConfig('<motto xmlns="urn:example:shop">unconfirmed</motto>', 'candidate');
  await session.rpc('<commit><confirmed/><persist>token</persist></commit>');
}

it('moves a running agent to a new machine, without its pending commit or its memos', async () => {
  const source = await agentForTest({ yang: [SHOP], args: ['--distinct-startup'] });
  await setMotto(source, 'first');
  await (await source.netconf()).editConfig('<motto xmlns="urn:example:shop">second</motto>');
  await commitUnconfirmed(source);
  fs.writeFileSync(join(source.stateDir, 'memo-interfaces.json'), '{}');

  const file = join(source.folder, 'router.backup');
  expect(yangway(source.stateDir, 'backup', file)).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/pending.* commit 2\.\nSaved the configuration with 2 commits/),
  });
  expect(fs.statSync(file).mode & 0o777).toBe(0o600);
  const { records, files } = decodeBackup(fs.readFileSync(file), file);
  expect([...records.values()].join()).not.toContain('unconfirmed');
  expect([...files.keys()]).toEqual(CREDENTIALS);
  expect(yangway(source.stateDir, 'restore', file)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Another yangway'),
  });

  const target = newMachine();
  expect(yangway(target.stateDir, 'restore', file).status).toBe(0);
  expect(exported(target.stateDir, '--datastore', 'startup')).toEqual({ 'shop:motto': 'first' });
  await target.start();
  expect(contentsOf(target.stateDir, CREDENTIALS)).toEqual(
    contentsOf(source.stateDir, CREDENTIALS),
  );
  expect(await mottoOf(target)).toBe('second');
  await target.restconf().call('yangway-history:rollback', { id: '1' });
  expect(await mottoOf(target)).toBe('first');
});

it('exports the confirmed configuration of a killed agent, and says that a commit is pending', async () => {
  const agent = await agentForTest({ yang: [SHOP] });
  await setMotto(agent, 'confirmed');
  await commitUnconfirmed(agent);
  await agent.kill();
  const { stdout, stderr } = yangway(agent.stateDir, 'export');
  expect(JSON.parse(stdout)).toEqual({ 'shop:motto': 'confirmed' });
  expect(stderr).toMatch(/^warning: A confirmed commit is pending.* commit 1\.\n$/);
});

it('keeps what a restore replaces, and leaves the memos of this host', () => {
  const stateDir = scratchFolder({ 'memo-arp.json': '1', 'admin-password': 'old' });
  const users = (text: string) => new Map([['users.json', Buffer.from(text)]]);
  const outside = scratchFile('outside', 'old users');
  fs.symlinkSync(outside, join(stateDir, 'users.json'));
  yangway(
    stateDir,
    'import',
    '--yang',
    scratchFile('shop.yang', SHOP),
    scratchFile('c', '{"shop:shop":{"name":"old"}}'),
  );
  const read = (name: string) => fs.readFileSync(join(stateDir, name), 'utf8');

  const { stderr } = yangway(stateDir, 'restore', backupOf('new', users('new users')));
  expect(exported(stateDir)).toEqual({ 'shop:motto': 'new' });
  expect([read('users.json'), read('memo-arp.json')]).toEqual(['new users', '1']);
  expect(fs.existsSync(join(stateDir, 'admin-password'))).toBe(false);
  expect(fs.readFileSync(outside, 'utf8')).toBe('old users');

  yangway(stateDir, 'restore', /kept in (\S+)\.$/m.exec(stderr)![1]!);
  expect(exported(stateDir)).toEqual({ 'shop:shop': { name: 'old' } });
  expect([read('users.json'), read('admin-password')]).toEqual(['old users', 'old']);
});

it('changes nothing if one file cannot be restored, and starts nothing after half a restore', () => {
  const stateDir = scratchFolder();
  yangway(stateDir, 'restore', backupOf('old'));
  fs.mkdirSync(join(stateDir, 'users.json.restoring'));
  const file = backupOf('new', new Map(CREDENTIALS.map((name) => [name, Buffer.from('x')])));
  expect(yangway(stateDir, 'restore', file)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^error: The backup could not be restored: .*\n$/),
  });
  expect(exported(stateDir)).toEqual({ 'shop:motto': 'old' });
  expect(fs.readdirSync(stateDir).filter((name) => /key|cert|before/.test(name))).toEqual([]);

  fs.rmdirSync(join(stateDir, 'users.json.restoring'));
  fs.writeFileSync(join(stateDir, 'restore-unfinished'), '');
  expect(yangway(stateDir, 'serve', '--adapters', 'none').stderr).toContain('has not finished');
  yangway(stateDir, 'restore', file);
  expect(exported(stateDir)).toEqual({ 'shop:motto': 'new' });
});

/** Has the process killed just before it renames a file to `$LAST`. */
const KILLER = `import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
const { renameSync } = fs;
fs.renameSync = (from, to) => {
  if (to.endsWith('/' + process.env.LAST)) process.kill(process.pid, 'SIGKILL');
  renameSync(from, to);
};
syncBuiltinESMExports();`;

it('leaves the old state, or one that nothing starts on, when a restore is killed', () => {
  const stateDir = scratchFolder();
  const names = ['tls-cert.pem', 'tls-key.pem'];
  const version = (text: string) =>
    backupOf(text, new Map(names.map((name) => [name, Buffer.from(text)])));
  const files = () => names.map((name) => fs.readFileSync(join(stateDir, name), 'utf8'));
  const killBefore = (LAST: string) => {
    const node = ['--import', scratchFile('killer.mjs', KILLER), CLI];
    const args = [...node, 'restore', version('new'), '--state-dir', stateDir];
    expect(spawnSync(process.execPath, args, { env: { ...process.env, LAST } }).signal).toBe(
      'SIGKILL',
    );
  };
  yangway(stateDir, 'restore', version('old'));

  killBefore('restore-unfinished');
  expect([exported(stateDir), files()]).toEqual([{ 'shop:motto': 'old' }, ['old', 'old']]);

  killBefore('tls-key.pem');
  expect(files()).toEqual(['new', 'old']);
  for (const command of [
    ['serve', '--adapters', 'none'],
    ['backup', join(scratchFolder(), 'b')],
  ]) {
    expect(yangway(stateDir, ...command).stderr).toContain('has not finished');
  }
  yangway(stateDir, 'restore', join(stateDir, 'before-restore-2.backup'));
  expect([exported(stateDir), files()]).toEqual([{ 'shop:motto': 'old' }, ['old', 'old']]);
});

it('says in a sentence that its output cannot be written', () => {
  const stateDir = scratchFolder();
  yangway(stateDir, 'restore', backupOf('a'));
  const full = fs.openSync('/dev/full', 'w');
  onTestFinished(() => fs.closeSync(full));
  for (const command of [['export'], ['backup', '-']]) {
    const args = [CLI, ...command, '--state-dir', stateDir];
    expect(
      spawnSync(process.execPath, args, { stdio: ['ignore', full, 'pipe'], encoding: 'utf8' }),
    ).toMatchObject({
      status: 2,
      stderr: 'error: The output cannot be written: no space left on device.\n',
    });
  }
});

const SOUND = encodeBackup({ ...EMPTY, records: new Map([['running/shop:motto', '"a"']]) });
const withFile = (name: string) =>
  encodeBackup({ ...EMPTY, files: new Map([[name, Buffer.from('x')]]) });
const digest = createHash('sha256').update('text').digest('hex');

it.each([
  ['is empty', Buffer.alloc(0)],
  ['is cut short', SOUND.subarray(0, 20)],
  ['is cut short: it has', SOUND.subarray(0, -1)],
  ['checksum does not match', Buffer.concat([SOUND.subarray(0, -1), Buffer.of(255)])],
  ['checksum does not match', Buffer.concat([SOUND, Buffer.of(10)])],
  ['cannot be unpacked', Buffer.from(`yangway-backup 1 4 ${digest}\ntext`)],
  ['use "yangway import"', Buffer.from('{"shop:motto": "a"}')],
  ['is not a file of "yangway backup".', Buffer.from('PK\x03\x04')],
  ['format 2: restore it with the newer', Buffer.from('yangway-backup 2\n')],
  ['"file/../users.json", which does not belong', withFile('../users.json')],
  ['"file/memo-arp.json", which does not belong', withFile('memo-arp.json')],
])('refuses a file: %s', (sentence, bytes) => {
  expect(() => decodeBackup(bytes, 'It')).toThrow(sentence);
});

it('touches nothing for a bad backup, and writes a backup over no other file', () => {
  const folder = scratchFolder({ short: SOUND.subarray(0, -1), 'notes.txt': 'mine' });
  const stateDir = join(folder, 'state');
  expect(yangway(stateDir, 'restore', join(folder, 'short'))).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^error: \S+short is cut short.* Nothing was changed\.\n$/),
  });
  expect(fs.existsSync(stateDir)).toBe(false);

  yangway(stateDir, 'restore', backupOf('a'));
  expect(yangway(stateDir, 'backup', join(folder, 'notes.txt')).stderr).toContain('not a backup');
  expect(yangway(stateDir, 'backup', folder).stderr).toContain(`${folder} is a folder`);
  expect(yangway(stateDir, 'backup', join(folder, 'short')).status).toBe(0);
});

describeNeeding([root], "root, in a service's directory", () => {
  const SERVICE = 4321;

  it('leaves every file to the service', () => {
    const stateDir = scratchFolder();
    fs.chownSync(stateDir, SERVICE, SERVICE);
    const run = (...args: string[]) => {
      expect(yangway(stateDir, ...args).status).toBe(0);
      const foreign = fs.readdirSync(stateDir).filter((name) => {
        const { uid, gid, mode } = fs.statSync(join(stateDir, name));
        return uid !== SERVICE || gid !== SERVICE || (mode & 0o077) !== 0;
      });
      expect(foreign, args[0]).toEqual([]);
    };
    const removeLock = () => fs.rmSync(join(stateDir, 'store.mdb-lock'));
    const file = join(scratchFolder(), 'a.backup');

    run('import', '--yang', scratchFile('shop.yang', SHOP), scratchFile('c', '{"shop:motto":"a"}'));
    run('import', scratchFile('c', '{}'));
    expect(fs.readdirSync(stateDir).join()).toContain('running-before-import');
    run('user', 'add', 'alice');
    for (const command of [['export'], ['upgrade', '--dry-run'], ['backup', file]]) {
      removeLock();
      run(...command);
    }
    run('restore', file);
    expect(fs.statSync(file).uid).toBe(SERVICE);
  });

  it('does not read for the service what the service may not', () => {
    const stateDir = scratchFolder();
    fs.chownSync(stateDir, SERVICE, SERVICE);
    yangway(stateDir, 'restore', backupOf('a'));
    const secret = scratchFile('secret', 'of root');
    fs.chmodSync(secret, 0o600);
    fs.symlinkSync(secret, join(stateDir, 'ssh-host-key'));
    expect(yangway(stateDir, 'backup', join(stateDir, 'b')).stderr).toContain('may not read');
  });
});

describeNeeding([ETCD], 'with etcd', () => {
  it('goes from LMDB to etcd, to another cluster with a higher term, and back', async () => {
    const rig = new Rig();
    onTestFinished(() => rig.close());
    const { url } = await startEtcd(rig, { members: 1 });
    const [one, two] = ['one', 'two'].map((prefix) => ['--store', `${url}/${prefix}`]);
    const file = join(scratchFolder(), 'a.backup');
    const move = async (from: TestAgent, fromArgs: string[], toArgs: string[]) => {
      expect(yangway(from.stateDir, 'backup', file, ...fromArgs).status).toBe(0);
      const to = newMachine(toArgs);
      expect(yangway(to.stateDir, 'restore', file, ...toArgs).status).toBe(0);
      fs.copyFileSync(from.keyFile, to.keyFile);
      await to.start();
      return to;
    };
    const termOf = async (agent: TestAgent) => {
      const clusterOf = async () =>
        (await agent.restconf().get('yangway-agent:agent/cluster')).json['yangway-agent:cluster'];
      await expect.poll(clusterOf).toMatchObject({ role: 'leader' });
      return Number((await clusterOf()).term);
    };

    const alone = await agentForTest({ yang: [SHOP] });
    await setMotto(alone, 'in LMDB');
    const first = await move(alone, [], one);
    const term = await termOf(first);
    await setMotto(first, 'in etcd');
    await commitUnconfirmed(first);
    expect(yangway(scratchFolder(), 'restore', file, ...one).stderr).toContain('stop them all');
    expect(yangway(first.stateDir, 'restore', file).stderr).toContain('Another yangway');

    const second = await move(first, one, two);
    expect(await termOf(second)).toBeGreaterThan(term + 1_000_000);
    const last = await move(second, two, []);
    expect(await mottoOf(last)).toBe('in etcd');
    await last.restconf().call('yangway-history:rollback', { id: '1' });
    expect(await mottoOf(last)).toBe('in LMDB');
  });
});
