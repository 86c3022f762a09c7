import { generateKeyPairSync } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { connect, type ConnectOptions } from '../../client/index.js';
import { Child } from '../rig/child.js';
import { Rig } from '../rig/rig.js';
import { describeNeeding } from '../support/describe-needing.js';
import { CLI, program, root } from '../support/needs.js';
import { sparePort } from '../support/ports.js';

const SUBSYSTEM = join(import.meta.dirname, 'fixtures/large-replies.js');
const REPLY = `<text xmlns="urn:example">${'0123456789'.repeat(200_000)}</text>`;

describeNeeding([root, program('sshd', 'openssh-server')], "the client and OpenSSH's sshd", () => {
  const rig = new Rig();
  afterAll(() => rig.close());
  const pairs = {
    ed25519: generateKeyPairSync('ed25519'),
    ecdsa: generateKeyPairSync('ec', { namedCurve: 'P-384' }),
    rsa: generateKeyPairSync('rsa', { modulusLength: 2048 }),
  };
  const pkcs8 = (kind: keyof typeof pairs, passphrase?: string) =>
    pairs[kind].privateKey
      .export({ type: 'pkcs8', format: 'pem', cipher: passphrase && 'aes-256-cbc', passphrase })
      .toString();

  /** The lines of authorized_keys, made without the code under test. */
  async function publicLines(folder: string) {
    const point = Buffer.from(pairs.ed25519.publicKey.export({ format: 'jwk' }).x!, 'base64url');
    const blob = Buffer.concat([Buffer.from('\0\0\0\x0bssh-ed25519\0\0\0\x20'), point]);
    let lines = `ssh-ed25519 ${blob.toString('base64')}\n`;
    for (const kind of ['ecdsa', 'rsa'] as const) {
      writeFileSync(join(folder, kind), pkcs8(kind), { mode: 0o600 });
      lines += await new Child(['ssh-keygen', '-y', '-f', join(folder, kind)]).output();
    }
    return lines;
  }

  async function sshd(...settings: string[]) {
    const [folder, port] = [rig.folder(), await sparePort()];
    const [hostKey, keys] = [join(folder, 'host'), join(folder, 'keys')];
    await new Child(['ssh-keygen', '-t', 'ed25519', '-N', '', '-f', hostKey]).output();
    writeFileSync(keys, await publicLines(folder));
    const options = [
      ...[`ListenAddress 127.0.0.1:${port}`, `HostKey ${hostKey}`, `AuthorizedKeysFile ${keys}`],
      ...['PidFile none', 'StrictModes no', 'PasswordAuthentication no', 'LogLevel DEBUG'],
      ...[`Subsystem netconf ${process.execPath} ${SUBSYSTEM}`, ...settings],
    ];
    mkdirSync('/run/sshd', { recursive: true });
    const server = new Child([
      ...['setpriv', '--pdeathsig', 'KILL', '/usr/sbin/sshd', '-De', '-f', '/dev/null'],
      ...options.flatMap((option) => ['-o', option]),
    ]);
    rig.defer(() => server.stop());
    await server.printed(/Server listening/);
    const login = {
      ...{ host: '127.0.0.1', port, username: 'root', privateKey: pkcs8('ed25519') },
      hostKey: readFileSync(`${hostKey}.pub`, 'utf8'),
    };
    return { server, folder, login };
  }

  async function open(options: ConnectOptions) {
    const session = await connect(options);
    onTestFinished(() => session.destroy());
    return session;
  }

  it('survives renewals of the keys during a reply and a request, and asks for trust once', async () => {
    const { server, login } = await sshd('RekeyLimit 128K');
    let asked = 0;
    for (const hostKey of [login.hostKey, () => sleep(50, ++asked > 0)]) {
      const session = await open({ ...login, hostKey });
      expect((await session.get()) === REPLY).toBe(true);
      expect((await session.rpc(REPLY)).includes(REPLY)).toBe(true);
    }
    expect(asked).toBe(1);
    expect(server.stderr.match(/SSH2_MSG_NEWKEYS received/g)!.length).toBeGreaterThan(10);
  });

  it('does not begin to log in while the verdict on the host key is out', async () => {
    const { server, login } = await sshd();
    const hostKey = () => server.printed(/KEX done/).then(() => false);
    await expect(connect({ ...login, hostKey })).rejects.toMatchObject({ code: 'host-key' });
    await server.printed(/Connection (closed|reset)/);
    expect(server.stderr).not.toContain('userauth-request');
  });

  it('logs in with PKCS#8 keys of each type, plain and encrypted', async () => {
    const { login } = await sshd();
    for (const kind of ['ed25519', 'ecdsa', 'rsa'] as const) {
      for (const passphrase of [undefined, 'open sesame']) {
        const privateKey = pkcs8(kind, passphrase);
        expect((await open({ ...login, privateKey, passphrase })).id).toBe(7);
      }
    }
    const locked = { ...login, privateKey: pkcs8('rsa', 'right') };
    await expect(connect(locked)).rejects.toThrow('It needs a passphrase.');
    await expect(connect({ ...locked, passphrase: 'x' })).rejects.toThrow('passphrase is wrong');
  });

  it.each([
    ['diffie-hellman-group14-sha1', 'aes128-cbc', 'hmac-md5'],
    ['diffie-hellman-group1-sha1', '3des-cbc', 'hmac-sha1-96'],
  ])('speaks %s, %s and %s only when told to', async (kex, cipher, mac) => {
    const { login, folder } = await sshd(
      `KexAlgorithms ${kex}`,
      `Ciphers ${cipher}`,
      `MACs ${mac}`,
    );
    await expect(connect(login)).rejects.toThrow('no matching key exchange');
    expect((await open({ ...login, legacyAlgorithms: true })).id).toBe(7);

    const get = (...flags: string[]) =>
      new Child([
        ...[process.execPath, CLI, 'get', '-d', `root@127.0.0.1:${login.port}`],
        ...['-i', join(folder, 'rsa'), '--host-key', login.hostKey, ...flags],
      ]).output();
    await expect(get()).rejects.toThrow('give --legacy-algorithms');
    expect(await get('--legacy-algorithms')).toContain('0123456789');
  });
});
