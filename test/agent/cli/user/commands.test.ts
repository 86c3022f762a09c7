import { execFile, execFileSync } from 'node:child_process';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { readKeyFile } from '../../../../agent/users/key-file.js';
import { matchesHash } from '../../../../agent/users/password.js';
import { UserFile } from '../../../../agent/users/user-file.js';
import { runCli } from '../../../support/cli.js';
import { describeNeeding } from '../../../support/describe-needing.js';
import { CLI, program } from '../../../support/needs.js';
import { scratchFolder, scratchFile } from '../../../support/scratch.js';

function setUp() {
  const directory = join(scratchFolder(), 'state');
  const argumentsFor = (args: string[]) => ['user', ...args, '--state-dir', directory];
  const run = (args: string[], input = '') => runCli(argumentsFor(args), { input });
  const users = () => new UserFile(directory).read();
  const hasPassword = (name: string, password: string) =>
    matchesHash(password, users().get(name)!.passwordHash!);
  return { argumentsFor, run, users, hasPassword };
}

describe('yangway user', () => {
  it('takes its directory from YANGWAY_STATE_DIR, as the client commands do', () => {
    const { run, argumentsFor } = setUp();
    run(['add', 'alice', '--password-stdin'], 'two words');
    const env = { ...process.env, YANGWAY_STATE_DIR: argumentsFor([]).at(-1) };
    expect(String(execFileSync(process.execPath, [CLI, 'user', 'list'], { env }))).toContain(
      'alice',
    );
  });

  it('adds, changes, lists and removes', async () => {
    const { run, hasPassword } = setUp();
    expect(run(['add', 'alice', '--admin', '--password-stdin'], ' two words \r\n')).toMatchObject({
      status: 0,
      stdout: '',
    });
    expect(await hasPassword('alice', ' two words ')).toBe(true);
    const generated = run(['add', 'bob']).stdout.trim();
    expect(await hasPassword('bob', generated)).toBe(true);
    expect(run(['list']).stdout).toBe('alice  admin  password\nbob    user   password\n');
    run(['change', 'alice', '--no-password']);
    run(['remove', 'bob']);
    expect(run(['list']).stdout).toBe('alice  admin  no password\n');
    run(['change', 'alice', '--no-admin', '--password-stdin'], 'new');
    expect(run(['list']).stdout).toBe('alice  user   password\n');
  });

  it('makes the state directory only to add a user', () => {
    const directory = join(scratchFolder(), 'a/b');
    const run = (stateDir: string, ...args: string[]) =>
      runCli(['user', ...args, '--state-dir', stateDir]).status;
    expect([run(directory, 'remove', 'x'), existsSync(directory)]).toEqual([1, false]);
    expect(run(directory, 'add', 'x', '--no-password')).toBe(0);
    expect(statSync(directory).mode & 0o777).toBe(0o700);
    expect(run('/proc/yangway/state', 'add', 'x', '--no-password')).toBe(2);
  });

  it('loses no user when commands run at once', async () => {
    const { argumentsFor, users } = setUp();
    const names = ['a', 'b', 'c', 'd', 'e', 'f'];
    const add = (name: string) =>
      promisify(execFile)(process.execPath, [CLI, ...argumentsFor(['add', name, '--no-password'])]);
    await Promise.all(names.map(add));
    expect([...users().keys()].sort()).toEqual(names);
  });

  it('refuses bad calls and changes nothing', () => {
    const { run, users } = setUp();
    run(['add', 'alice', '--no-password']);
    const refusals: [string[], string, number, string][] = [
      [['add', 'alice'], '', 1, 'The user "alice" already exists.'],
      [['add', 'a:b'], '', 1, 'no colon'],
      [['add', 'bob', '--password-stdin'], '\n', 1, 'The password is empty.'],
      [['add', 'bob', '--password-stdin'], 'a\nb\n', 1, 'The password must be one line.'],
      [['add', 'bob', '--key', 'absent.pub'], '', 2, 'absent.pub'],
      [['add', 'bob', '--password-stdin', '--no-password'], 'x', 2, 'cannot be used with'],
      [['change', 'alice'], '', 2, 'say what to change'],
      [['change', 'alice', '--admin', '--remove-key', 'SHA256:x'], '', 1, 'has no key SHA256:x'],
      [['remove', 'bob'], '', 1, 'There is no user "bob"'],
    ];
    for (const [args, input, status, message] of refusals) {
      expect(run(args, input)).toMatchObject({ status, stderr: expect.stringContaining(message) });
    }
    expect([...users().values()]).toEqual([{ name: 'alice', admin: false, keys: [] }]);
  });
});

describeNeeding([program('ssh-keygen', 'openssh-client')], 'key files', () => {
  const keygen = (...args: string[]) => execFileSync('ssh-keygen', args, { encoding: 'utf8' });
  function makeKey(type = 'ed25519') {
    const file = join(scratchFolder(), 'id');
    keygen('-q', '-t', type, '-N', '', '-C', 'my laptop', '-f', file);
    return { file, line: readFileSync(`${file}.pub`, 'utf8').trim() };
  }

  it.each(['ed25519', 'ecdsa', 'rsa'])('lists a key of type %s as ssh-keygen does', (type) => {
    const { run, users } = setUp();
    const { file, line } = makeKey(type);
    const fingerprint = keygen('-l', '-f', file).split(' ')[1]!;
    run(['add', 'bob', '--key', `${file}.pub`]);
    expect(run(['list']).stdout).toBe(
      `bob  user   no password\n  ${fingerprint} ${line.split(' ')[0]} my laptop\n`,
    );
    run(['change', 'bob', '--remove-key', fingerprint]);
    expect(users().get('bob')!.keys).toEqual([]);
  });

  it('reads them as people save them', () => {
    const { file, line } = makeKey();
    const other = makeKey('ecdsa').line;
    const saved = `\ufeff# keys\r\n\r\n  ${line.replace(' ', '\t')} \r\n${other}`;
    for (const encoding of ['utf8', 'utf16le'] as const) {
      expect(readKeyFile(scratchFile('k', Buffer.from(saved, encoding)))).toEqual([line, other]);
    }
    const [exported] = readKeyFile(scratchFile('k', keygen('-e', '-f', file)));
    expect(exported!.split(' ', 2)).toEqual(line.split(' ', 2));
  });

  it('names what is wrong with one', () => {
    const { file, line } = makeKey();
    const reading = (text: string) => () => readKeyFile(scratchFile('k', text));
    expect(() => readKeyFile(file)).toThrow('This is a private key.');
    expect(reading(`from="10.0.0.1" ${line}`)).toThrow('Options before a key are not supported.');
    expect(reading(line.slice(0, 50))).toThrow('This is not an SSH public key');
    expect(reading(`sk-${line}`)).toThrow('Keys of type sk-ssh-ed25519 are not supported.');
    expect(reading('\n')).toThrow('The file holds no key.');
  });
});
