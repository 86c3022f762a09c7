// RFC 8040 2.5.
import { isUtf8 } from 'node:buffer';
import type { IncomingMessage } from 'node:http';
import type { TLSSocket } from 'node:tls';
import type { Session } from '../../datastore/session.js';
import { type LoginServices, TlsLogin } from '../serving/tls-login.js';
import { HttpError } from './errors.js';
import { rememberOrigin } from './locations.js';

const CHALLENGE = { 'WWW-Authenticate': 'Basic realm="yangway", charset="UTF-8"' };

export class Authenticator {
  private readonly login: TlsLogin;

  constructor(services: LoginServices) {
    this.login = new TlsLogin(services, {
      protocol: 'restconf',
      advice: 'Log in with Basic authentication, as in: curl --user NAME:PASSWORD',
      refusal: (message) => new HttpError(401, 'access-denied', message, CHALLENGE),
    });
  }

  /** Throws a 401. */
  async sessionFor(request: IncomingMessage): Promise<Session> {
    const credentials = basicCredentials(request.headers.authorization);
    const session = await this.login.sessionFor(request.socket as TLSSocket, credentials);
    rememberOrigin(session, request);
    return session;
  }
}

/** RFC 7617. Python's requests, among others, sends Latin-1. */
function basicCredentials(header = '') {
  const bytes = Buffer.from(/^Basic +(\S+)$/i.exec(header)?.[1] ?? '', 'base64');
  const text = bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
  const colon = text.indexOf(':');
  return colon < 0 ? undefined : { name: text.slice(0, colon), password: text.slice(colon + 1) };
}
