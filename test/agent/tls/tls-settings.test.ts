import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { connect, createServer } from 'node:tls';
import { describe, expect, it, onTestFinished } from 'vitest';
import { loadTls, type TlsConfiguration } from '../../../agent/tls/tls-settings.js';
import { type Credentials, makeCertificate } from '../../support/certificates.js';
import { recordingLog } from '../../support/recording-log.js';
import { scratchFolder, scratchFile } from '../../support/scratch.js';

const load = (options: Partial<TlsConfiguration>, log = recordingLog()) =>
  loadTls({ stateDir: scratchFolder(), listen: '127.0.0.1', ...options }, log);

const ca = await makeCertificate('root', { ca: true });
const otherCa = await makeCertificate('other root', { ca: true });
const alice = await makeCertificate('Alice Émile', {
  issuer: ca,
  altNames: ['dns:Host.Example.COM', 'email:Alice@Example.COM', 'ip:2001:db8::1'],
});
const fingerprint = ({ cert }: Credentials) => new X509Certificate(cert).fingerprint256;

describe("the agent's own certificate", () => {
  it('names the loopback and the listen address, and its key is private', async () => {
    const stateDir = scratchFolder();
    const { certificateFile } = await load({ stateDir, listen: '192.0.2.7' });
    const certificate = new X509Certificate(readFileSync(certificateFile));
    expect(certificate.checkHost('localhost')).toBe('localhost');
    for (const ip of ['127.0.0.1', '::1', '192.0.2.7']) expect(certificate.checkIP(ip)).toBe(ip);
    expect(statSync(join(stateDir, 'tls-key.pem')).mode & 0o777).toBe(0o600);
  });

  it('is kept until it cannot serve', async () => {
    const stateDir = scratchFolder();
    const log = recordingLog();
    const start = async (listen: string) => (await load({ stateDir, listen }, log)).serverOptions;
    const first = await start('127.0.0.1');
    expect([await start('::1'), await start('0.0.0.0')]).toEqual([first, first]);
    expect((await start('192.0.2.7')).cert).not.toBe(first.cert);
    writeFileSync(
      join(stateDir, 'tls-cert.pem'),
      (await makeCertificate('x', { expired: true })).cert,
    );
    await start('0.0.0.0');
    expect(log.lines.map(({ reason }) => reason)).toEqual([
      'it did not name 192.0.2.7',
      'it had expired',
    ]);
  });
});

describe("the operator's certificate", () => {
  it('may share a file with its chain and key, saved by any editor', async () => {
    const text = `\ufeff${alice.cert}${ca.cert}${alice.key}`.replaceAll('\n', ' \r\n');
    const { serverOptions } = await load({ tlsCert: scratchFile('all.pem', text) });
    expect(serverOptions.cert).toBe(alice.cert + ca.cert);
  });

  it('is refused with the reason', async () => {
    const tlsCert = scratchFile('cert.pem', alice.cert);
    const tlsKey = scratchFile('key.pem', ca.key);
    await expect(load({ tlsCert, tlsKey })).rejects.toThrow('does not belong to the first');
    await expect(load({ tlsCert })).rejects.toThrow('holds no private key');
    await expect(load({ tlsCert: tlsKey })).rejects.toThrow('is not a file of certificates');
    await expect(load({ tlsKey })).rejects.toThrow('--tls-key needs --tls-cert.');
  });
});

describe('client certificates (RFC 7589 7)', () => {
  async function identify(client: Credentials | undefined, ...certToName: string[]) {
    const clientCa = scratchFile('ca.pem', ca.cert + otherCa.cert);
    const { serverOptions, clients } = await load({ clientCa, certToName });
    const server = createServer(serverOptions).listen(0, '127.0.0.1');
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    const { port } = server.address() as AddressInfo;
    connect({ port, host: '127.0.0.1', ca: serverOptions.cert, ...client }).resume();
    const [socket] = await once(server, 'secureConnection');
    const verdict = clients!.identify(socket);
    socket.end();
    return verdict;
  }

  it.each([
    ['san-rfc822-name', 'Alice@example.com'],
    ['san-dns-name', 'host.example.com'],
    ['san-ip-address', '20010db8000000000000000000000001'],
    ['san-any', 'host.example.com'],
    ['common-name', 'Alice Émile'],
    ['specified:a=b', 'a=b'],
    [`${fingerprint(alice)}=specified:operator`, 'operator'],
    [`04:${fingerprint(ca).toLowerCase()}=specified:staff`, 'staff'],
  ])('maps by %s', async (rule, name) => {
    expect(await identify(alice, rule)).toEqual({ name, groups: [] });
  });

  it('tries the rules in order until one gives a name', async () => {
    const bob = await makeCertificate('bob', { issuer: ca, altNames: ['ip:192.0.2.1'] });
    const rules = [`${fingerprint(otherCa)}=specified:other`, 'san-dns-name'];
    expect(await identify(bob, ...rules, 'san-any', 'common-name')).toEqual({
      name: '192.0.2.1',
      groups: [],
    });
    expect(await identify(bob, ...rules)).toEqual({ refusal: 'no cert-to-name rule gives a name' });
  });

  it('finds the CA above an intermediate that the client sends', async () => {
    const issuer = await makeCertificate('intermediate', { ca: true, issuer: ca });
    const { cert, key } = await makeCertificate('bob', { issuer });
    const rule = `${fingerprint(ca)}=common-name`;
    expect(await identify({ cert: cert + issuer.cert, key }, rule)).toEqual({
      name: 'bob',
      groups: [],
    });
  });

  it('does not take a CA that is merely sent along for the issuer', async () => {
    const { cert, key } = await makeCertificate('bob', { issuer: otherCa });
    const rules = [`${fingerprint(ca)}=specified:admin`, 'common-name'];
    expect(await identify({ cert: cert + ca.cert, key }, ...rules)).toEqual({
      name: 'bob',
      groups: [],
    });
  });

  it('does not split a name that holds a comma', async () => {
    const bob = await makeCertificate('bob', { issuer: ca, altNames: ['dns:a, email:admin@b'] });
    expect(await identify(bob, 'san-rfc822-name', 'san-any')).toEqual({
      name: 'a, email:admin@b',
      groups: [],
    });
  });

  it('refuses one that is expired or from elsewhere, and notes when there is none', async () => {
    const expired = await makeCertificate('bob', { issuer: ca, expired: true });
    expect(await identify(expired)).toEqual({
      refusal: 'the certificate is not trusted (CERT_HAS_EXPIRED)',
    });
    expect(await identify(await makeCertificate('bob'))).toEqual({
      refusal: 'the certificate is not trusted (DEPTH_ZERO_SELF_SIGNED_CERT)',
    });
    expect(await identify(undefined)).toBeUndefined();
  });

  it.each([
    ['cn', 'must end in specified:NAME, san-rfc822-name'],
    [`${new X509Certificate(ca.cert).fingerprint}=san-any`, 'must start with a SHA-2 fingerprint'],
  ])('refuses the rule %s', async (rule, message) => {
    await expect(identify(alice, rule)).rejects.toThrow(message);
  });
});
