import type { Branch } from '../../yang/data/tree.js';
import type { Schema } from '../../yang/schema/schema.js';
import type { AccessControl } from '../access/access-control.js';
import type { DatastoreChange } from '../commit/commit.js';
import type { Log } from '../log.js';
import type { DatastoreName, WritableDatastore } from '../names.js';
import type { Reader } from '../read/reader.js';
import type { StateSources } from '../read/state-sources.js';
import type { EventStream } from './event-stream.js';
import type { MemoryBudget } from '../memory/budget.js';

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
  readonly memory: MemoryBudget;
  readonly limits: Readonly<Record<'subscriptions' | 'backlog-bytes', number>>;
}
