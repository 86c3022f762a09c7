import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import ssh2 from 'ssh2';
import { describe, expect, it, onTestFinished } from 'vitest';
import { agentForTest } from '../../support/agent-for-test.js';
import { limits } from '../../support/agent.js';
import { CLI } from '../../support/needs.js';
import {
  connectSsh,
  NETCONF,
  NetconfClient,
  openSubsystem,
  RpcError,
} from '../../support/netconf-client.js';
import { editConfig, item, loginOf, named, SHOP, shop, useShop } from './shop.js';

describe('logins and limits', () => {
  const t = useShop({
    args: limits('message-bytes=100000', 'depth=20', 'xpath-steps=10000', 'filter-elements=100'),
  });
  const withPassword = (username: string, password: string) =>
    NetconfClient.connect({ port: t.agent.netconfPort, username, password });
  const logged = (text: string) =>
    t.agent
      .log()
      .split('\n')
      .filter((line) => line.includes(text))
      .map((line) => JSON.parse(line));

  it('takes a password, and logs the login without it', async () => {
    await (await withPassword('admin', t.agent.password)).close();
    await expect
      .poll(() => logged('"method":"password"'))
      .toContainEqual(
        expect.objectContaining({ user: 'admin', protocol: 'netconf', sourceHost: '127.0.0.1' }),
      );
    expect(t.agent.log()).not.toContain(t.agent.password);
  });

  it('treats an unknown user like a wrong password, and logs neither secret', async () => {
    const attempts = [withPassword('admin', 'a near miss'), withPassword('typed-secret', 'x')];
    for (const { reason } of (await Promise.allSettled(attempts)) as PromiseRejectedResult[]) {
      expect(reason.message).toBe('All configured authentication methods failed');
    }
    await expect.poll(() => logged('login failed').length).toBe(2);
    expect(t.agent.log()).not.toMatch(/a near miss|typed-secret/);
  });

  it("refuses a stranger's key, and a user's key without its signature", async () => {
    const stranger = ssh2.utils.generateKeyPairSync('ecdsa', { bits: 256 }).private;
    const login = loginOf(t.agent);
    await expect(connectSsh({ ...login, privateKey: stranger })).rejects.toThrow('methods failed');

    const key = ssh2.utils.parseKey(login.privateKey) as ssh2.ParsedKey;
    key.sign = (data) => (ssh2.utils.parseKey(stranger) as ssh2.ParsedKey).sign(data);
    const authHandler = [{ type: 'publickey', username: 'admin', key }];
    const forged = { port: login.port, username: 'admin', authHandler };
    await expect(connectSsh(forged)).rejects.toThrow('methods failed');
  });

  it('offers no other subsystem, and no forwarding', async () => {
    const ssh = await connectSsh(loginOf(t.agent));
    onTestFinished(() => void ssh.end());
    const port = t.agent.netconfPort;
    const requests: ((done: (error?: Error) => void) => void)[] = [
      (done) => ssh.sftp(done),
      (done) => ssh.subsys('other', done),
      (done) => ssh.forwardOut('127.0.0.1', 1, '127.0.0.1', port, done),
      (done) => ssh.forwardIn('127.0.0.1', 0, done),
    ];
    for (const request of requests) await expect(promisify(request)()).rejects.toThrow();
    // Each channel of a connection is a session of its own.
    const open = async () => new NetconfClient(await openSubsystem(ssh), () => {}).hello();
    const [first, second] = [await open(), await open()];
    await first.close();
    expect(await second.getConfig()).toBe('');
  });

  it('ends the sessions of a user who is removed', async () => {
    await t.agent.addUser('carol', { admin: true });
    const [idle, busy] = [await t.agent.netconf('carol'), await t.agent.netconf('carol')];
    await idle.rpc('<lock><target><candidate/></target></lock>');
    execFileSync(process.execPath, [
      CLI,
      'user',
      'remove',
      'carol',
      '--state-dir',
      t.agent.stateDir,
    ]);
    await expect(busy.editConfig(named('late'))).rejects.toThrow('has ended');
    await idle.closed;
    await expect(t.agent.netconf('carol')).rejects.toThrow();
    await t.a.rpc('<lock><target><candidate/></target></lock>');
    expect(await t.a.getConfig()).toBe('');
  });

  it('applies access control to its own operations', async () => {
    await t.agent.addUser('dave');
    const dave = await t.agent.netconf('dave');
    const kill = `<kill-session><session-id>${t.a.sessionId}</session-id></kill-session>`;
    expect((await dave.refusal(kill)).tag).toBe('access-denied');
    expect((await dave.refusal(editConfig(named('x')))).tag).toBe('access-denied');
    await t.a.editConfig(
      '<nacm xmlns="urn:ietf:params:xml:ns:yang:ietf-netconf-acm"><exec-default>deny</exec-default></nacm>',
    );
    expect((await dave.refusal('<get/>')).tag).toBe('access-denied');
    await dave.rpc('<close-session/>');
  });

  it('refuses a message that is too long before it has ended', async () => {
    const start = `<rpc message-id="7" xmlns="${NETCONF}">${editConfig(named('x'.repeat(200_000)))}`;
    t.a.stream.write(`\n#${start.length}\n${start}`);
    const error = new RpcError(await t.a.receive());
    expect(error.message).toMatch(/^too-big: .*"message-bytes"/);
    expect(error.reply).toContain('message-id="7"');
    t.a.stream.write('\n#6\n</rpc>\n##\n');
    expect(await t.a.getConfig()).toBe('');
  });

  it('refuses a message that is too deep', async () => {
    const filter = `<filter>${'<a>'.repeat(20)}${'</a>'.repeat(20)}</filter>`;
    expect((await t.a.refusal(`<get>${filter}</get>`)).tag).toBe('too-big');
  });

  it('refuses a subtree filter that has too many elements', async () => {
    expect(await t.a.getConfig(shop('<name/>'.repeat(99)))).toBe('');
    await expect(t.a.getConfig(shop('<name/>'.repeat(100)))).rejects.toThrow(
      /^too-big: .*"filter-elements"/,
    );
  });

  it('refuses an XPath filter that takes too much work', async () => {
    await t.a.editConfig(shop(Array.from({ length: 200 }, (_, index) => item(index)).join('')));
    const select = '//s:item[count(following::s:name[count(preceding::s:name) > 9]) > 9]';
    const filter = `<filter type="xpath" xmlns:s="${SHOP}" select="${select}"/>`;
    const error = await t.a.refusal(
      `<get-config><source><running/></source>${filter}</get-config>`,
    );
    expect(error.tag).toMatch(/^(too-big|resource-denied)$/);
  });

  it('hangs up on a client that does not speak SSH', async () => {
    const socket = connect(t.agent.netconfPort, '127.0.0.1').on('error', () => {});
    socket.resume().write('GET / HTTP/1.1\r\n\r\n');
    await once(socket, 'close');
    expect(await t.a.getConfig()).toBe('');
  });

  it('takes little from a client that has not logged in', async () => {
    const socket = connect(t.agent.netconfPort, '127.0.0.1').on('error', () => {});
    // SSH_MSG_IGNORE with an empty string (RFC 4253 6, 11.2).
    const packet = Buffer.from('0000000c060200000000000000000000', 'hex');
    socket.resume().write('SSH-2.0-test\r\n');
    socket.write(Buffer.alloc(2 ** 19, packet));
    await expect.poll(() => t.agent.log()).toContain('too much data before the login');
    socket.destroy();
  });

  it('keeps its host key secret and the same, and never replaces a damaged one', async () => {
    const file = join(t.agent.stateDir, 'ssh-host-key');
    const key = readFileSync(file, 'utf8');
    expect(statSync(file).mode & 0o777).toBe(0o600);
    writeFileSync(file, 'damaged');
    await expect(t.agent.restart()).rejects.toThrow('ssh-host-key is not');
    writeFileSync(file, key);
    await t.agent.start();
    expect(readFileSync(file, 'utf8')).toBe(key);
  });
});

describe('connections', () => {
  it('tells a client that there are too many, and serves the others', async () => {
    const agent = await agentForTest({ args: limits('connections=2') });
    const ssh = await connectSsh(loginOf(agent));
    const first = await new NetconfClient(await openSubsystem(ssh)).hello();
    const second = await agent.netconf();
    await expect(agent.netconf()).rejects.toThrow('Too many connections');
    await expect(openSubsystem(ssh)).rejects.toThrow();
    await second.close();
    expect(await first.getConfig()).toBe('');
    await expect.poll(() => agent.netconf().then(Boolean)).toBe(true);
  });

  it('hangs up on whoever has not said hello in time, and on nobody else', async () => {
    const agent = await agentForTest({ args: limits('hello-seconds=3') });
    const polite = await agent.netconf();
    const silent = connect(agent.netconfPort, '127.0.0.1').resume();
    const [loggedIn, opened] = await Promise.all([
      connectSsh(loginOf(agent)),
      NetconfClient.open(loginOf(agent)),
    ]);
    const closing = (emitter: NodeJS.EventEmitter) =>
      new Promise((done) => emitter.on('close', done));
    await Promise.all([closing(silent), closing(loggedIn), opened.closed]);
    expect(await polite.getConfig()).toBe('');
  });
});

describe('memory', () => {
  const t = useShop({
    prefix: ['env', 'NODE_OPTIONS=--max-old-space-size=128'],
    args: limits('filter-elements=9000000'),
  });

  it('refuses a message that would exhaust the heap, and goes on', async () => {
    const filter = shop('<name></name>'.repeat(1_000_000));
    await expect(t.a.getConfig(filter)).rejects.toMatchObject({ tag: 'resource-denied' });
    await t.a.editConfig(named('a'));
    expect(await t.b.getConfig()).toBe(named('a'));
  });
});
