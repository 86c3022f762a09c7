import { AccessControl } from '../../datastore/access/access-control.js';
import { ChangeTimes } from '../../datastore/access/change-times.js';
import type { Committer } from '../../datastore/commit/committer.js';
import { forkCommitter } from '../../datastore/commit/open-committer.js';
import { registerDatastoreOperations } from '../../datastore/datastore-operations.js';
import { Datastores, type DatastoresOptions } from '../../datastore/datastores.js';
import { EventStream } from '../../datastore/events/event-stream.js';
import { Subscriptions } from '../../datastore/events/subscriptions.js';
import { registerSchemaMounts } from '../../datastore/read/schema-mounts.js';
import { Follower } from '../../datastore/store/follower.js';
import { registerHistoryOperations } from '../../datastore/history/history-operations.js';
import type { Log } from '../../datastore/log.js';
import { Metrics } from '../../datastore/metrics/metrics.js';
import { Operations } from '../../datastore/operations.js';
import { Reader } from '../../datastore/read/reader.js';
import { StateSources } from '../../datastore/read/state-sources.js';
import { registerYangLibrary } from '../../datastore/read/yang-library.js';
import type { SharedStore } from '../../datastore/store/shared-store.js';
import type { Store } from '../../datastore/store/store.js';
import type { UpgradeOptions } from '../../datastore/upgrade/carry-out.js';
import type { Schema } from '../../yang/schema/schema.js';
import { Validator } from '../../yang/validation/validator.js';
import type { Interference } from './interference.js';
import type { Limits } from './limits.js';
import { Logins } from '../monitoring/logins.js';
import type { UrlFolder } from '../storage/url-folder.js';
import type { LiveTls } from '../tls/live-tls.js';
import type { Users } from '../users/users.js';
import { MemoryBudget } from '../../datastore/memory/budget.js';
import { registerMemoryMetrics } from '../monitoring/memory-metrics.js';

/** What lies under both protocols. */
export interface DatastoreServices {
  readonly schema: Schema;
  readonly validator: Validator;
  readonly datastores: Datastores;
  /** Only for a shared store. */
  readonly follower?: Follower;
  readonly reader: Reader;
  readonly access: AccessControl;
  readonly changeTimes: ChangeTimes;
  readonly state: StateSources;
  readonly operations: Operations;
  readonly events: EventStream;
  readonly subscriptions: Subscriptions;
  readonly metrics: Metrics;
  readonly logins: Logins;
  readonly limits: Limits;
  readonly memory: MemoryBudget;
  readonly log: Log;
}

/** All that a protocol server builds on. */
export interface AgentServices extends DatastoreServices {
  readonly users: Users;
  readonly tls: LiveTls;
  readonly store: Store;
  readonly stateDir: string;
  readonly sharedStore?: SharedStore;
  readonly urlFolder?: UrlFolder;
  /** Only for a simulated device. */
  readonly interference?: Interference;
}

export interface ServiceOptions
  extends Pick<DatastoreServices, 'schema' | 'limits'>, UpgradeOptions {
  readonly store: Store;
  readonly distinctStartup: boolean;
  /** Other agents write to the store too, so it is opened as a standby does. */
  readonly isShared?: boolean;
  readonly validator?: Validator;
  /** It has read the same records as `store` holds, with `validator`, so its trees are shared. */
  readonly original?: Committer;
  readonly replayDirectory?: string;
}

export async function openServices(options: ServiceOptions): Promise<DatastoreServices> {
  const { schema, limits, log } = options;
  const validator = options.validator ?? new Validator(schema, limits['validation-steps']);
  const memory = new MemoryBudget({ log, mostBytes: limits['memory-bytes'] });
  const state = new StateSources({ schema, log, limits });
  const access = new AccessControl({ schema, state, log });
  const storage: DatastoresOptions = {
    ...options,
    validator,
    memory,
    retention: { commits: limits['history-commits'], bytes: limits['history-bytes'] },
    rightsOf: (session, running) => access.rightsOf(session, running),
  };
  const follower = options.isShared ? await Follower.open(storage, storage) : undefined;
  const committer = options.original
    ? await forkCommitter(options.original, storage)
    : follower?.committer;
  const datastores = committer
    ? new Datastores(storage, committer)
    : await Datastores.open(storage);
  const changeTimes = new ChangeTimes(datastores, access, memory);
  const common = { schema, limits, log, memory, validator, state, access, changeTimes, datastores };
  const reader = new Reader(common);
  const events = new EventStream({ ...common, replayDirectory: options.replayDirectory });
  const subscriptions = new Subscriptions({ ...common, reader, events });

  const running = () => datastores.snapshot('running');
  const operations = new Operations({
    validator,
    running,
    rightsOf: (session) => access.rightsOf(session, running()),
    reader,
    checkLeading: () => datastores.checkLeading(),
  });
  registerHistoryOperations({ ...common, operations });
  registerDatastoreOperations({ ...common, reader, operations });
  registerYangLibrary(state, schema, datastores.names);
  registerSchemaMounts(state, schema, datastores.names);
  const monitoring = { metrics: new Metrics(schema), logins: new Logins(log) };
  registerMemoryMetrics(monitoring.metrics, memory);
  return { ...common, ...monitoring, follower, reader, events, subscriptions, operations };
}
