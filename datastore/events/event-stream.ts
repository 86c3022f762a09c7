import type { Branch } from '../../yang/data/branch.js';
import type { DataPath } from '../../yang/data/path.js';
import type { Schema } from '../../yang/schema/schema.js';
import type { ConfirmEvent, DatastoreChange } from '../commit/commit.js';
import type { StateSources } from '../read/state-sources.js';
import type { Session } from '../session.js';

/** RFC 6470 `netconf-session-end`. */
export type TerminationReason = 'closed' | 'killed' | 'dropped' | 'timeout' | 'bad-hello' | 'other';

export interface EventStreamOptions {
  readonly schema: Schema;
  readonly datastores: {
    onChange(listener: (change: DatastoreChange) => void): unknown;
    onConfirmEvent(listener: (event: ConfirmEvent) => void): unknown;
  };
  readonly state: StateSources;
  readonly limits: { readonly 'replay-events': number };
}

/** The NETCONF stream (RFC 5277 3.2.3). It publishes the datastores' changes by itself. */
export declare class EventStream {
  constructor(options: EventStreamOptions);
  /** For `replay-log-creation-time`, in milliseconds since 1970. */
  readonly createdAt: number;
  /** `path` ends at the notification, whose content is `body`. */
  publish(path: DataPath, body: Branch): void;
  sessionStarted(session: Session): void;
  sessionEnded(session: Session, reason: TerminationReason, killedBy?: number): void;
}
