import { scrypt } from 'node:crypto';
import { chownSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { fingerprintOf } from '../../../client/key-line.js';
import { addUser, changeUser, removeUser } from '../../../agent/users/manage-users.js';
import { matchesHash } from '../../../agent/users/password.js';
import { UserFile } from '../../../agent/users/user-file.js';
import { Users } from '../../../agent/users/users.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { root } from '../../support/needs.js';
import { recordingLog } from '../../support/recording-log.js';
import { scratchFolder } from '../../support/scratch.js';

vi.mock('node:crypto', async (original) => {
  const crypto = await original<typeof import('node:crypto')>();
  return { ...crypto, scrypt: vi.fn(crypto.scrypt) };
});

const BLOB = Buffer.from('the wire form of a key');
const KEY = `ssh-ed25519 ${BLOB.toString('base64')} laptop`;

function setUp() {
  const directory = scratchFolder();
  const log = recordingLog();
  const users = new Users(directory, log);
  onTestFinished(() => users.close());
  const revoked: string[] = [];
  users.onRevoked((name) => revoked.push(name));
  const logIn = (name: string, password: string) =>
    users.checkPassword({ name, password, sourceHost: '192.0.2.1' });
  return { directory, log, users, revoked, logIn, file: new UserFile(directory) };
}

const modeOf = (path: string) => statSync(path).mode & 0o777;

describe('passwords', () => {
  it('verifies the third scrypt vector of RFC 7914 12', async () => {
    const key = Buffer.from(
      '7023bdcb3afd7348461c06cd81fd38ebfda8fbba904f8e3ea9b543f6545da1f2',
      'hex',
    );
    const [salt, hash] = [Buffer.from('SodiumChloride'), key].map((bytes) =>
      bytes.toString('base64').replace(/=+$/, ''),
    );
    const stored = `$scrypt$ln=14,r=8,p=1$${salt}$${hash}`;
    expect(await matchesHash('pleaseletmein', stored)).toBe(true);
    expect(await matchesHash('pleaseletmeIn', stored)).toBe(false);
  });

  it('hashes once for many logins, even at the same time', async () => {
    const { file, logIn } = setUp();
    await addUser(file, 'alice', { password: 'secret' });
    vi.mocked(scrypt).mockClear();
    const accounts = await Promise.all(Array.from({ length: 50 }, () => logIn('alice', 'secret')));
    expect(accounts.map((account) => account?.name)).toEqual(Array(50).fill('alice'));
    expect(scrypt).toHaveBeenCalledTimes(1);
  });

  it('does the same work for a wrong password, no password and an unknown user', async () => {
    const { file, logIn } = setUp();
    await addUser(file, 'alice', { password: 'secret' });
    await addUser(file, 'bob', { addKeys: [KEY] });
    await logIn('alice', 'secret');
    vi.mocked(scrypt).mockClear();
    const accounts = await Promise.all(['alice', 'bob', 'nobody'].map((name) => logIn(name, '')));
    expect(accounts).toEqual([undefined, undefined, undefined]);
    const [first, ...others] = vi.mocked(scrypt).mock.calls.map((call) => call[3]);
    expect(others).toEqual([first, first]);
  });

  it('forgets a remembered password when it changes', async () => {
    const { file, logIn } = setUp();
    await addUser(file, 'alice', { password: 'old' });
    expect(await logIn('alice', 'old')).toBeDefined();
    await changeUser(file, 'alice', { password: 'new' });
    expect(await logIn('alice', 'old')).toBeUndefined();
    expect(await logIn('alice', 'new')).toBeDefined();
  });

  it('takes composed and decomposed letters as the same', async () => {
    const { file, logIn } = setUp();
    await addUser(file, 'alice', { password: 'caf\u00e9' });
    expect(await logIn('alice', 'cafe\u0301')).toBeDefined();
  });
});

describe('the first start', () => {
  it('makes an admin whose password is only in a private file', async () => {
    const { directory, users, log, file, logIn } = setUp();
    const path = (await users.createFirstAdmin())!;
    const password = readFileSync(path, 'utf8').trim();
    expect(path).toBe(join(directory, 'admin-password'));
    expect(await logIn('admin', password)).toMatchObject({ name: 'admin', admin: true });
    expect([modeOf(path), modeOf(file.path)]).toEqual([0o600, 0o600]);
    expect(readFileSync(file.path, 'utf8') + JSON.stringify(log.lines)).not.toContain(password);
    expect(await users.createFirstAdmin()).toBeUndefined();
  });

  it('makes none if there is a user', async () => {
    const { directory, users, file } = setUp();
    await addUser(file, 'alice', {});
    expect(await users.createFirstAdmin()).toBeUndefined();
    expect(readdirSync(directory)).toEqual(['users.json']);
  });
});

describe('changes beside a running agent', () => {
  it('accepts a key only for its user', async () => {
    const { users, file } = setUp();
    await addUser(file, 'alice', { addKeys: [KEY] });
    await addUser(file, 'bob', {});
    expect(users.checkKey('alice', BLOB)).toMatchObject({ name: 'alice', admin: false });
    expect(users.checkKey('alice', Buffer.from('another'))).toBeUndefined();
    expect(users.checkKey('bob', BLOB)).toBeUndefined();
  });

  it('announces a removal though nobody logs in', async () => {
    const { users, file, revoked } = setUp();
    await addUser(file, 'alice', {});
    expect(users.find('alice')).toBeDefined();
    await removeUser(file, 'alice');
    await expect.poll(() => revoked).toEqual(['alice']);
  });

  it.each([
    [{ admin: false }, ['alice']],
    [{ password: 'new' }, ['alice']],
    [{ password: null }, ['alice']],
    [{ removeKeys: [fingerprintOf(KEY)] }, ['alice']],
    [{ addKeys: ['ssh-ed25519 AAAA'] }, []],
  ])('on %j revokes %j', async (change, expected) => {
    const { users, file, revoked } = setUp();
    await addUser(file, 'alice', { admin: true, password: 'old', addKeys: [KEY] });
    users.find('alice');
    await changeUser(file, 'alice', change);
    users.find('alice');
    expect(revoked).toEqual(expected);
  });

  it('keeps the users that it has if the file is damaged, and says so once', async () => {
    const { users, file, log } = setUp();
    await addUser(file, 'alice', {});
    users.find('alice');
    writeFileSync(file.path, '{"version": 1, "users": [');
    expect([users.find('alice')?.name, users.find('alice')?.name]).toEqual(['alice', 'alice']);
    expect(log.lines).toMatchObject([
      { level: 'error', reason: expect.stringMatching(/not JSON/) },
    ]);
  });
});

describe('the file', () => {
  it.each(['bell\u0007', 'two\nlines', '\ud800', ''])(
    'lets no user named %j in, says so, and keeps the others',
    async (name) => {
      const { users, file, log } = setUp();
      const entries = [name, 'a:b'].map((name) => ({ name, admin: true, keys: [KEY] }));
      writeFileSync(file.path, JSON.stringify({ version: 1, users: entries }));
      expect(users.checkKey(name, BLOB)).toBeUndefined();
      expect(users.checkKey('a:b', BLOB)?.name).toBe('a:b');
      expect(log.lines).toMatchObject([{ level: 'error', file: file.path, position: 1 }]);
      await removeUser(file, name);
      expect([...file.read().keys()]).toEqual(['a:b']);
    },
  );

  it.each([
    ['', 'it is not JSON'],
    ['null', 'it lacks "version" or "users"'],
    ['{"version": 2}', 'a newer yangway wrote it, in format 2'],
    ['{"version": 1, "users": [{"name": "a", "admin": "no", "keys": []}]}', 'user 1 is damaged'],
  ])('is never overwritten when it holds %j', async (text, reason) => {
    const file = new UserFile(scratchFolder());
    writeFileSync(file.path, text);
    await expect(addUser(file, 'alice', {})).rejects.toThrow(`Cannot use ${file.path}: ${reason}.`);
    expect(readFileSync(file.path, 'utf8')).toBe(text);
    expect(existsSync(`${file.path}.lock`)).toBe(false);
  });
});

describeNeeding([root], 'a change by root', () => {
  it('leaves the file to the owner of the state directory', async () => {
    const directory = scratchFolder();
    chownSync(directory, 65534, 65534);
    const file = new UserFile(directory);
    await addUser(file, 'alice', {});
    expect(statSync(file.path).uid).toBe(65534);
  });
});
