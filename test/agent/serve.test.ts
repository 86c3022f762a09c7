import { once } from 'node:events';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { agentForTest } from '../support/agent-for-test.js';
import { TestAgent } from '../support/agent.js';
import { RestconfClient } from '../support/restconf-client.js';
import { scratchFolder } from '../support/scratch.js';
import { SHOP } from '../support/shop.js';

it('makes an admin with a random password at first start, and keeps secrets private', async () => {
  const agent = new TestAgent({});
  onTestFinished(() => agent.stop());
  await agent.start();
  const password = readFileSync(join(agent.stateDir, 'admin-password'), 'utf8').trim();
  const tls = { ca: readFileSync(agent.certificateFile) };
  const client = new RestconfClient({ port: agent.restconfPort, user: 'admin', password, tls });
  expect((await client.get('yangway-agent:agent/version')).status).toBe(200);

  const isShared = (name: string) => (statSync(join(agent.stateDir, name)).mode & 0o077) !== 0;
  expect(
    ['.', ...readdirSync(agent.stateDir)]
      .filter(isShared)
      .filter((name) => !/\.pub$|cert/.test(name)),
  ).toEqual([]);
  expect(agent.log() + agent.output.join()).not.toContain(password);
  // Without adapters no system calls are bound, which is what lets it run on any platform.
  if (process.platform === 'linux') {
    expect(readFileSync(`/proc/${agent.pid}/maps`, 'utf8')).not.toContain('koffi');
  }
  expect(await agent.kill('SIGTERM')).toBe(0);
});

it('loads --init into a new store only, and logs each commit', async () => {
  const init = join(scratchFolder(), 'init.json');
  writeFileSync(init, '{"shop:motto": "first"}');
  const agent = await agentForTest({ yang: [SHOP], args: ['--init', init] });
  expect((await agent.restconf().get('shop:motto')).json).toEqual({ 'shop:motto': 'first' });
  await agent.restconf().put('shop:motto', { 'shop:motto': 'second' });
  await agent.restart();
  expect((await agent.restconf().get('shop:motto')).json).toEqual({ 'shop:motto': 'second' });

  const lines = agent
    .log()
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(lines.filter(({ msg }) => msg === 'commit')).toMatchObject([
    { id: 1, user: 'system', protocol: 'system' },
    { id: 2, user: 'admin', protocol: 'restconf', sourceHost: '127.0.0.1' },
  ]);
});

it.each(['--netconf-port', '--restconf-port'])('says what to do when %s is taken', async (flag) => {
  const other = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void other.close());
  await once(other, 'listening');
  const { port } = other.address() as AddressInfo;
  await expect(agentForTest({ args: [flag, `${port}`] })).rejects.toMatchObject({
    status: 2,
    stderr: expect.stringContaining(
      `error: Port ${port} on 127.0.0.1 is in use: stop what uses it, or change ${flag}.\n`,
    ),
  });
});

it.each([
  [['--state-dir', '/dev/null/state'], 2, 'The state directory /dev/null/state cannot be written'],
  [['--adapters', 'arpp'], 2, 'There is no adapter "arpp". Did you mean "arp"?'],
  [['--adapter', 'missing.js'], 2, 'The adapter missing.js cannot be loaded'],
  [['--limit', 'size=1'], 2, 'message-bytes, depth'],
  [['--tls-key', 'key.pem'], 2, '--tls-key needs --tls-cert.'],
  [['--yang', 'missing.yang'], 2, 'missing.yang: no such file'],
  [['--init', import.meta.filename], 1, 'neither XML nor JSON'],
])('refuses %j', async (args, status, message) => {
  await expect(agentForTest({ args })).rejects.toMatchObject({
    status,
    stderr: expect.stringContaining(message),
  });
});
