import type { Branch } from '../../yang/data/branch.js';
import { YangError } from '../../yang/error.js';
import type { Schema } from '../../yang/schema/schema.js';
import type { AccessControl } from '../access/access-control.js';
import type { DatastoreChange } from '../commit/commit.js';
import type { Log } from '../log.js';
import type { DatastoreName, WritableDatastore } from '../names.js';
import type { Reader } from '../read/reader.js';
import type { StateNode, StateSources } from '../read/state-sources.js';
import type { EventStream } from './event-stream.js';
import type { Terms } from './terms.js';

export interface SubscriptionsOptions {
  readonly schema: Schema;
  readonly datastores: {
    readonly names: readonly DatastoreName[];
    snapshot(name: WritableDatastore): Branch;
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

/** Undefined if a source of state failed, which the next read may find mended. */
export async function unlessUnreadable<T>(reading: Promise<T>): Promise<T | undefined> {
  try {
    return await reading;
  } catch (error) {
    if (error instanceof YangError && error.diagnostics[0].tag === 'operation-failed') return;
    throw error;
  }
}
