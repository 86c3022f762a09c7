import type { Encoding } from '../../datastore/events/notification.js';
import type { Session } from '../../datastore/session.js';
import type { Branch } from '../../yang/data/tree.js';

/** The way to one receiver. */
export interface ReceiverLink {
  /** Whose rights the receiver has. */
  readonly session: Session;
  readonly encoding: Encoding;
  /** Resolves once the receiver has the notification, as far as the transport can tell. */
  send(text: Iterable<string>): Promise<void>;
  close(): void;
}

/** Entries of the lists `subscription` and `receiver`. */
export interface Destination {
  readonly subscription: Branch;
  readonly receiver: Branch;
}

/** What an identity of `sn:transport` stands for. */
export interface ReceiverTransport {
  /** Why a commit must refuse it, if so. */
  faultOf(destination: Destination): string | undefined;
  connect(destination: Destination, signal: AbortSignal): Promise<ReceiverLink>;
}
