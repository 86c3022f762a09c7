import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import ssh2 from 'ssh2';
import { onTestFinished } from 'vitest';

export const BASE = 'urn:ietf:params:xml:ns:netconf:base:1.0';
const newKey = (bits: 256 | 384) => ssh2.utils.generateKeyPairSync('ecdsa', { bits });
export const HOST_KEYS = [newKey(256), newKey(384)] as const;

export const helloOf = (capability: string, sessionId = '<session-id>7</session-id>') =>
  `<hello xmlns="${BASE}"><capabilities><capability>\n ${capability}\n</capability></capabilities>${sessionId}</hello>`;

type Script = (id: string, send: (message: string) => void, hangUp: () => void) => void;

/** A server of base 1.0 with two host keys, which takes a password only as keyboard-interactive. */
export async function scriptedServer(
  script: Script,
  hello = helloOf('urn:ietf:params:netconf:base:1.0'),
) {
  const logins: string[] = [];
  const hostKeys = HOST_KEYS.map((pair) => pair.private);
  const server = new ssh2.Server({ hostKeys }, (client) => {
    client.on('error', () => {});
    client.on('authentication', (login) => {
      logins.push(login.method);
      if (login.method !== 'keyboard-interactive') return login.reject(['keyboard-interactive']);
      login.prompt({ prompt: 'Password:', echo: false }, ([answer]) =>
        answer === 'secret' ? login.accept() : login.reject(),
      );
    });
    client.on('session', (accept) =>
      accept().on('subsystem', (acceptChannel) => {
        const channel = acceptChannel();
        const send = (message: string) => void channel.write(`${message}]]>]]>\n`);
        send(hello);
        channel.on('data', (bytes: Buffer) => {
          for (const [, id] of bytes.toString().matchAll(/message-id="(\d+)"/g)) {
            script(id!, send, () => client.end());
          }
        });
      }),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const { port } = server.address() as AddressInfo;
  const hostKey = HOST_KEYS[0].public;
  return { logins, login: { host: '127.0.0.1', port, username: 'u', password: 'secret', hostKey } };
}
