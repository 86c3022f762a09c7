import type { Duplex } from 'node:stream';
import { StringDecoder } from 'node:string_decoder';
import { messageOf } from '../yang/error.js';
import { escapeText } from '../yang/xml/escape.js';
import { NETCONF_NAMESPACE } from '../yang/xml/namespaces.js';
import { XmlReader } from '../yang/xml/reader.js';
import { IGNORE, type XmlSink, type XmlTag } from '../yang/xml/sink.js';
import { NetconfError } from './errors.js';
import { BASE_1_0, BASE_1_1, END_OF_MESSAGE, FrameDecoder, frameWhole } from './framing.js';
import { type Hello, helloSink, notificationSink, replySink } from './messages.js';
import { NotificationQueue } from './notification-queue.js';

/** A reply becomes one string, and V8's end at 512 MiB. */
const MOST_BYTES = 400 * 2 ** 20;
/** ssh2 copies what is left of a write each time that the server's window opens. */
const WRITE_BYTES = 64 * 1024;
const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';
const formatHello = (capabilities: readonly string[]) =>
  `${DECLARATION}<hello xmlns="${NETCONF_NAMESPACE}"><capabilities>` +
  capabilities.map((uri) => `<capability>${escapeText(uri)}</capability>`).join('') +
  '</capabilities></hello>';

interface Pending {
  readonly onlyData: boolean;
  readonly content: XmlSink | undefined;
  settle(outcome: string | Error): void;
}

/** The messages of one session: pairs replies with requests, and hands out notifications. */
export class Exchange {
  readonly hello: Promise<Hello>;
  readonly closed: Promise<Error | undefined>;
  private readonly frames = new FrameDecoder();
  private readonly characters = new StringDecoder();
  private readonly pending = new Map<string, Pending>();
  private readonly queues = new Set<NotificationQueue>();
  private message: { reader: XmlReader; bytes: number } | undefined;
  private greet: ((hello: Hello) => void) | undefined;
  private serverHello: Hello | undefined;
  private markClosed!: (cause?: Error) => void;
  private ending: { cause?: Error } | undefined;
  private isLeaving = false;
  private lastId = 0;

  constructor(
    private readonly channel: Duplex,
    private readonly socket: Duplex,
    readonly server: string,
    capabilities: readonly string[] = [],
  ) {
    this.closed = new Promise((resolve) => (this.markClosed = resolve));
    this.hello = new Promise((resolve, reject) => {
      this.greet = resolve;
      void this.closed.then(reject);
    });
    const lost = () => this.end(this.isLeaving ? undefined : this.closedError());
    channel.on('data', (bytes: Buffer) => this.receive(bytes));
    channel.on('error', lost).on('end', lost).on('close', lost);
    socket.on('close', lost);
    this.send(formatHello([BASE_1_0, BASE_1_1, ...capabilities]));
  }

  /** With `content`, the reply goes there as it arrives, and the result is empty. */
  request(operation: string, onlyData: boolean, content?: XmlSink): Promise<string> {
    if (this.ending) return Promise.reject(this.ending.cause ?? this.closedError());
    const id = `${++this.lastId}`;
    const namespaces = `xmlns="${NETCONF_NAMESPACE}" xmlns:nc="${NETCONF_NAMESPACE}"`;
    return new Promise((resolve, reject) => {
      const settle = (outcome: string | Error) => {
        this.pending.delete(id);
        if (typeof outcome === 'string') resolve(outcome);
        else reject(outcome);
      };
      this.send(`${DECLARATION}<rpc message-id="${id}" ${namespaces}>${operation}</rpc>`);
      this.pending.set(id, { onlyData, content, settle });
    });
  }

  listen(): NotificationQueue {
    const queue: NotificationQueue = new NotificationQueue(() => this.queues.delete(queue));
    this.queues.add(queue);
    if (this.ending) queue.end(this.ending.cause);
    return queue;
  }

  /** From now on it is no fault if the server hangs up. */
  expectEnd(): void {
    this.isLeaving = true;
  }

  end(cause?: Error): void {
    if (this.ending) return;
    this.ending = { cause };
    this.socket.destroy();
    for (const request of this.pending.values()) request.settle(cause ?? this.closedError());
    for (const queue of this.queues) queue.end(cause);
    this.markClosed(cause);
  }

  private closedError(): NetconfError {
    return new NetconfError('closed', `The session with ${this.server} has ended.`);
  }

  private send(message: string): void {
    const { framing } = this.frames;
    if (framing === 'end-of-message' && message.includes(']]>]]>')) {
      throw new NetconfError('protocol', 'Base 1.0 cannot carry "]]>]]>" (RFC 6242 4.3).');
    }
    const bytes = frameWhole(framing, message);
    // ssh2 writes a packet in several parts; corked, they make one system call.
    this.socket.cork();
    for (let at = 0; at < bytes.length; at += WRITE_BYTES) {
      this.channel.write(bytes.subarray(at, at + WRITE_BYTES));
    }
    this.socket.uncork();
  }

  private receive(bytes: Buffer): void {
    try {
      this.frames.push(bytes);
      for (let piece; !this.ending && (piece = this.frames.next());) this.read(piece);
    } catch (error) {
      const message = `${this.server} does not speak NETCONF properly. ${messageOf(error)}`;
      this.end(error instanceof NetconfError ? error : new NetconfError('protocol', message));
    }
  }

  private read(piece: Buffer | typeof END_OF_MESSAGE): void {
    this.message ??= { reader: new XmlReader({ open: (tag) => this.open(tag) }), bytes: 0 };
    if (piece === END_OF_MESSAGE) {
      this.message.reader.end();
      this.message = undefined;
      if (this.greet && this.serverHello) this.agree(this.serverHello);
    } else if ((this.message.bytes += piece.length) > MOST_BYTES) {
      const message = `${this.server} sent a message of over ${MOST_BYTES} bytes. Use a filter.`;
      throw new NetconfError('too-big', message);
    } else {
      this.message.reader.write(this.characters.write(piece));
    }
  }

  private agree(hello: Hello): void {
    const has = (base: string) => hello.capabilities.some((uri) => uri.split('?')[0] === base);
    if (has(BASE_1_1)) this.frames.framing = 'chunked';
    else if (!has(BASE_1_0)) throw new Error('It offers neither base 1.0 nor base 1.1.');
    this.greet?.(hello);
    this.greet = undefined;
  }

  private open(tag: XmlTag): XmlSink {
    if (this.greet) {
      if (tag.name !== 'hello') throw new Error(`Its first message is <${tag.name}>, not <hello>.`);
      return helloSink(tag, (hello) => (this.serverHello = hello));
    }
    if (tag.name === 'notification') {
      return notificationSink(tag, (event) => this.queues.forEach((queue) => queue.push(event)));
    }
    if (tag.name !== 'rpc-reply') throw new Error(`It sent <${tag.name}>.`);
    // A server that could not read a request answers with no id, but still in turn.
    const id = tag.attributes.find(({ name }) => name === 'message-id')?.value;
    const [request] = id === undefined ? this.pending.values() : [this.pending.get(id)];
    return request
      ? replySink(tag, request.onlyData, (outcome) => request.settle(outcome), request.content)
      : IGNORE;
  }
}
