import { close } from 'node:fs';
import { constants } from 'node:os';
import { addressOf, checked, libc } from '../libc.js';
import { koffi, lazy } from '../native.js';
import { SystemError, tolerating } from '../system-error.js';
import { type Message, MessageVector } from './message-vector.js';
import { pollReadable } from './poll.js';

export const SOCK_DGRAM = 2;
export const SOCK_RAW = 3;
const SOCK_NONBLOCK = 0x800;
const SOCK_CLOEXEC = 0x80000;

export const SOL_SOCKET = 1;
export const SO_REUSEADDR = 2;
const SO_SNDBUF = 7;
const SO_RCVBUF = 8;
const SO_ATTACH_FILTER = 26;
const SO_SNDBUFFORCE = 32;
const SO_RCVBUFFORCE = 33;

const BATCH = 64;
/** After this many batches the event loop gets a turn, so that a flood cannot starve timers. */
const BATCHES_PER_TURN = 16;

/** Sending is synchronous, so one vector serves every socket. It fits a jumbo frame. */
const outgoing = lazy(() => new MessageVector(BATCH, 9216));

/** One instruction of classic BPF. */
type Instruction = readonly [code: number, ifTrue: number, ifFalse: number, operand: number];

export interface ListenOptions {
  /** Longer messages are cut to this size. */
  readonly maxSize?: number;
  /** An error that the kernel queued on the socket: an ICMP error, a link gone down, an overflow. */
  readonly onError?: (error: SystemError) => void;
}

/** A non-blocking datagram socket of any family. */
export class Socket {
  #fd: number;
  #stopPolling?: () => void;

  constructor(family: number, type: number, protocol: number) {
    const fd = libc().socket(family, type | SOCK_NONBLOCK | SOCK_CLOEXEC, protocol);
    this.#fd = checked(fd, 'open a socket');
  }

  /** -1 once closed, so that a late call fails and never reaches a reused descriptor. */
  get fd(): number {
    return this.#fd;
  }

  /** Runs the steps that complete a new socket, and closes it if one fails. */
  setUp(steps: (socket: this) => void): this {
    try {
      steps(this);
      return this;
    } catch (thrown) {
      this.close();
      throw thrown;
    }
  }

  setOption(level: number, name: number, value: number | Buffer): void {
    const bytes = typeof value === 'number' ? Buffer.from(Int32Array.of(value).buffer) : value;
    const result = libc().setsockopt(this.#fd, level, name, bytes, bytes.length);
    checked(result, `set socket option ${name} of level ${level}`);
  }

  /** Goes beyond `net.core.rmem_max` where privileges allow. */
  setReceiveBuffer(bytes: number): void {
    this.setOption(SOL_SOCKET, SO_RCVBUF, bytes);
    tolerating(['EPERM'], () => this.setOption(SOL_SOCKET, SO_RCVBUFFORCE, bytes));
  }

  /** Goes beyond `net.core.wmem_max` where privileges allow. */
  setSendBuffer(bytes: number): void {
    this.setOption(SOL_SOCKET, SO_SNDBUF, bytes);
    tolerating(['EPERM'], () => this.setOption(SOL_SOCKET, SO_SNDBUFFORCE, bytes));
  }

  /** Has the kernel drop what the program does not accept. */
  attachFilter(instructions: readonly Instruction[]): void {
    // struct sock_fprog, and after it the instructions that it points to.
    const program = Buffer.alloc(16 + 8 * instructions.length);
    program.writeUInt16LE(instructions.length);
    program.writeBigUInt64LE(addressOf(program) + 16n, 8);
    instructions.forEach(([code, ifTrue, ifFalse, operand], index) => {
      program.set([code, 0, ifTrue, ifFalse], 16 + 8 * index);
      program.writeUInt32LE(operand, 20 + 8 * index);
    });
    this.setOption(SOL_SOCKET, SO_ATTACH_FILTER, program.subarray(0, 16));
  }

  bind(address: Buffer, description: string): void {
    checked(libc().bind(this.#fd, address, address.length), `bind to ${description}`);
  }

  connect(address: Buffer, description: string): void {
    checked(libc().connect(this.#fd, address, address.length), `connect to ${description}`);
  }

  localAddress(): Buffer {
    const address = Buffer.alloc(128);
    const length = Uint32Array.of(address.length);
    checked(libc().getsockname(this.#fd, address, length), 'read the address of a socket');
    return address.subarray(0, length[0]);
  }

  /** Whether the kernel took it. Datagrams may be lost, so a refusal is not an exception. */
  send(message: Message): boolean {
    if (message.address ?? message.control) return this.sendAll([message]) === 1;
    return libc().send(this.#fd, message.payload, message.payload.length, 0) >= 0;
  }

  /** Sends with few system calls, going on past any that is refused. Returns how many went. */
  sendAll(messages: readonly Message[], onRefused?: (index: number) => void): number {
    const vector = outgoing();
    let sent = 0;
    for (let next = 0; next < messages.length;) {
      const batch = messages.slice(next, next + vector.capacity);
      batch.forEach((message, index) => vector.put(index, message));
      const taken = Math.max(0, libc().sendmmsg(this.#fd, vector.headers, batch.length, 0));
      sent += taken;
      next += taken;
      if (taken < batch.length) {
        onRefused?.(next);
        next++;
      }
    }
    return sent;
  }

  /**
   * Delivers messages from the event loop; their bytes are valid only during the call.
   * Returns a function that delivers one turn's worth at once, and says whether more may wait.
   */
  listen(
    onMessage: (message: Required<Message>) => void,
    options: ListenOptions = {},
  ): () => boolean {
    const vector = new MessageVector(BATCH, options.maxSize ?? 2048);
    const drain = () => {
      for (let turn = 0; turn < BATCHES_PER_TURN && this.#fd >= 0; turn++) {
        const count = libc().recvmmsg(this.#fd, vector.headers, BATCH, 0, null);
        if (count < 0) {
          const errno = koffi().errno();
          if (errno === constants.errno.EAGAIN) return false;
          options.onError?.(new SystemError('receive', errno));
          continue;
        }
        for (let index = 0; index < count && this.#fd >= 0; index++) onMessage(vector.take(index));
        if (count < BATCH) return false;
      }
      return this.#fd >= 0;
    };
    this.#stopPolling = pollReadable(this.#fd, drain);
    return drain;
  }

  /** Closing a packet socket blocks for tens of milliseconds, which `inBackground` spares timers. */
  close({ inBackground = false } = {}): void {
    if (this.#fd < 0) return;
    this.#stopPolling?.();
    if (inBackground) close(this.#fd, () => undefined);
    else libc().close(this.#fd);
    this.#fd = -1;
  }
}
