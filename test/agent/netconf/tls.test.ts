import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from 'node:tls';
import { beforeAll, describe, expect, it } from 'vitest';
import { startAgent, TestAgent } from '../../support/agent.js';
import { type Credentials, makeCertificate } from '../../support/certificates.js';
import { NetconfClient } from '../../support/netconf-client.js';
import { editConfig, item, named, netconfState, SHOP_FILE, shop } from './shop.js';

describe('NETCONF over TLS', () => {
  const agent = new TestAgent({ yang: [SHOP_FILE] });
  let issuer: Credentials;

  beforeAll(async () => {
    issuer = await makeCertificate('clients', { ca: true });
    const caFile = join(agent.folder, 'ca.pem');
    writeFileSync(caFile, issuer.cert);
    await agent.addUser('admin', { admin: true });
    await agent.start({ args: ['--netconf-tls-port', '0', '--client-ca', caFile] });
    return () => agent.stop();
  });

  async function open(credentials?: Credentials, base?: '1.0') {
    const ca = readFileSync(agent.certificateFile);
    const socket = connect({ host: '127.0.0.1', port: agent.netconfTlsPort, ca, ...credentials });
    await once(socket, 'secureConnect');
    return new NetconfClient(socket).hello(base);
  }

  it.each([undefined, '1.0'] as const)(
    'serves the user whom the certificate names',
    async (base) => {
      const client = await open(await makeCertificate('admin', { issuer }), base);
      const items = Array.from({ length: 20_000 }, (_, index) => item(100_000 + index)).join('');
      await client.editConfig(shop(items));
      expect((await client.getConfig()) === shop(items)).toBe(true);
      const sessions = await client.get(netconfState('<sessions/>'));
      expect(sessions).toContain(':netconf-tls</transport><username>admin</username>');
      await client.close();
    },
  );

  it('answers a client that has closed its half', async () => {
    const client = await open(await makeCertificate('admin', { issuer }));
    const replies = [client.request(editConfig(named('last'))), client.getConfig()];
    client.stream.end();
    expect(await replies[0]).toContain('<ok/>');
    expect(await replies[1]).toContain('<name>last</name>');
    await client.closed;
  });

  it('frees the lock of a client that has gone', async () => {
    const client = await open(await makeCertificate('admin', { issuer }));
    const lock = '<lock><target><running/></target></lock>';
    await client.rpc(lock);
    client.drop();
    const other = await agent.netconf();
    await expect.poll(() => other.rpc(lock)).toBe('<ok/>');
    await other.close();
  });

  it.each([
    ['no certificate', async () => undefined, 'showed no certificate'],
    ['a self-signed one', () => makeCertificate('admin'), 'SELF_SIGNED'],
    ['an expired one', () => makeCertificate('admin', { issuer, expired: true }), 'EXPIRED'],
    ['one for nobody', () => makeCertificate('mallory', { issuer }), 'there is no user'],
  ])('sends no hello to a client with %s, and logs why', async (_, credentials, reason) => {
    await expect(open(await credentials())).rejects.toThrow();
    await expect.poll(() => agent.log()).toContain(reason);
  });

  it('needs a CA for clients', async () => {
    await expect(startAgent({ args: ['--netconf-tls-port', '0'] })).rejects.toThrow('--client-ca');
  });
});
