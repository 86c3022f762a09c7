import { libc } from '../libc.js';
import { HEADER_SIZE, type Message, MessageVector } from './message-vector.js';
import type { Socket } from './socket.js';

const CAPACITY = 64;

/** Gathers what one turn of the event loop sends on a socket into few system calls. */
export class SendQueue {
  readonly #vector: MessageVector;
  /** Each points into `#vector`, or into a message that was prepared elsewhere. */
  readonly #headers = Buffer.alloc(CAPACITY * HEADER_SIZE);
  readonly #onRefused: (() => void)[] = [];
  #length = 0;
  #isFlushDue = false;

  constructor(
    private readonly socket: Socket,
    longestPayload: number,
  ) {
    this.#vector = new MessageVector(CAPACITY, longestPayload);
  }

  /** The message is copied at once. */
  add(message: Message, onRefused: () => void): void {
    if (this.#length === CAPACITY) this.flush();
    this.#vector.put(this.#length, message);
    const at = this.#length * HEADER_SIZE;
    this.#vector.headers.copy(this.#headers, at, at, at + HEADER_SIZE);
    this.#onRefused[this.#length++] = onRefused;
    if (!this.#isFlushDue) setImmediate(this.#endTurn);
    this.#isFlushDue = true;
  }

  /** A vector of one message, which is not copied: `flush` before it changes. */
  addPrepared({ headers }: MessageVector, onRefused: () => void): void {
    if (this.#length === CAPACITY) this.flush();
    this.#headers.set(headers, this.#length * HEADER_SIZE);
    this.#onRefused[this.#length++] = onRefused;
  }

  readonly #endTurn = (): void => {
    this.#isFlushDue = false;
    this.flush();
  };

  flush(): void {
    for (let next = 0; next < this.#length; next++) {
      const headers = next === 0 ? this.#headers : this.#headers.subarray(next * HEADER_SIZE);
      next += Math.max(0, libc().sendmmsg(this.socket.fd, headers, this.#length - next, 0));
      if (next < this.#length) this.#onRefused[next]?.();
    }
    this.#length = 0;
  }
}
