import type { Branch } from '../../yang/data/tree.js';
import type { DataPath } from '../../yang/data/path.js';
import { reportedBranch } from '../tree/protocol-data.js';
import type { Schema } from '../../yang/schema/schema.js';
import type { Rights } from '../access/rights.js';
import type { ConfirmEvent, DatastoreChange } from '../commit/commit.js';
import { Listeners } from './listeners.js';
import type { Log } from '../log.js';
import type { StateSources } from '../read/state-sources.js';
import type { Session } from '../session.js';
import { configChange, confirmedCommit, sessionParameters } from './base-notifications.js';
import { dateAndTime, findNotification, SUBSCRIBED_NOTIFICATIONS } from './notification.js';
import type { MemoryBudget } from '../memory/budget.js';
import { ReplayLog } from './replay-log.js';

export const STREAM_NAME = 'NETCONF';
export const STREAM_DESCRIPTION = 'Every notification of this agent.';

/** RFC 6470 `netconf-session-end`. */
export type TerminationReason = 'closed' | 'killed' | 'dropped' | 'timeout' | 'bad-hello' | 'other';

export interface EventStreamOptions {
  readonly schema: Schema;
  readonly datastores: {
    onChange(listener: (change: DatastoreChange) => void): unknown;
    onConfirmEvent(listener: (event: ConfirmEvent) => void): unknown;
  };
  readonly state: StateSources;
  readonly log: Log;
  readonly limits: { readonly 'replay-events': number };
  readonly memory: MemoryBudget;
}

const REPLAY_SHARE_OF_BUDGET = 1 / 8;
const BYTES_PER_EVENT = 500;

export interface StreamEvent {
  /** Milliseconds since 1970. */
  readonly time: number;
  readonly path: DataPath;
  /** Made only for a subscriber, so an event costs little while nobody listens. */
  bodyFor(rights: Rights): Branch | undefined;
}

/** The NETCONF stream (RFC 5277 3.2.3). It publishes the datastores' changes by itself. */
export class EventStream {
  /** For `replay-log-creation-time`, in milliseconds since 1970. */
  readonly createdAt = Date.now();
  private readonly listeners: Listeners<StreamEvent>;
  private readonly replayLog: ReplayLog<StreamEvent>;
  private latestTime = this.createdAt;

  constructor(private readonly options: EventStreamOptions) {
    const { datastores, state } = options;
    this.listeners = new Listeners(options.log);
    this.replayLog = new ReplayLog({
      events: options.limits['replay-events'],
      bytes: options.memory.capacity * REPLAY_SHARE_OF_BUDGET,
    });
    datastores.onChange((change) => {
      const { objectFor, bytes } = configChange(change);
      this.publishBase('config-change', objectFor, bytes);
    });
    datastores.onConfirmEvent((event) =>
      this.publishBase('confirmed-commit', () => confirmedCommit(event)),
    );
    const stream = { name: STREAM_NAME, description: STREAM_DESCRIPTION };
    const created = dateAndTime(this.createdAt);
    state.registerObject('/nc-notifications:netconf/streams/stream', () => [
      { ...stream, replaySupport: true, replayLogCreationTime: created },
    ]);
    state.registerObject(`/${SUBSCRIBED_NOTIFICATIONS}:streams/stream`, () => [
      {
        ...stream,
        'replay-support': [null],
        'replay-log-creation-time': created,
        'replay-log-aged-time': this.replayLog.agedAt && dateAndTime(this.replayLog.agedAt),
      },
    ]);
  }

  /** Every event after this time can be replayed. */
  get coveredSince(): number {
    return this.replayLog.agedAt ?? this.createdAt;
  }

  /** `path` ends at the notification, whose content is `body`. */
  publish(path: DataPath, body: Branch): void {
    this.append({ time: Date.now(), path, bodyFor: () => body });
  }

  sessionStarted(session: Session): void {
    this.publishBase('session-start', () => sessionParameters(session));
  }

  sessionEnded(session: Session, reason: TerminationReason, killedBy?: number): void {
    this.publishBase('session-end', () => ({
      ...sessionParameters(session),
      'killed-by': killedBy,
      'termination-reason': reason,
    }));
  }

  /** Returns what removes the listener. */
  listen(listener: (event: StreamEvent) => void): () => void {
    return this.listeners.add(listener);
  }

  /** No time up to this one is in the future, though the clock may have been set back since. */
  get present(): number {
    return Math.max(Date.now(), this.latestTime);
  }

  /** In the order in which they happened, from the first of that time on, whatever times follow. */
  loggedSince(time: number): StreamEvent[] {
    const { events } = this.replayLog;
    const first = events.findIndex((event) => event.time >= time);
    return first < 0 ? [] : events.slice(first);
  }

  private publishBase(
    name: string,
    objectFor: (rights: Rights) => object | undefined,
    bytes = 0,
  ): void {
    const { schema } = this.options;
    const node = findNotification(schema, `ietf-netconf-notifications:netconf-${name}`);
    if (!node) return;
    const bodyFor = (rights: Rights) => {
      const object = objectFor(rights);
      return object && reportedBranch(schema, node, object);
    };
    this.append({ time: Date.now(), path: [{ node }], bodyFor }, bytes);
  }

  private append(event: StreamEvent, bytes = 0): void {
    this.latestTime = Math.max(this.latestTime, event.time);
    this.replayLog.add(event, BYTES_PER_EVENT + bytes);
    this.listeners.emit(event);
  }
}
