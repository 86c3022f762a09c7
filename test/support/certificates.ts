import { generate } from 'selfsigned';

export interface Credentials {
  cert: string;
  key: string;
}

export interface CertificateOptions {
  /** Absent: self-signed. */
  issuer?: Credentials;
  ca?: boolean;
  /** Each `email:…`, `dns:…` or `ip:…`. */
  altNames?: string[];
  expired?: boolean;
  /** The subject's organizational units. */
  units?: string[];
}

const ALT_NAME_TYPES = { email: 1, dns: 2, ip: 7 } as const;

export async function makeCertificate(commonName: string, options: CertificateOptions = {}) {
  const altNames = (options.altNames ?? []).map((name) => {
    const [, kind, value] = /^(\w+):(.*)$/.exec(name)!;
    return { type: ALT_NAME_TYPES[kind as keyof typeof ALT_NAME_TYPES], value };
  });
  const units = (options.units ?? []).map((value) => ({ shortName: 'OU', value }));
  const made = await generate([{ name: 'commonName', value: commonName }, ...units], {
    keyType: 'ec',
    algorithm: 'sha256',
    ca: options.issuer,
    notBeforeDate: new Date('2020-01-01'),
    notAfterDate: new Date(options.expired ? '2021-01-01' : '2120-01-01'),
    extensions: [
      { name: 'basicConstraints', cA: options.ca ?? false, critical: true },
      ...(altNames.length > 0 ? [{ name: 'subjectAltName' as const, altNames }] : []),
    ],
  });
  return { cert: `${made.cert.trim()}\n`, key: made.private };
}
