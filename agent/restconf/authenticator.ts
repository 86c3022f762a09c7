// RFC 8040 2.5.
import { isUtf8 } from 'node:buffer';
import type { IncomingMessage } from 'node:http';
import type { TLSSocket } from 'node:tls';
import type { Session } from '../../datastore/session.js';
import type { AgentServices } from '../serving/services.js';
import { sourceHostOf } from '../serving/source-host.js';
import type { CertificateVerdict } from '../tls/client-certificates.js';
import { identityOf } from '../users/identity.js';
import type { Account } from '../users/users.js';
import { HttpError } from './errors.js';
import { rememberOrigin } from './locations.js';

interface Peer {
  readonly sourceHost: string;
  readonly certificate: CertificateVerdict | undefined;
  /** Every request logs in, but the audit log has one line for a connection. */
  loggedAs?: string;
}

const CHALLENGE = { 'WWW-Authenticate': 'Basic realm="yangway", charset="UTF-8"' };
const unauthorized = (message: string) => new HttpError(401, 'access-denied', message, CHALLENGE);

export class Authenticator {
  private readonly peers = new WeakMap<TLSSocket, Peer>();

  constructor(private readonly services: Pick<AgentServices, 'users' | 'tls' | 'logins'>) {}

  /** Throws a 401. A client that shows a certificate is judged by that alone. */
  async sessionFor(request: IncomingMessage): Promise<Session> {
    const peer = this.peerOf(request.socket as TLSSocket);
    const { sourceHost, certificate } = peer;
    const account = certificate
      ? this.byCertificate(certificate, peer)
      : await this.byPassword(request.headers.authorization, peer);
    const identity = identityOf(
      account,
      certificate && 'groups' in certificate ? certificate.groups : [],
    );
    const { user } = identity;
    if (peer.loggedAs !== user) this.services.logins.accepted({ user, ...auditFields(peer) });
    peer.loggedAs = user;
    const session: Session = { id: 0, ...identity, protocol: 'restconf', sourceHost };
    rememberOrigin(session, request);
    return session;
  }

  private byCertificate(verdict: CertificateVerdict, peer: Peer): Account {
    const account = 'name' in verdict && this.services.users.find(verdict.name);
    if (account) return account;
    const reason = 'name' in verdict ? `there is no user "${verdict.name}"` : verdict.refusal;
    this.services.logins.refused({ ...auditFields(peer), reason });
    throw unauthorized(`The client certificate is refused: ${reason}.`);
  }

  private async byPassword(header: string | undefined, peer: Peer): Promise<Account> {
    const { users, logins } = this.services;
    const credentials = basicCredentials(header);
    if (!credentials) {
      throw unauthorized('Log in with Basic authentication, as in: curl --user NAME:PASSWORD');
    }
    const account = await users.checkPassword({ ...credentials, sourceHost: peer.sourceHost });
    if (account) return account;
    // An unknown name stays out of the log: it may be a password, typed in the wrong place.
    logins.refused({ user: users.find(credentials.name)?.name, ...auditFields(peer) });
    throw unauthorized('The user name or the password is wrong.');
  }

  private peerOf(socket: TLSSocket): Peer {
    const peer = this.peers.get(socket) ?? {
      sourceHost: sourceHostOf(socket) ?? 'unknown',
      certificate: this.services.tls.clients?.identify(socket),
    };
    this.peers.set(socket, peer);
    return peer;
  }
}

function auditFields({ sourceHost, certificate }: Peer) {
  const method = certificate ? 'certificate' : 'password';
  return { protocol: 'restconf', sourceHost, method } as const;
}

/** RFC 7617. Python's requests, among others, sends Latin-1. */
function basicCredentials(header = '') {
  const bytes = Buffer.from(/^Basic +(\S+)$/i.exec(header)?.[1] ?? '', 'base64');
  const text = bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
  const colon = text.indexOf(':');
  return colon < 0 ? undefined : { name: text.slice(0, colon), password: text.slice(colon + 1) };
}
