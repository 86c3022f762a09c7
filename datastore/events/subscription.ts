// What a protocol sees of a subscription, and what it gives it.
import type { Session } from '../session.js';
import type { Encoding } from './notification.js';

export interface Subscription {
  readonly id: number;
  readonly session: Session;
  readonly encoding: Encoding;
  /** Nothing is sent before this: call it once the reply is out. Throws `in-use` the second time. */
  start(receiver: Receiver): void;
  /** What is made from now on waits until the returned function is called. */
  hold(): () => void;
  /** For a receiver that has gone. */
  cancel(): void;
}

/** The protocol's end of a subscription. */
export interface Receiver {
  /**
   * Writes one whole notification, envelope included, pulling its text as the transport has room.
   * Resolves once the transport has room again; is not called again before that.
   */
  send(text: Iterable<string>): Promise<void>;
  /** Nothing more will come. With `overflow` the subscriber was too slow: close its connection. */
  ended(cause: 'finished' | 'overflow'): void;
}
