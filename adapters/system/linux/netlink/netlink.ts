import { checked, libc } from '../libc.js';
import { SOCK_RAW, Socket } from '../sockets/socket.js';
import { SystemError } from '../system-error.js';
import {
  AF_NETLINK,
  messagesIn,
  type NetlinkMessage,
  type NetlinkRequest,
  NLM_F_ACK,
  NLM_F_DUMP,
  NLM_F_DUMP_INTR,
  NLMSG_DONE,
  NLMSG_ERROR,
  outcomeOf,
  sizeOfRequest,
  SOL_NETLINK,
  writeRequest,
} from './message.js';

const NETLINK_CAP_ACK = 10;
const NETLINK_EXT_ACK = 11;
const NETLINK_GET_STRICT_CHK = 12;

/** Few enough that an error for each still fits the default receive buffer. */
const BATCH = 128;
const DUMP_ATTEMPTS = 8;

/** Makes a value of a message, or undefined to leave it out. It must copy any bytes that it keeps. */
export type Decoder<T> = (message: NetlinkMessage) => T | undefined;

export interface Refusal {
  /** The position of the request in its batch. */
  readonly index: number;
  readonly error: SystemError;
}

/**
 * Requests to the kernel. It does the work inside `send` and `recv`, so there is nothing to wait
 * for and every call is synchronous.
 */
export class Netlink {
  readonly #socket: Socket;
  /** A link's alternative names alone can take 64 KiB, and so can its virtual functions. */
  readonly #inbox = Buffer.allocUnsafeSlow(1 << 18);
  /** Grows to the largest datagram so far. */
  #outbox = Buffer.allocUnsafeSlow(1 << 12);
  #sequence = 0;

  constructor(protocol: number) {
    this.#socket = new Socket(AF_NETLINK, SOCK_RAW, protocol).setUp((socket) => {
      for (const option of [NETLINK_CAP_ACK, NETLINK_EXT_ACK, NETLINK_GET_STRICT_CHK]) {
        socket.setOption(SOL_NETLINK, option, 1);
      }
    });
  }

  get fd(): number {
    return this.#socket.fd;
  }

  /** Makes one change, or throws the kernel's reason. */
  execute(request: NetlinkRequest): void {
    this.#exchange(request, NLM_F_ACK, () => undefined);
  }

  /** Makes many changes in order. The kernel goes on after one that it refuses. */
  executeAll(requests: readonly NetlinkRequest[]): Refusal[] {
    const refusals: Refusal[] = [];
    for (let start = 0; start < requests.length; start += BATCH) {
      const batch = requests.slice(start, start + BATCH);
      // Errors are reported anyway, so one acknowledgement, of the last, ends the batch.
      const first = this.#send(batch, NLM_F_ACK);
      for (const message of this.#replies(first, batch.length)) {
        const request = batch[message.sequence - first];
        if (!request || message.type !== NLMSG_ERROR) continue;
        const error = errorIn(message, request);
        if (error) refusals.push({ index: start + message.sequence - first, error });
      }
    }
    return refusals;
  }

  /**
   * Sends the requests in one datagram, as nfnetlink wants a transaction, and throws the first
   * refusal. The last one closes the transaction, and older kernels never answer it.
   */
  transact(requests: readonly NetlinkRequest[]): void {
    const answered = requests.length - 1;
    const first = this.#send(requests, NLM_F_ACK, answered - 1);
    for (const message of this.#replies(first, answered)) {
      const request = requests[message.sequence - first];
      const error = request && isFinal(message) && errorIn(message, request);
      if (error) throw error;
    }
  }

  /** Asks for one object. */
  get<T>(request: NetlinkRequest, decode: Decoder<T>): T | undefined {
    return this.#exchange(request, NLM_F_ACK, decode).items[0];
  }

  /** Asks for a whole table, and again if it changed while it was read. */
  dump<T>(request: NetlinkRequest, decode: Decoder<T>): T[] {
    for (let attempt = 1; ; attempt++) {
      const { items, interrupted } = this.#exchange(request, NLM_F_DUMP, decode);
      if (!interrupted || attempt === DUMP_ATTEMPTS) return items;
    }
  }

  /** As `dump`, at the caller's pace and only once. Nothing else may be asked until it ends. */
  *stream(request: NetlinkRequest): Generator<NetlinkMessage> {
    for (const message of this.#replies(this.#send([request], NLM_F_DUMP), 1)) {
      const error = isFinal(message) && errorIn(message, request);
      if (error) throw error;
      if (!isFinal(message)) yield message;
    }
  }

  close(): void {
    this.#socket.close();
  }

  #exchange<T>(request: NetlinkRequest, flags: number, decode: Decoder<T>) {
    const items: T[] = [];
    let interrupted = false;
    for (const message of this.#replies(this.#send([request], flags), 1)) {
      interrupted ||= (message.flags & NLM_F_DUMP_INTR) !== 0;
      if (isFinal(message)) {
        const error = errorIn(message, request);
        if (error) throw error;
      } else {
        const item = decode(message);
        if (item !== undefined) items.push(item);
      }
    }
    return { items, interrupted };
  }

  /** Adds `flags` to one request. Returns the sequence number of the first. */
  #send(requests: readonly NetlinkRequest[], flags: number, flagged = requests.length - 1): number {
    const first = this.#sequence;
    this.#sequence = (first + requests.length) % 2 ** 31;
    const size = requests.reduce((sum, request) => sum + sizeOfRequest(request), 0);
    if (size > this.#outbox.length) this.#outbox = Buffer.allocUnsafeSlow(2 * size);
    const bytes = this.#outbox.fill(0, 0, size);
    let at = 0;
    requests.forEach((request, index) => {
      const envelope = { sequence: first + index, flags: index === flagged ? flags : 0 };
      at = writeRequest(request, envelope, bytes, at);
    });
    checked(libc().send(this.#socket.fd, bytes, size, 0), 'send a netlink request');
    return first;
  }

  /** The replies to `count` requests, skipping what an abandoned exchange left unread. */
  *#replies(first: number, count: number): Generator<NetlinkMessage> {
    const last = first + count - 1;
    for (;;) {
      const length = libc().recv(this.#socket.fd, this.#inbox, this.#inbox.length, 0);
      checked(length, 'read a netlink reply');
      for (const message of messagesIn(this.#inbox.subarray(0, length))) {
        if (message.sequence < first || message.sequence > last) continue;
        yield message;
        if (message.sequence === last && isFinal(message)) return;
      }
    }
  }
}

const isFinal = ({ type }: NetlinkMessage) => type === NLMSG_ERROR || type === NLMSG_DONE;

function errorIn(message: NetlinkMessage, request: NetlinkRequest): SystemError | undefined {
  const { errno, detail } = outcomeOf(message);
  return errno === 0 ? undefined : new SystemError(request.action, errno, detail);
}
