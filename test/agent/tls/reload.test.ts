import { writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { agentForTest } from '../../support/agent-for-test.js';
import { type Credentials, makeCertificate } from '../../support/certificates.js';
import { presentedAt } from '../../support/presented-certificate.js';
import { RestconfClient } from '../../support/restconf-client.js';
import { scratchFile } from '../../support/scratch.js';

it('takes new certificates and authorities on SIGHUP, and keeps the old ones if any is bad', async () => {
  const [first, second] = [await makeCertificate('first'), await makeCertificate('second')];
  const [oldCa, newCa] = [
    await makeCertificate('old', { ca: true }),
    await makeCertificate('new', { ca: true }),
  ];
  const identity = scratchFile('identity.pem', first.cert + first.key);
  const authority = scratchFile('ca.pem', oldCa.cert);
  const agent = await agentForTest({
    args: ['--tls-cert', identity, '--client-ca', authority, '--netconf-tls-port', '0'],
  });
  const session = await agent.netconf();
  const subjects = () =>
    Promise.all(
      [agent.restconfPort, agent.netconfTlsPort!].map(
        async (port) => (await presentedAt(port)).subject,
      ),
    );
  async function statusFor(issuer: Credentials) {
    const tls = await makeCertificate(agent.user, { issuer });
    const client = new RestconfClient({ port: agent.restconfPort, tls });
    return (await client.get('/restconf').finally(() => client.close())).status;
  }
  async function hangUp(logged: string) {
    const start = agent.log().length;
    process.kill(agent.pid, 'SIGHUP');
    await expect.poll(() => agent.log().slice(start), { timeout: 30_000 }).toContain(logged);
  }

  writeFileSync(identity, second.cert + first.key);
  await hangUp(`The key in ${identity} does not belong`);
  writeFileSync(identity, second.cert + second.key);
  writeFileSync(authority, '');
  await hangUp(`${authority} is not a file of certificates`);
  expect(await subjects()).toEqual(['CN=first', 'CN=first']);
  expect([await statusFor(oldCa), await statusFor(newCa)]).toEqual([200, 401]);

  writeFileSync(authority, newCa.cert);
  await hangUp('TLS certificates loaded');
  expect(await subjects()).toEqual(['CN=second', 'CN=second']);
  expect([await statusFor(oldCa), await statusFor(newCa)]).toEqual([401, 200]);
  await session.getConfig();
});
