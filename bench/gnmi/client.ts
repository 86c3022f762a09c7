import { readFileSync } from 'node:fs';
import { Client, credentials, Metadata } from '@grpc/grpc-js';
import { encoderOf, type Notification, numberOf, type Path } from '../../agent/gnmi/messages.js';
import { messageTypes } from '../../agent/gnmi/wire-format.js';
import type { TestAgent } from '../../test/support/agent.js';

export const pathOf = (...elem: (string | [string, Record<string, string>])[]): Path => ({
  elem: elem.map((each) =>
    typeof each === 'string' ? { name: each } : { name: each[0], key: each[1] },
  ),
});

const decoderOf = (name: string) => (bytes: Buffer) => messageTypes.lookupType(name).decode(bytes);

export class GnmiClient {
  private readonly client: Client;
  private readonly login = new Metadata();

  constructor({ gnmiPort, certificateFile, user, password }: TestAgent) {
    const tls = credentials.createSsl(readFileSync(certificateFile));
    const options = { 'grpc.enable_http_proxy': 0, 'grpc.ssl_target_name_override': 'localhost' };
    this.client = new Client(`127.0.0.1:${gnmiPort}`, tls, options);
    this.login.set('username', user);
    this.login.set('password', password);
  }

  set(request: object): Promise<unknown> {
    const codec = [encoderOf('SetRequest'), decoderOf('SetResponse')] as const;
    return new Promise((resolve, reject) =>
      this.client.makeUnaryRequest(
        '/gnmi.gNMI/Set',
        ...codec,
        request,
        this.login,
        (error, reply) => (error ? reject(error) : resolve(reply)),
      ),
    );
  }

  /** On change, with scalar values. Undefined stands for the `sync_response`. */
  async *subscribe(...paths: Path[]): AsyncGenerator<Notification | undefined, undefined> {
    const codec = [encoderOf('SubscribeRequest'), decoderOf('SubscribeResponse')] as const;
    const stream = this.client.makeBidiStreamRequest('/gnmi.gNMI/Subscribe', ...codec, this.login);
    const mode = numberOf('Subscription.Mode', 'ON_CHANGE');
    const subscription = paths.map((path) => ({ path, mode }));
    stream.write({ subscribe: { subscription, encoding: numberOf('Encoding', 'PROTO') } });
    try {
      for await (const { update } of stream as AsyncIterable<{ update: Notification | null }>) {
        yield update ?? undefined;
      }
    } finally {
      stream.on('error', () => undefined).cancel();
    }
  }

  close(): void {
    this.client.close();
  }
}
