import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import ssh2 from 'ssh2';
import { END_OF_MESSAGE, frame, FrameDecoder } from '../../client/framing.js';

export const NETCONF = 'urn:ietf:params:xml:ns:netconf:base:1.0';
export const NMDA = 'urn:ietf:params:xml:ns:yang:ietf-netconf-nmda';
export const NOTIFICATION = 'urn:ietf:params:xml:ns:netconf:notification:1.0';

export const PRIVATE_CANDIDATE = 'urn:ietf:params:netconf:capability:private-candidate:1.0';

export interface SshLogin {
  port?: number;
  host?: string;
  /** An open connection, in place of `host` and `port`. */
  socket?: Socket;
  username: string;
  password?: string;
  privateKey?: string;
}

const ENTITIES: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };

/** The text of every element of this name that has no child elements. */
export function textsOf(xml: string, name: string): string[] {
  const elements = xml.matchAll(new RegExp(`<${name}(?: [^>]*)?>([^<]*)</${name}>`, 'g'));
  return [...elements].map(([, text]) => text!.replace(/&(\w+);/g, (_, id) => ENTITIES[id]!));
}

/** The first `rpc-error` of a reply. */
export class RpcError extends Error {
  readonly type;
  readonly tag;
  readonly appTag;
  readonly path;

  constructor(readonly reply: string) {
    const field = (name: string) => textsOf(reply, `error-${name}`)[0];
    super(`${field('tag')}: ${field('message')}`);
    this.type = field('type');
    this.tag = field('tag');
    this.appTag = field('app-tag');
    this.path = field('path');
  }
}

export const helloXml = (...versions: string[]) =>
  `<hello xmlns="${NETCONF}"><capabilities>` +
  versions.map((base) => `<capability>urn:ietf:params:netconf:base:${base}</capability>`).join('') +
  '</capabilities></hello>';

export async function connectSsh({ socket, ...login }: SshLogin): Promise<ssh2.Client> {
  const sock = socket ?? connect(login.port!, login.host ?? '127.0.0.1');
  const ssh = new ssh2.Client().connect({ ...login, sock: sock.setNoDelay(), readyTimeout: 0 });
  const closed = new Promise<never>((_, reject) =>
    ssh.on('error', reject).on('close', () => reject(new Error('The server hung up.'))),
  );
  await Promise.race([once(ssh, 'ready'), closed]).catch((error) => {
    sock.destroy();
    throw error;
  });
  return ssh;
}

export const openSubsystem = (ssh: ssh2.Client, name = 'netconf') =>
  new Promise<ssh2.ClientChannel>((resolve, reject) =>
    ssh.subsys(name, (error, channel) => (error ? reject(error) : resolve(channel))),
  );

/** Messages in the order of arrival, for those who ask before or after. */
class Mailbox {
  private readonly messages: string[] = [];
  private readonly waiting: ((message?: string) => void)[] = [];
  private ended = false;

  put(message: string) {
    if (this.waiting.length > 0) this.waiting.shift()!(message);
    else this.messages.push(message);
  }

  end() {
    this.ended = true;
    for (const wake of this.waiting.splice(0)) wake();
  }

  async take(): Promise<string> {
    const message =
      this.messages.length > 0 || this.ended
        ? this.messages.shift()
        : await new Promise<string | undefined>((wake) => this.waiting.push(wake));
    if (message === undefined) throw new Error('The NETCONF session has ended.');
    return message;
  }
}

/** Requests and replies are XML text. The prefix `nc` is declared on every request. */
export class NetconfClient {
  sessionId = 0;
  capabilities: string[] = [];
  /** Resolves when the session has ended, from either side. */
  readonly closed: Promise<void>;
  private readonly decoder = new FrameDecoder();
  private readonly replies = new Mailbox();
  private readonly notifications = new Mailbox();
  private messageId = 0;

  /** No hello is sent until `hello` is called. `drop` cuts the connection without a word. */
  constructor(
    readonly stream: Duplex,
    readonly drop: () => void = () => stream.destroy(),
  ) {
    const pieces: Buffer[] = [];
    stream.on('error', () => {});
    stream.on('data', (bytes: Buffer) => {
      this.decoder.push(bytes);
      for (let piece; (piece = this.decoder.next());) {
        if (piece === END_OF_MESSAGE) this.deliver(Buffer.concat(pieces.splice(0)).toString());
        else pieces.push(piece);
      }
    });
    this.closed = new Promise<void>((resolve) => stream.on('close', resolve)).then(() => {
      this.replies.end();
      this.notifications.end();
      drop();
    });
  }

  /** Logs in over SSH and exchanges hellos. */
  static async connect(login: SshLogin, base: '1.0' | '1.1' = '1.1'): Promise<NetconfClient> {
    return (await NetconfClient.open(login)).hello(base);
  }

  /** Logs in over SSH, and leaves the hellos to the caller. */
  static async open(login: SshLogin): Promise<NetconfClient> {
    const ssh = await connectSsh(login);
    return new NetconfClient(await openSubsystem(ssh), () => ssh.destroy());
  }

  async hello(base: '1.0' | '1.1' = '1.1', capability?: string): Promise<this> {
    const hello = await this.receive();
    this.sessionId = Number(textsOf(hello, 'session-id')[0]);
    this.capabilities = textsOf(hello, 'capability');
    const more = capability ? `<capability>${capability}</capability>` : '';
    this.send(helloXml(base).replace('</capabilities>', `${more}$&`));
    if (base === '1.1') this.decoder.framing = 'chunked';
    return this;
  }

  send(message: string): void {
    this.stream.write(frame(this.decoder.framing, message, true));
  }

  /** The next message that is not a notification. */
  receive(): Promise<string> {
    return this.replies.take();
  }

  /** The whole reply, whatever it says. */
  request(operation: string): Promise<string> {
    const attributes = `message-id="${++this.messageId}" xmlns="${NETCONF}" xmlns:nc="${NETCONF}"`;
    this.send(`<rpc ${attributes}>${operation}</rpc>`);
    return this.receive();
  }

  /** What `rpc-reply` holds. Throws an `RpcError` for an error. */
  async rpc(operation: string): Promise<string> {
    const reply = await this.request(operation);
    const start = reply.indexOf('>', reply.indexOf('<rpc-reply')) + 1;
    const content = reply.slice(start, reply.lastIndexOf('<'));
    if (/^\s*<rpc-error/.test(content)) throw new RpcError(reply);
    return content;
  }

  /** The error of an operation that has to fail. */
  async refusal(operation: string): Promise<RpcError> {
    const reply = await this.request(operation);
    if (!reply.includes('<rpc-error')) throw new Error(`Expected an error, got ${reply}`);
    return new RpcError(reply);
  }

  /** `parameters` go before `config`, as `<default-operation>none</default-operation>`. */
  async editConfig(config: string, target = 'running', parameters = ''): Promise<void> {
    await this.rpc(
      `<edit-config><target><${target}/></target>${parameters}<config>${config}</config></edit-config>`,
    );
  }

  /** What `data` holds. */
  async data(operation: string): Promise<string> {
    return (await this.rpc(operation)).replace(/^<data[^>]*>|<\/data>$/g, '');
  }

  getConfig(subtree?: string, source = 'running'): Promise<string> {
    return this.data(`<get-config><source><${source}/></source>${filter(subtree)}</get-config>`);
  }

  get(subtree?: string): Promise<string> {
    return this.data(`<get>${filter(subtree)}</get>`);
  }

  getData(datastore: string, parameters = ''): Promise<string> {
    const name = `<datastore xmlns:ds="urn:ietf:params:xml:ns:yang:ietf-datastores">ds:${datastore}</datastore>`;
    return this.data(`<get-data xmlns="${NMDA}">${name}${parameters}</get-data>`);
  }

  /** RFC 5277. */
  async subscribe(parameters = ''): Promise<void> {
    await this.rpc(
      `<create-subscription xmlns="${NOTIFICATION}">${parameters}</create-subscription>`,
    );
  }

  /** The next notification that contains `text`. Those before it are dropped. */
  async notification(text = ''): Promise<string> {
    for (;;) {
      const message = await this.notifications.take();
      if (message.includes(text)) return message;
    }
  }

  /** Does nothing if the session has already ended. */
  async close(): Promise<void> {
    await this.request('<close-session/>').catch(() => {});
    await this.closed;
  }

  private deliver(message: string) {
    (message.startsWith('<notification') ? this.notifications : this.replies).put(message);
  }
}

const filter = (subtree?: string) =>
  subtree === undefined ? '' : `<filter type="subtree">${subtree}</filter>`;
