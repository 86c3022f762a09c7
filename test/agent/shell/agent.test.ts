import { statSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { localDirectoryFor } from '../../../agent/cli/device/local-login.js';
import { startAgent, type TestAgent } from '../../support/agent.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { CLI, program } from '../../support/needs.js';
import { execute, itRunsTheOffice, lines, OFFICE } from './office.js';
import { openTerminal, SCRIPT } from './terminal.js';

let agent: TestAgent;
const yangway = (...args: string[]) => [
  process.execPath,
  CLI,
  ...args,
  '--state-dir',
  agent.stateDir,
];
const ssh = (user?: string, ...options: string[]) =>
  agent
    .sshCommand(user)
    .slice(0, -2)
    .toSpliced(1, 0, ...options);
const remote = (command: string, user?: string, input = '') =>
  execute([...ssh(user), command], input);
const emptyOffice = () => agent.restconf().delete('office:office');

describeNeeding([program(SCRIPT), program('ssh')], 'the shell and the agent', () => {
  beforeAll(async () => {
    agent = await startAgent({ yang: [OFFICE] });
    await agent.addUser('guest');
  });
  afterAll(() => agent.stop());

  describe('yangway shell', () => {
    itRunsTheOffice(() => ({ command: yangway('shell'), folder: agent.folder }));
  });

  describe('on the SSH port', () => {
    beforeAll(emptyOffice);
    itRunsTheOffice(() => ({ command: ssh() }));

    it('runs one command, and none of the host', async () => {
      expect(await remote('show conf office desk a1 phone')).toEqual({
        status: 0,
        stdout: 'phone 192.0.2.1\n',
        stderr: '',
      });
      expect((await remote(`show "/office:office/desk[label='a1']/chairs"`)).stdout).toBe(
        'chairs 2\n',
      );
      for (const command of ['id', 'show | sh', 'scp -t .']) {
        expect(await remote(command)).toMatchObject({
          status: 1,
          stdout: '',
          stderr: expect.stringMatching(/^error: /),
        });
      }
    });

    it('has the rights of its user', async () => {
      const denied = await remote('configure; set office name mine; commit', 'guest');
      expect(denied).toMatchObject({ status: 1, stderr: expect.stringContaining('access-denied') });
      await remote('configure; set nacm read-default deny; commit');
      expect((await remote('show office', 'guest')).stdout).toBe('');
      const { type } = await openTerminal(ssh('guest'));
      expect(await type('show office desk ?', /\n.*desk $/)).not.toContain('a1');
    });

    it('ends with its NETCONF session', async () => {
      const { run, status } = await openTerminal(ssh());
      const ids = await run('show netconf-state sessions session * username');
      const id = [...ids.matchAll(/session (\d+)/g)].at(-1)![1];
      expect(await remote(`rpc kill-session session-id ${id}`)).toMatchObject({
        status: 0,
        stderr: 'Done.\n',
      });
      expect(await status).toBe(1);
    });

    it('has colours, unless NO_COLOR is set', async () => {
      for (const [env, hasColour] of [
        [{}, true],
        [{ NO_COLOR: '1' }, false],
      ] as const) {
        const { run, raw } = await openTerminal(ssh('admin', '-o', 'SendEnv=NO_COLOR'), env);
        // Ctrl-Z must not reach the agent's process.
        await run('\x1anonsense');
        expect(raw().includes('\x1b[31merror')).toBe(hasColour);
      }
    });
  });

  it('keeps comments, and goes back to a commit', async () => {
    await remote(
      'configure; set office name one; commit comment "the first"; set office name two; commit',
    );
    const [, id] = /^(\d+) .* admin +netconf +the first$/m.exec((await remote('history')).stdout)!;
    expect((await remote(`history ${Number(id) + 1} | set`)).stdout).toBe('set office name two\n');
    expect(
      (await remote('configure; rollback -1; compare; run show conf office name')).stdout,
    ).toBe(lines('[edit office]', '- name two', '+ name one', 'name two'));
    expect((await remote(`rollback ${id}; show conf office name`)).stdout).toBe('name one\n');
  });

  it('confirms a commit from a later session, or cancels it', async () => {
    expect((await remote('configure; set office name kept; commit confirmed 5')).stderr).toContain(
      'undone in 5 minutes',
    );
    expect((await remote('show')).stdout).toMatch(/^A confirmed commit of admin is pending/);
    expect((await remote('configure; commit; run show')).stdout).toMatch(/^No trouble found/);
    const { stdout } = await remote(
      'configure; set office name lost; commit confirmed; commit cancel; show office name',
    );
    expect(stdout).toBe('name kept\n');
  });

  it('refuses a confirmation that comes too late', async () => {
    const { run } = await openTerminal(ssh());
    await run('configure; set office name late; commit confirmed 1s');
    await vi.waitFor(
      async () => expect((await remote('show')).stdout).toMatch(/^No trouble found/),
      { timeout: 60_000 },
    );
    expect(await run('commit')).toContain('Too late');
    expect(await run('run show conf office name')).toBe(lines('name kept'));
  });

  it('says when a commit takes in a confirmed commit of an earlier session', async () => {
    await remote('configure; set office name risky; commit confirmed 5');
    expect((await execute(yangway('set', 'office', 'name', 'kept'))).stderr).toContain(
      'takes in your confirmed commit',
    );
  });

  it('keeps a question mark inside a pasted word', async () => {
    const { run } = await openTerminal(ssh());
    await run('configure; set office name a?b');
    expect(await run('show office name; discard')).toContain('a?b');
  });

  it('gives each shell a candidate of its own, and names a conflict', async () => {
    const { run } = await openTerminal(ssh());
    expect(await run('configure; set office name mine')).toContain('private candidate');
    await remote('configure; set office name theirs; commit');
    expect(await run('commit')).toMatch(/at office name\n.*update prefer-candidate/);
    expect(await run('update prefer-candidate; commit; run show conf office name')).toBe(
      lines('Committed.', 'name mine'),
    );
  });

  it('pages long output, and reads only a page of keys', async () => {
    const desks = Array.from({ length: 3000 }, (_, n) => `set office desk d${n + 1000}`);
    expect((await execute(ssh(), lines('configure', ...desks, 'commit'))).status).toBe(0);
    const { type } = await openTerminal(yangway('shell'), { NO_COLOR: '1' }, 10);
    const first = await type('show conf office desk | match "desk d"\r', /--More--$/);
    expect(first.match(/^desk d\d+$/gm)).toHaveLength(9);
    expect(await type('\r', /d1009\n--More--$/)).toBe('desk d1009\n--More--');
    await type('q', /> $/);
    await type('show office desk d?', /--More--$/);
    const offered = await type('G', /desk d$/);
    expect(offered).toMatch(/d1099\n +<more>/);
    await type('3999\t', /d3999 $/);
  });

  it('does not convert a large anydata node on the thread of the agent', async () => {
    const desks = Array.from({ length: 8000 }, (_, n) => ({ label: `e${n}` }));
    await agent.restconf().patch('office:office', { 'office:office': { desk: desks } });
    expect((await remote('rpc get-config source running')).stderr).toContain(
      'more in one anydata node',
    );
    expect(
      (await remote('configure; delete office; compare | match "desk e" | count')).stdout,
    ).toBe('Count: 8000 lines\n');
  });

  it('does not let a pattern hold up the agent', async () => {
    await remote(`configure; set office name ${'a'.repeat(60)}; commit`);
    expect((await remote('show conf office name | match "(a+)+b" | count')).stdout).toBe(
      'Count: 0 lines\n',
    );
    expect((await remote('show conf office name | match "(.?){900}{90}b"')).status).toBe(1);
  });

  describe('the local agent', () => {
    it('is reached by every client command, through a socket that only its owner may use', async () => {
      const { status, stdout } = await execute(yangway('get', '/office:office/name'));
      expect([status, stdout]).toEqual([0, expect.stringContaining('<name>')]);
      expect(statSync(join(agent.stateDir, 'netconf.sock')).mode & 0o777).toBe(0o600);
      expect(agent.log()).toMatch(/"method":"local"/);
    });

    it('is the default, unless a server or a credential is given', () => {
      const { stateDir, folder } = agent;
      expect(localDirectoryFor({ isDeviceDefault: true }, false, stateDir)).toBe(stateDir);
      expect(localDirectoryFor({ isDeviceDefault: true }, true, stateDir)).toBeUndefined();
      expect(localDirectoryFor({ isDeviceDefault: false }, false, stateDir)).toBeUndefined();
      expect(localDirectoryFor({ isDeviceDefault: true }, false, folder)).toBeUndefined();
    });

    it('is missed where it has died, and found again in a directory with a long name', async () => {
      const long = await startAgent({ stateDir: join(agent.folder, 'x'.repeat(120)) });
      const get = () => execute([process.execPath, CLI, 'get', '--state-dir', long.stateDir]);
      try {
        await long.kill();
        expect(await get()).toMatchObject({
          status: 2,
          stderr: expect.stringContaining('No agent answers'),
        });
        await long.start();
        expect((await get()).status).toBe(0);
      } finally {
        await long.stop();
      }
      expect(await get()).toMatchObject({
        status: 2,
        stderr: expect.stringContaining('No agent runs'),
      });
    });
  });
});
