import { afterAll, expect, it } from 'vitest';
import { ETCD, startEtcd } from '../../rig/etcd.js';
import { Child } from '../../rig/child.js';
import { Rig } from '../../rig/rig.js';
import { makeCertificate } from '../../support/certificates.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { CLI } from '../../support/needs.js';
import { scratchFile } from '../../support/scratch.js';

describeNeeding([ETCD], 'etcd by its address, over TLS', () => {
  const rig = new Rig();
  afterAll(() => rig.close());

  async function freeWithCertificateFor(address: string) {
    const issuer = await makeCertificate('authority', { ca: true });
    const own = await makeCertificate('etcd', { issuer, altNames: [`ip:${address}`] });
    const [ca, cert, key] = [issuer.cert, own.cert, own.key].map((pem) =>
      scratchFile('file.pem', pem),
    );
    const args = ['--cert-file', cert!, '--key-file', key!];
    const { url } = await startEtcd(rig, { members: 1, tls: true, args });
    const store = ['--store', url.replace('etcd:', 'etcds:'), '--store-ca', ca!];
    // What older versions of Node warn of, newer ones refuse.
    return new Child([
      process.execPath,
      '--throw-deprecation',
      CLI,
      'store',
      'free',
      ...store,
    ]).output();
  }

  it('is not sent the address as its name', async () => {
    expect(await freeWithCertificateFor('127.0.0.1')).toContain('of 2048.0 MiB');
  });

  it('must have a certificate for that address', async () => {
    await expect(freeWithCertificateFor('127.0.0.2')).rejects.toThrow('IP: 127.0.0.1 is not in');
  });
});
