// RFC 8040 2.5.
import { isUtf8 } from 'node:buffer';
import type { IncomingMessage } from 'node:http';
import type { TLSSocket } from 'node:tls';
import type { Session } from '../../datastore/session.js';
import { type LoginServices, TlsLogin } from '../serving/tls-login.js';
import { LoginTokens } from '../users/login-tokens.js';
import { HttpError } from './errors.js';
import { rememberOrigin } from './locations.js';

const CHALLENGE = { 'WWW-Authenticate': 'Basic realm="yangway", charset="UTF-8"' };

const refusal = (message: string) => new HttpError(401, 'access-denied', message, CHALLENGE);

export class Authenticator {
  private readonly login: TlsLogin;
  private tokens?: LoginTokens;

  constructor(private readonly services: LoginServices) {
    this.login = new TlsLogin(services, {
      protocol: 'restconf',
      advice: 'Log in with Basic authentication, as in: curl --user NAME:PASSWORD',
      refusal,
    });
  }

  /** Throws a 401. */
  async sessionFor(request: IncomingMessage): Promise<Session> {
    const token = tokenIn(request);
    const account = token === undefined ? undefined : this.tokens?.accountOf(token);
    const credentials = account ?? basicCredentials(request.headers.authorization);
    const session = await this.login.sessionFor(request.socket as TLSSocket, credentials);
    rememberOrigin(session, request);
    return session;
  }

  /** For the console. A token gives no other, or it would never end. */
  async issueToken(request: IncomingMessage): Promise<string> {
    const { user } = await this.sessionFor(request);
    const hasCertificate = (request.socket as TLSSocket).getPeerX509Certificate() !== undefined;
    if (hasCertificate || tokenIn(request)) throw refusal('Only a password gives a token.');
    return (this.tokens ??= new LoginTokens(this.services.users)).issue(user);
  }

  revokeToken(request: IncomingMessage): void {
    this.tokens?.revoke(tokenIn(request) ?? '');
  }
}

/** RFC 6750 2.1. */
const tokenIn = ({ headers }: IncomingMessage) =>
  /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1];

/** RFC 7617. Python's requests, among others, sends Latin-1. */
function basicCredentials(header = '') {
  const bytes = Buffer.from(/^Basic +(\S+)$/i.exec(header)?.[1] ?? '', 'base64');
  const text = bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
  const colon = text.indexOf(':');
  return colon < 0 ? undefined : { name: text.slice(0, colon), password: text.slice(colon + 1) };
}
