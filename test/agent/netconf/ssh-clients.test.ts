import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import ssh2, { type Algorithms, type ConnectConfig } from 'ssh2';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { startAgent, type TestAgent } from '../../support/agent.js';

const [ED25519, ECDSA] = ['ssh-ed25519', 'ecdsa-sha2-nistp256'] as const;
const OLD: Algorithms = {
  kex: ['diffie-hellman-group14-sha1'],
  cipher: ['aes128-cbc'],
  hmac: ['hmac-sha1'],
};

let agent: TestAgent;
beforeAll(async () => void (agent = await startAgent()));
afterAll(() => agent.stop());

async function login(config: ConnectConfig) {
  const ssh = new ssh2.Client();
  onTestFinished(() => void ssh.destroy());
  const address = { host: '127.0.0.1', port: agent.netconfPort, readyTimeout: 0 };
  await new Promise<void>((resolve, reject) => {
    ssh.on('ready', resolve).on('error', reject);
    ssh.on('close', () => reject(new Error('The server hung up.')));
    ssh.connect({ ...address, username: agent.user, ...config });
  });
  return ssh;
}

async function keyShownFor(algorithms: Algorithms) {
  let type = '';
  const hostVerifier = (blob: Buffer) => {
    type = blob.toString('latin1', 4, 4 + blob.readUInt32BE());
    return true;
  };
  await login({ algorithms, password: agent.password, hostVerifier });
  return type;
}

/** Gives each answer in turn, in a keyboard-interactive login of its own. */
const typing = (...answers: string[][]) =>
  login({
    authHandler: answers.map((answer) => ({
      type: 'keyboard-interactive',
      username: agent.user,
      prompt: (_name, _instructions, _language, _prompts, finish) => finish(answer),
    })),
  });

describe('a fresh agent', () => {
  it('shows the host key that the client prefers', async () => {
    expect(await keyShownFor({ serverHostKey: [ED25519, ECDSA] })).toBe(ED25519);
    expect(await keyShownFor({ serverHostKey: [ECDSA, ED25519] })).toBe(ECDSA);
  });

  it('offers no old algorithm', async () => {
    await expect(keyShownFor(OLD)).rejects.toThrow('no matching key exchange');
  });

  it('grants a terminal, with its own shell and not that of the host', async () => {
    const ssh = await login({ password: agent.password });
    let shown = '';
    ssh.shell({ term: 'vt100' }, (_, channel) =>
      channel.on('data', (text: Buffer) => (shown += text)).write('id\r'),
    );
    await expect.poll(() => shown).toContain('"id" is not a command');
  });

  it('takes a password as keyboard-interactive, three tries at most', async () => {
    await typing(['wrong'], [agent.password]);
    await expect.poll(() => agent.log()).toMatch(/keyboard-interactive.*"login failed"/);
    const tries = [['wrong'], [], [agent.password, 'more'], [agent.password]];
    await expect(typing(...tries)).rejects.toThrow('hung up');
  });
});

describe('an agent that had only its Ed25519 key, with --legacy-algorithms', () => {
  beforeAll(async () => {
    rmSync(join(agent.stateDir, 'ssh-host-key-ecdsa'));
    await agent.restart({ args: ['--legacy-algorithms'] });
  });

  it('shows the new key only to a client that cannot use the old one', async () => {
    expect(await keyShownFor({ serverHostKey: [ECDSA, ED25519] })).toBe(ED25519);
    expect(await keyShownFor({ serverHostKey: [ECDSA, 'ssh-rsa'] })).toBe(ECDSA);
  });

  it('makes its offer to a client that waits for it', async () => {
    const socket = connect(agent.netconfPort, '127.0.0.1').setEncoding('latin1');
    onTestFinished(() => void socket.destroy());
    let received = '';
    socket.on('data', (text: string) => (received += text)).write('SSH-2.0-patient\r\n');
    while (!received.includes(ED25519)) await once(socket, 'data');
    expect(received.match(/SSH-2\.0-/g)).toHaveLength(1);
  });

  it('lets an old client in', async () => {
    expect(await keyShownFor(OLD)).toBe(ED25519);
    const oldest: Algorithms = {
      kex: ['diffie-hellman-group1-sha1'],
      cipher: ['3des-cbc'],
      hmac: ['hmac-md5'],
    };
    expect(await keyShownFor(oldest)).toBe(ED25519);
  });
});
