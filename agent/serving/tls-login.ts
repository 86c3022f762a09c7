import type { TLSSocket } from 'node:tls';
import type { Session } from '../../datastore/session.js';
import type { CertificateVerdict } from '../tls/client-certificates.js';
import { identityOf } from '../users/identity.js';
import type { Account } from '../users/users.js';
import type { AgentServices } from './services.js';
import { sourceHostOf } from './source-host.js';

interface Peer {
  readonly sourceHost: string;
  readonly certificate: CertificateVerdict | undefined;
  /** Every request logs in, but the audit log has one line for a connection. */
  loggedAs?: string;
}

export interface Credentials {
  readonly name: string;
  readonly password: string;
}

export interface TlsLoginOptions {
  readonly protocol: 'restconf' | 'gnmi';
  /** For a client that gave neither a certificate nor a password. */
  readonly advice: string;
  readonly refusal: (message: string) => Error;
}

export type LoginServices = Pick<AgentServices, 'users' | 'tls' | 'logins'>;

/** For the protocols in which each request logs in. */
export class TlsLogin {
  private readonly peers = new WeakMap<TLSSocket, Peer>();

  constructor(
    private readonly services: LoginServices,
    private readonly options: TlsLoginOptions,
  ) {}

  /** A client that shows a certificate is judged by that alone. An account is that of a token. */
  async sessionFor(
    socket: TLSSocket,
    credentials: Credentials | Account | undefined,
  ): Promise<Session> {
    const peer = this.peerOf(socket);
    const { sourceHost, certificate } = peer;
    const account = certificate
      ? this.byCertificate(certificate, peer)
      : credentials && !('password' in credentials)
        ? credentials
        : await this.byPassword(credentials, peer);
    const identity = identityOf(
      account,
      certificate && 'groups' in certificate ? certificate.groups : [],
    );
    const { user } = identity;
    if (peer.loggedAs !== user) this.services.logins.accepted({ user, ...this.auditFields(peer) });
    peer.loggedAs = user;
    return { id: 0, ...identity, protocol: this.options.protocol, sourceHost };
  }

  private byCertificate(verdict: CertificateVerdict, peer: Peer): Account {
    const account = 'name' in verdict && this.services.users.find(verdict.name);
    if (account) return account;
    const reason = 'name' in verdict ? `there is no user "${verdict.name}"` : verdict.refusal;
    this.services.logins.refused({ ...this.auditFields(peer), reason });
    throw this.options.refusal(`The client certificate is refused: ${reason}.`);
  }

  private async byPassword(credentials: Credentials | undefined, peer: Peer): Promise<Account> {
    const { users, logins } = this.services;
    if (!credentials) throw this.options.refusal(this.options.advice);
    const account = await users.checkPassword({ ...credentials, sourceHost: peer.sourceHost });
    if (account) return account;
    // An unknown name stays out of the log: it may be a password, typed in the wrong place.
    logins.refused({ user: users.find(credentials.name)?.name, ...this.auditFields(peer) });
    throw this.options.refusal('The user name or the password is wrong.');
  }

  private peerOf(socket: TLSSocket): Peer {
    const peer = this.peers.get(socket) ?? {
      sourceHost: sourceHostOf(socket) ?? 'unknown',
      certificate: this.services.tls.clients?.identify(socket),
    };
    this.peers.set(socket, peer);
    return peer;
  }

  private auditFields({ sourceHost, certificate }: Peer) {
    const method = certificate ? 'certificate' : 'password';
    return { protocol: this.options.protocol, sourceHost, method };
  }
}
