import type { Branch } from '../../yang/data/branch.js';
import type { Schema } from '../../yang/schema/schema.js';
import type { AccessControl } from '../access/access-control.js';
import type { DatastoreChange } from '../commit/commit.js';
import type { Log } from '../log.js';
import type { Reader } from '../read/reader.js';
import type { StateNode, StateSources } from '../read/state-sources.js';
import type { EventStream } from './event-stream.js';
import type { Terms } from './terms.js';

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
  readonly limits: Readonly<Record<'subscriptions' | 'backlog-bytes', number>>;
}

/** What makes the notifications of one subscription. None of its methods waits or throws. */
export interface Feed<T extends Terms = Terms> {
  /** The new terms are of the same kind as the old. */
  retune(terms: T): void;
  stop(): void;
  /** The receiver is there, or can take notifications again after a suspension. */
  receiverReady?(): void;
  committed?(change: DatastoreChange): void;
  stateChanged?(node: StateNode): void;
  resync?(): void;
}
