// One POST for each notification, as in draft-ietf-netconf-https-notif.
import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { Agent, request, type RequestOptions } from 'node:https';
import { pipeline } from 'node:stream/promises';
import { valueIn } from '../../datastore/tree/named-child.js';
import type { Branch } from '../../yang/data/tree.js';
import type { AgentServices } from '../serving/services.js';
import type { Destination, ReceiverTransport } from './transport.js';
import { identityOf } from '../users/identity.js';

function settingsOf({ receiver }: Destination) {
  const text = (name: string) => valueIn<string>(valueIn<Branch>(receiver, 'https'), name);
  const [url = '', user = '', ca, token] = ['url', 'user', 'ca-certificates', 'bearer-token'].map(
    text,
  );
  return { url, user, ca, token };
}

export function httpsTransport({ users, tls, limits }: AgentServices): ReceiverTransport {
  return {
    faultOf(destination) {
      const { url, ca } = settingsOf(destination);
      const parsed = URL.canParse(url) ? new URL(url) : undefined;
      if (parsed?.protocol !== 'https:')
        return 'Its "url" must be a URL that starts with https://.';
      if (parsed.username || parsed.password) {
        return 'Others may read its "url", so put a secret in "bearer-token".';
      }
      return ca === undefined || isCertificate(ca)
        ? undefined
        : 'Its "ca-certificates" must be in PEM, and start with "-----BEGIN CERTIFICATE-----".';
    },

    connect(destination) {
      const { url, user, ca, token } = settingsOf(destination);
      const account = users.find(user);
      if (!account) return Promise.reject(new Error(`There is no user "${user}".`));
      const { subscription } = destination;
      const encoding = valueIn<string>(subscription, 'encoding')?.endsWith('xml') ? 'xml' : 'json';
      const { cert, key } = tls.serverOptions;
      const localAddress = valueIn<string>(subscription, 'source-address');
      // One connection keeps the notifications in order.
      const agent = new Agent({ keepAlive: true, maxSockets: 1, ca, cert, key, localAddress });
      const headers = {
        'content-type': `application/${encoding}`,
        ...(token && { authorization: `Bearer ${token}` }),
      };
      const options = { method: 'POST', agent, headers, timeout: limits['hello-seconds'] * 1000 };
      return Promise.resolve({
        session: { id: 0, ...identityOf(account), protocol: 'restconf' },
        encoding,
        send: (text) => post(url, options, text),
        close: () => agent.destroy(),
      });
    },
  };
}

function isCertificate(pem: string): boolean {
  try {
    return Boolean(new X509Certificate(pem));
  } catch {
    return false;
  }
}

async function post(url: string, options: RequestOptions, text: Iterable<string>): Promise<void> {
  const pieces = text[Symbol.iterator]();
  const [first, second] = [pieces.next(), pieces.next()];
  const start = String(first.value).replace(/^\{"ietf-restconf:/, '{"ietf-https-notif:');
  const send = async (mayRepeat: boolean): Promise<void> => {
    const sending = request(url, options);
    sending.on('timeout', () => sending.destroy(new Error('The receiver did not answer in time.')));
    // Simple receivers need a Content-Length, which only a notification of one piece can have.
    if (second.done) sending.end(start);
    else pipeline(rest(start, second.value, pieces), sending).catch(() => undefined);
    try {
      const [response] = (await once(sending, 'response')) as [IncomingMessage];
      const { statusCode = 0 } = response.on('error', () => undefined).resume();
      if (statusCode >= 300) throw new Error(`The receiver answered with status ${statusCode}.`);
    } catch (error) {
      // The receiver may close an idle connection just as it is used again.
      const wasIdle =
        sending.reusedSocket && (error as NodeJS.ErrnoException).code === 'ECONNRESET';
      if (mayRepeat && wasIdle) return send(false);
      throw error;
    }
  };
  return send(second.done === true);
}

function* rest(first: string, second: string, others: Iterator<string>): Generator<string> {
  yield* [first, second];
  for (let next; !(next = others.next()).done;) yield next.value;
}
