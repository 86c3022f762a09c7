// RFC 8341 3.4.4 step 4.
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from 'node:tls';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { mergeUsers, plain } from '../../../agent/cluster/credentials/merge-users.js';
import { TestAgent } from '../../support/agent.js';
import { type Credentials, makeCertificate } from '../../support/certificates.js';
import { runCli } from '../../support/cli.js';
import { NetconfClient } from '../../support/netconf-client.js';
import { RestconfClient } from '../../support/restconf-client.js';

const NACM = 'ietf-netconf-acm:nacm';
const agent = new TestAgent({});
const user = (...args) => runCli(['user', ...args, '--state-dir', agent.stateDir]);
const enable = (value) =>
  agent.restconf().patch(NACM, { [NACM]: { 'enable-external-groups': value } });
/** Only a rule lets a user read the rules. */
const statusFor = async (client: RestconfClient) =>
  (await client.get(`${NACM}/rule-list=audit`)).status;
let issuer: Credentials;

beforeAll(async () => {
  issuer = await makeCertificate('clients', { ca: true });
  const [ca, init] = [join(agent.folder, 'ca.pem'), join(agent.folder, 'init.json')];
  const rules = {
    name: 'audit',
    group: ['auditors'],
    rule: [{ name: 'read', 'access-operations': 'read', action: 'permit' }],
  };
  writeFileSync(ca, issuer.cert);
  writeFileSync(
    init,
    JSON.stringify({ [NACM]: { 'enable-external-groups': true, 'rule-list': [rules] } }),
  );
  for (const name of ['admin', 'ann', 'bob'])
    await agent.addUser(name, { admin: name === 'admin' });
  const tls = [
    '--netconf-tls-port',
    '0',
    '--client-ca',
    ca,
    '--cert-to-group',
    'organizational-unit',
  ];
  await agent.start({ args: ['--init', init, ...tls] });
  return () => agent.stop();
});

it('follows the user file in both protocols, and ends the sessions of a user who leaves a group', async () => {
  expect(await statusFor(agent.restconf('ann'))).toBe(404);
  expect(user('change', 'ann', '--group', 'auditors', '--group', 'night shift').status).toBe(0);
  expect(user('list').stdout).toContain('password\n  group auditors\n  group night shift\n');
  expect(await statusFor(agent.restconf('ann'))).toBe(200);
  const session = await agent.netconf('ann');
  expect(await session.getConfig()).toContain('<rule-list>');

  await enable(false);
  expect(await session.getConfig()).toBe('');
  await expect.poll(() => agent.log()).toContain('the external groups of a user are ignored');
  await enable(true);

  expect(user('change', 'ann', '--remove-group', 'auditors').status).toBe(0);
  await session.closed;
  expect(await statusFor(agent.restconf('ann'))).toBe(404);
});

it("gives a certificate's groups only to those who show it", async () => {
  const shown = await makeCertificate('bob', { issuer, units: ['sales', 'auditors'] });
  const other = await makeCertificate('bob', { issuer, units: ['*'] });
  const clients = [shown, other].map(
    (tls) => new RestconfClient({ port: agent.restconfPort, tls }),
  );
  onTestFinished(() => clients.forEach((client) => client.close()));
  expect(await Promise.all([...clients, agent.restconf('bob')].map(statusFor))).toEqual([
    200, 404, 404,
  ]);

  const socket = connect({
    host: '127.0.0.1',
    port: agent.netconfTlsPort,
    rejectUnauthorized: false,
    ...shown,
  });
  await once(socket, 'secureConnect');
  expect(await (await new NetconfClient(socket).hello()).getConfig()).toContain('<rule-list>');
});

it.each([
  ['--group', '*', 'A group name has'],
  ['--remove-group', 'auditers', 'is not in the group'],
])('refuses %s %s', (flag, name, message) => {
  expect(user('change', 'bob', flag, name)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(message),
  });
});

it('merges the groups that two agents of a cluster have changed', () => {
  const users = (...groups) =>
    new Map([['ann', plain({ name: 'ann', admin: false, keys: [], groups })]]);
  const { merged } = mergeUsers(users('a', 'b'), users('b', 'c'), users('a', 'b', 'd'));
  expect(merged.get('ann')?.groups).toEqual(['b', 'c', 'd']);
});
