import { createPrivateKey, X509Certificate } from 'node:crypto';
import type { Log } from '../../../datastore/log.js';
import { readIfPresent, writeSecretFile } from '../../../datastore/store/secret-file.js';
import type { LiveTls } from '../../tls/live-tls.js';
import { ownCertificateFiles } from '../../tls/server-certificate.js';
import type { TlsConfiguration } from '../../tls/tls-settings.js';
import { type Credential, keepCopy } from './credential.js';

const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]*-----END CERTIFICATE-----/g;

/** The chain and then its key, in PEM. */
export class SharedCertificate implements Credential {
  readonly name = 'tls-certificate';
  /** Once it is there, it is what is in force that is shared: the files may be half replaced. */
  tls: LiveTls | undefined;
  /** The last one from `--tls-cert` that the cluster has had. */
  private offered: string | undefined;

  constructor(
    private readonly configuration: TlsConfiguration,
    private readonly log: Log,
  ) {}

  propose(shared: string | undefined): string | undefined {
    const inForce = this.inForce();
    if (!this.configuration.tlsCert) return inForce ?? this.inFiles();
    // Agents that were given different ones must not replace each other's for ever.
    return inForce === undefined || (inForce === this.offered && shared) ? shared : inForce;
  }

  async adopt(shared: string, base: string | undefined): Promise<void> {
    if (this.configuration.tlsCert) return;
    const pair = pairIn(shared, shared);
    if (!pair) throw new SyntaxError('It is no certificate with its key.');
    const { certificateFile, keyFile } = ownCertificateFiles(this.configuration.stateDir);
    const own = this.inFiles();
    if (own !== shared) {
      if (own !== base) for (const file of [keyFile, certificateFile]) keepCopy(file, this.log);
      writeSecretFile(keyFile, pair.key);
      writeSecretFile(certificateFile, pair.cert);
    }
    await this.tls?.refresh();
  }

  agreedOn(content: string): void {
    if (content === this.inForce()) this.offered = content;
  }

  private inForce(): string | undefined {
    const { cert, key } = this.tls?.serverOptions ?? {};
    return typeof cert === 'string' && typeof key === 'string' ? cert + key : undefined;
  }

  private inFiles(): string | undefined {
    const { certificateFile, keyFile } = ownCertificateFiles(this.configuration.stateDir);
    const pair = pairIn(readIfPresent(certificateFile), readIfPresent(keyFile));
    return pair && pair.cert + pair.key;
  }
}

/** Spelt as the TLS settings spell them. */
function pairIn(certificates = '', keyText = '') {
  try {
    const chain = (certificates.match(CERTIFICATE) ?? []).map((pem) => new X509Certificate(pem));
    const key = createPrivateKey(keyText);
    if (!chain[0]?.checkPrivateKey(key)) return undefined;
    return { cert: chain.join(''), key: key.export({ type: 'pkcs8', format: 'pem' }).toString() };
  } catch {
    return undefined;
  }
}
