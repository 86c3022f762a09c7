import type { EventEmitter } from 'node:events';
import type { Readable } from 'node:stream';

/** An authenticated byte stream that carries one session: an SSH channel or a TLS connection. */
export interface Link {
  /** An identity of ietf-netconf-monitoring. */
  readonly transport: 'netconf-ssh' | 'netconf-tls';
  readonly user: string;
  /** Those that the user's certificate names. */
  readonly groups?: readonly string[];
  readonly sourceHost?: string;
  /** When the client's hello is due, on the clock of `performance.now`. */
  readonly helloDeadline: number;
  /** Its end only says that no more requests will come: the replies may still be read. */
  readonly input: Readable;
  /** Resolves once nothing more can be sent. */
  readonly closed: Promise<void>;
  /** Returns a promise, which resolves when there is room or the link is closed, only if it is full. */
  write(text: string): Promise<void> | undefined;
  /** Closes after what has been written. */
  end(): void;
  /** Closes now. The cause reaches the client where the transport can carry it. */
  abort(cause: string): void;
}

/** Resolves at the first of the events, and leaves no listener behind. */
export function firstOf(...events: readonly (readonly [EventEmitter, string])[]): Promise<void> {
  return new Promise((resolve) => {
    const done = () => {
      for (const [emitter, name] of events) emitter.off(name, done);
      resolve();
    };
    for (const [emitter, name] of events) emitter.on(name, done);
  });
}
