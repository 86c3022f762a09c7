import { execFile, execFileSync, spawn } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { fingerprintOf } from '../../../../client/key-line.js';
import { waitFor } from '../../../rig/wait.js';
import { startAgent, type TestAgent } from '../../../support/agent.js';
import { describeNeeding } from '../../../support/describe-needing.js';
import { CLI, program } from '../../../support/needs.js';
import { SCRIPT } from '../../shell/terminal.js';

const MODULE = `module inventory {
  yang-version 1.1; namespace "urn:example:inventory"; prefix inv;
  container inventory {
    list device {
      key name;
      leaf name { type string; }
      leaf note { type string; }
      leaf offset { type int8; must ". < 5"; }
      leaf up { config false; type boolean; }
    }
  }
  notification lost;
}`;
const device = (name: string) => `/inventory:inventory/device[name='${name}']`;

let agent: TestAgent;
beforeAll(async () => void (agent = await startAgent({ yang: [MODULE] })));
afterAll(() => agent.stop());

function run([file, ...args]: string[], env: object = {}, input = '') {
  const { folder, stateDir } = agent;
  const usual = {
    PATH: `${folder}:${process.env.PATH}`,
    HOME: folder,
    YANGWAY_STATE_DIR: stateDir,
  };
  return new Promise<{ status: unknown; stdout: string; stderr: string }>((resolve) => {
    const child = execFile(
      file!,
      args,
      { env: { ...usual, ...env }, cwd: folder },
      (error, stdout, stderr) => resolve({ status: error?.code ?? 0, stdout, stderr }),
    );
    child.stdin!.on('error', () => undefined).end(input);
  });
}
const yangway = (...args: string[]) => run([process.execPath, CLI, ...args]);
const json = async (...args: string[]) =>
  JSON.parse((await yangway(...args, '--format', 'json')).stdout);

async function apply(entry: object, ...flags: string[]) {
  const file = JSON.stringify({ 'inventory:inventory': { device: [entry] } });
  const result = await run(
    [process.execPath, CLI, 'apply', '--format', 'json', ...flags, '-'],
    {},
    file,
  );
  return { ...result, ...JSON.parse(result.stdout) };
}

it('keeps an argument as one value, lists its commit, and rolls the next back', async () => {
  const name = 'a "b"; $(c) #d';
  await yangway('set', 'inv', 'device', name, 'note', '|', 'offset', '-3', '--comment', '<first>');
  expect(await apply({ name: 'x' }, '--comment', 'a & b', '--confirmed', '100')).toMatchObject({
    status: 0,
    changed: true,
    applied: true,
  });
  expect((await yangway('history')).stdout).toMatch(/ a & b\n.* <first>\n/);
  expect((await yangway('rollback', '-1')).status).toBe(0);
  expect(await json('show', 'configuration', 'inventory')).toEqual({
    'inventory:inventory': { device: [{ name, note: '|', offset: -3 }] },
  });
  expect((await yangway('rpc', 'list-commits', 'limit', '1')).stdout).toMatch(/^commit 3\n/);
});

it('tells by its status whether a file would change something', async () => {
  expect(await apply({ name: 'y' }, '--check')).toMatchObject({
    status: 3,
    changed: true,
    applied: false,
    errors: [],
  });
  await apply({ name: 'y' });
  expect(await apply({ name: 'y' }, '--check')).toMatchObject({ status: 0, changed: false });
});

it("spells a server's error path as the diff does, and has every fault in the JSON", async () => {
  const path = `${device('y')}/offset`;
  expect(await apply({ name: 'y', offset: 9 })).toMatchObject({
    status: 1,
    applied: false,
    changes: [{ kind: 'create', path, after: 9 }],
    errors: [{ tag: 'operation-failed', path }],
    stderr: expect.stringContaining(`  path: ${path}\n`),
  });
  expect(await apply({ name: 'y', ofset: 1 })).toMatchObject({
    status: 1,
    errors: [{ suggestion: 'offset' }],
  });
});

it.each([
  [['get', '/inventry:inventory'], 'Did you mean "inventory"?'],
  [['get', `${device('y')}/up`], 'give --state'],
  [
    ['get', '--xpath', '//inventory:device[inventory:name="a b"]/inventory:not'],
    'Did you mean "note"?',
  ],
  [['watch', '/inventory:lots'], 'Did you mean "lost"?'],
  [['watch', '/inventory:inventory'], 'is no notification'],
])('refuses %j', async (args, advice) => {
  expect(await yangway(...args)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(advice),
  });
});

it('does not count the end of a replay as an event', async () => {
  const path = '/ietf-netconf-notifications:netconf-config-change';
  await waitFor(
    'a time after the last commit',
    (
      (then) => () =>
        Date.now() > then
    )(Date.now()),
  );
  const flags = [
    '--since',
    new Date().toISOString(),
    '--count',
    '1',
    '--state-dir',
    agent.stateDir,
  ];
  const child = spawn(process.execPath, [CLI, 'watch', ...flags, path]);
  onTestFinished(() => void child.kill());
  let [stdout, stderr] = ['', ''];
  child.stdout.on('data', (text) => (stdout += text));
  child.stderr.on('data', (text) => (stderr += text));
  const status = new Promise((resolve) => child.on('close', resolve));
  await waitFor('the end of the replay', () => stderr.includes('The replay is complete.'));
  await apply({ name: 'later' });
  expect(await status).toBe(0);
  expect(stdout).toMatch(/^<notification .*<netconf-config-change.*later.*\n$/);
});

describeNeeding([program('ssh-agent'), program('ssh-add')], 'the SSH agent', () => {
  it('signs the login, and is no obstacle when it is gone', async () => {
    const SSH_AUTH_SOCK = join(agent.folder, 'agent.sock');
    const trust = ['--host-key', fingerprintOf(agent.hostKey)];
    const get = (...flags: string[]) =>
      run(
        [
          process.execPath,
          CLI,
          'get',
          '-d',
          `admin@127.0.0.1:${agent.netconfPort}`,
          ...trust,
          ...flags,
        ],
        { SSH_AUTH_SOCK },
      );
    expect(await get()).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Give --identity'),
    });

    const child = spawn('ssh-agent', ['-D', '-a', SSH_AUTH_SOCK]);
    onTestFinished(() => void child.kill());
    await new Promise((resolve) => child.stdout.once('data', resolve));
    await run(['ssh-add', agent.keyFile], { SSH_AUTH_SOCK });
    expect((await get()).status).toBe(0);
    expect((await get('-i', `${agent.keyFile}.pub`)).status).toBe(0);
    const other = join(agent.folder, 'other');
    execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', other]);
    expect((await get('-i', `${other}.pub`)).status).toBe(2);
  });
});

for (const [shell, flag] of [
  ['bash', '--norc'],
  ['zsh', '-f'],
] as const) {
  describeNeeding([program(SCRIPT), program(shell)], `Tab in ${shell}`, () => {
    it('completes commands, options, files, nodes and keys, and runs none of them', async () => {
      const key = 'k: $(touch ran)';
      await apply({ name: key });
      writeFileSync(join(agent.folder, 'site.json'), '');
      const command = `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n`;
      writeFileSync(join(agent.folder, 'yangway'), command, { mode: 0o755 });
      const lines = [
        'app\t--form\tj\tsit\t',
        'set inventory device k\tof\t',
        'get /inventory:inventory/de\t',
      ];
      // Ctrl-A goes to the start of the line, which then prints its words.
      const typed = lines.map((line) => `yangway ${line}\x01printf '<%s>' \n`);
      const { stdout } = await run(
        [SCRIPT, '-qec', `${shell} ${flag}`, '/dev/null'],
        { TERM: 'xterm', SHELL: '/bin/sh' },
        `source <(yangway completion ${shell})\n${typed.join('')}exit\n`,
      );
      expect(stdout.match(/<yangway>(<[^>]*>)*/g)).toEqual([
        '<yangway><apply><--format><json><site.json>',
        `<yangway><set><inventory><device><${key}><offset>`,
        '<yangway><get></inventory:inventory/device>',
      ]);
      expect(existsSync(join(agent.folder, 'ran'))).toBe(false);
    });
  });
}
