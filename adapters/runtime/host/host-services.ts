import type { Datastores } from '../../../datastore/datastores.js';
import type { EventStream } from '../../../datastore/events/event-stream.js';
import type { LedgerPlace } from '../../../datastore/ledger/ledger.js';
import type { Log } from '../../../datastore/log.js';
import type { Metrics } from '../../../datastore/metrics/metrics.js';
import type { Operations } from '../../../datastore/operations.js';
import type { StateSources } from '../../../datastore/read/state-sources.js';
import type { Schema } from '../../../yang/schema/schema.js';
import type { Memo } from '../contract/adapter.js';
import type { Keeping } from '../engine/messages.js';
import type { LeadershipControl } from './leadership-slot.js';

/** What adapters are hosted on. */
export interface HostServices {
  readonly schema: Schema;
  readonly datastores: Datastores;
  readonly state: StateSources;
  readonly operations: Operations;
  readonly events: EventStream;
  readonly metrics: Metrics;
  readonly limits: { readonly 'adapter-seconds': number };
  /** Of the leadership under which they run. */
  readonly term?: number;
  readonly leadership?: LeadershipControl;
  readonly ledgers?: LedgerPlace;
  /** Where to look for kept engines, and how long to keep them. */
  readonly keeping?: Keeping;
  /** For what concerns no one adapter. */
  readonly log: Log;
  readonly logOf: (adapter: string) => Log;
  readonly memoOf: (adapter: string) => Memo;
  /** Where `memoOf` keeps its files, for the adapters that work from another process. */
  readonly memoFolder?: string;
}
