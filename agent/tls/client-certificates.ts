import { X509Certificate } from 'node:crypto';
import type { DetailedPeerCertificate, TLSSocket } from 'node:tls';
import { groupsIn } from './cert-to-group.js';
import { type CertToName, nameForCertificate } from './cert-to-name.js';

/** The name and the groups that a certificate maps to, or why it maps to none. */
export type CertificateVerdict =
  { readonly name: string; readonly groups: readonly string[] } | { readonly refusal: string };

export class ClientCertificates {
  constructor(
    private readonly authorities: readonly X509Certificate[],
    private readonly rules: readonly CertToName[],
    private readonly groupAttributes: readonly string[] = [],
  ) {}

  /** Undefined if the client showed no certificate. The caller checks that the user exists. */
  identify(socket: TLSSocket): CertificateVerdict | undefined {
    const [certificate, ...presented] = presentedBy(socket);
    if (!certificate) return undefined;
    if (!socket.authorized) {
      return { refusal: `the certificate is not trusted (${String(socket.authorizationError)})` };
    }
    const name = nameForCertificate(this.rules, certificate, this.above(certificate, presented));
    if (name === undefined) return { refusal: 'no cert-to-name rule gives a name' };
    return { name, groups: groupsIn(certificate, this.groupAttributes) };
  }

  /** Node links a chain by names alone, which a client can choose, so signatures are checked here. */
  private above(certificate: X509Certificate, presented: readonly X509Certificate[]) {
    const issuers = [...this.authorities, ...presented].filter(({ ca }) => ca);
    const chain = new Set([certificate]);
    for (const subject of chain) {
      for (const issuer of issuers) {
        if (subject.checkIssued(issuer) && subject.verify(issuer.publicKey)) chain.add(issuer);
      }
    }
    return this.authorities.filter((authority) => chain.has(authority));
  }
}

function presentedBy(socket: TLSSocket): X509Certificate[] {
  const chain = new Set<DetailedPeerCertificate>();
  // With no certificate the object is empty, and a root is its own issuer.
  let link = socket.getPeerCertificate(true) as DetailedPeerCertificate | undefined;
  for (; link?.raw && !chain.has(link); link = link.issuerCertificate) chain.add(link);
  return [...chain].map(({ raw }) => new X509Certificate(raw));
}
