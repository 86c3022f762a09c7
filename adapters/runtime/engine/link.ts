import { readSync, writeSync } from 'node:fs';
import type { Socket } from 'node:net';
import { deserialize, serialize } from 'node:v8';

const HEADER = 4;
/** More wait for the next turn of the event loop, so that a burst does not hold up timers. */
const MESSAGES_PER_FRAME = 256;
const NAP_MS = 0.1;

const neverNotified = new Int32Array(new SharedArrayBuffer(4));

/** Sleeps with the event loop stopped. */
export const nap = (): void => void Atomics.wait(neverNotified, 0, 0, NAP_MS);

function frameOf(messages: readonly unknown[]): Buffer {
  const body = serialize(messages);
  const header = Buffer.alloc(HEADER);
  header.writeUInt32BE(body.length);
  return Buffer.concat([header, body]);
}

/** Node has no public way to the descriptor. */
export const descriptorOf = (socket: Socket): number =>
  (socket as unknown as { _handle?: { fd: number } })._handle?.fd ?? -1;

/** Messages over a Unix socket: each frame is a length, and an array in V8's structured clone. */
export class Link<In, Out> {
  readonly closed: Promise<void>;
  readonly #waiting: Out[] = [];
  #unread = Buffer.alloc(0);

  constructor(
    readonly socket: Socket,
    private readonly onFrame: (messages: In[]) => void = () => undefined,
  ) {
    this.closed = new Promise((resolve) => socket.once('close', () => resolve()));
    // The close that follows says enough.
    socket.on('error', () => undefined).on('data', this.#take);
  }

  /** Gathers what one turn of the event loop sends. It never waits for the other end. */
  send(message: Out): void {
    if (this.#waiting.push(message) === 1) setImmediate(this.#flush);
  }

  /** Sends what is waiting, and reads no more. */
  end(): void {
    this.socket.off('data', this.#take);
    while (this.#waiting.length > 0) this.#flush();
    this.socket.end();
  }

  /**
   * Sends a message and reads the next, with the event loop stopped: no timer runs and no socket is
   * read meanwhile. Nothing else may be under way on the link.
   */
  exchange(message: Out, limitMs: number): In {
    const deadline = performance.now() + limitMs;
    this.#transfer(writeSync, frameOf([message]), deadline);
    const length = this.#transfer(readSync, Buffer.alloc(HEADER), deadline).readUInt32BE();
    return (deserialize(this.#transfer(readSync, Buffer.alloc(length), deadline)) as [In])[0];
  }

  /** As `exchange`, with no answer. */
  sendNow(message: Out, limitMs: number): void {
    this.#transfer(writeSync, frameOf([message]), performance.now() + limitMs);
  }

  #transfer(move: (fd: number, bytes: Buffer) => number, bytes: Buffer, deadline: number): Buffer {
    for (let done = 0; done < bytes.length;) {
      try {
        const count = move(descriptorOf(this.socket), bytes.subarray(done));
        if (count === 0) throw new Error('The other process has ended.');
        done += count;
      } catch (thrown) {
        if ((thrown as NodeJS.ErrnoException).code !== 'EAGAIN') throw thrown;
        if (performance.now() > deadline) {
          throw new Error('The other process does not answer.', { cause: thrown });
        }
        nap();
      }
    }
    return bytes;
  }

  readonly #flush = (): void => {
    const messages = this.#waiting.splice(0, MESSAGES_PER_FRAME);
    if (messages.length > 0 && this.socket.writable) this.socket.write(frameOf(messages));
    if (this.#waiting.length > 0) setImmediate(this.#flush);
  };

  readonly #take = (chunk: Buffer): void => {
    this.#unread = Buffer.concat([this.#unread, chunk]);
    while (this.#unread.length >= HEADER) {
      const end = HEADER + this.#unread.readUInt32BE();
      if (this.#unread.length < end) return;
      // A copy, since the buffers in a message are views of it, and items are kept for long.
      const messages = decode(new Uint8Array(this.#unread.subarray(HEADER, end)));
      this.#unread = this.#unread.subarray(end);
      if (!Array.isArray(messages)) return void this.socket.destroy();
      this.onFrame(messages as In[]);
    }
  };
}

/** Undefined for what another release, or a later Node, wrote in a form that is not known here. */
function decode(body: Uint8Array): unknown {
  try {
    return deserialize(body);
  } catch {
    return undefined;
  }
}
