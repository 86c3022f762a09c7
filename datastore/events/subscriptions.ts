import type { Branch } from '../../yang/data/branch.js';
import type { Schema } from '../../yang/schema/schema.js';
import type { AccessControl } from '../access/access-control.js';
import type { DatastoreChange } from '../commit/commit.js';
import type { Filter } from '../filters/filter.js';
import type { Log } from '../log.js';
import type { Reader } from '../read/reader.js';
import type { StateSources } from '../read/state-sources.js';
import type { Session } from '../session.js';
import type { EventStream } from './event-stream.js';
import type { Encoding } from './notification.js';
import type { Receiver } from './receiver.js';

export interface SubscriptionsOptions {
  readonly schema: Schema;
  readonly datastores: {
    snapshot(name: 'running' | 'candidate' | 'startup'): Branch;
    onChange(listener: (change: DatastoreChange) => void): unknown;
  };
  readonly reader: Reader;
  readonly access: AccessControl;
  readonly events: EventStream;
  readonly state: StateSources;
  readonly log: Log;
  readonly limits: Readonly<Record<'subscriptions' | 'backlog-bytes' | 'xpath-steps', number>>;
}

export interface Subscription {
  readonly id: number;
  readonly session: Session;
  readonly encoding: Encoding;
  /** Nothing is sent before this: call it once the reply is out. Throws `in-use` the second time. */
  start(receiver: Receiver): void;
  /** For a receiver that has gone. */
  cancel(): void;
}

/** RFC 5277 2.1.1, and RFC 8040 6.3. Times are `date-and-time` texts. */
export interface StreamRequest {
  readonly stream?: string;
  readonly filter?: Filter;
  readonly startTime?: string;
  readonly stopTime?: string;
}

export interface Transport {
  /** That of the request. */
  readonly encoding: Encoding;
  /** RFC 8650 3.4: where the subscriber fetches its notifications. */
  readonly uriOf?: (id: number) => string;
}

export declare class Subscriptions {
  constructor(options: SubscriptionsOptions);
  create(session: Session, request: StreamRequest, encoding: Encoding): Subscription;
  establish(
    session: Session,
    input: Branch,
    transport: Transport,
  ): { subscription: Subscription; output: Branch };
  modify(session: Session, input: Branch): void;
  delete(session: Session, input: Branch): void;
  kill(input: Branch): void;
  resync(session: Session, input: Branch): void;
  /** The session's own dynamic subscription. Over RESTCONF, the user's. */
  find(session: Session, id: number): Subscription | undefined;
  /** Ends the subscriptions whose session matches: one that ended, a user who was removed, or all. */
  cancelWhere(matches: (session: Session) => boolean): void;
}
