import { libc } from '../libc.js';
import { type Message, MessageVector } from './message-vector.js';
import type { Socket } from './socket.js';

const CAPACITY = 64;

/** Gathers what one turn of the event loop sends on a socket into few system calls. */
export class SendQueue {
  readonly #vector: MessageVector;
  readonly #onRefused: (() => void)[] = [];
  #length = 0;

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
    this.#onRefused[this.#length] = onRefused;
    if (++this.#length === 1) setImmediate(this.flush);
  }

  readonly flush = (): void => {
    for (let next = 0; next < this.#length; next++) {
      const headers = this.#vector.headersFrom(next);
      next += Math.max(0, libc().sendmmsg(this.socket.fd, headers, this.#length - next, 0));
      if (next < this.#length) this.#onRefused[next]?.();
    }
    this.#length = 0;
  };
}
