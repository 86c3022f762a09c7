import type { Branch } from '../../yang/data/tree.js';
import type { DataPath } from '../../yang/data/path.js';
import { reportedBranch } from '../tree/protocol-data.js';
import type { Schema } from '../../yang/schema/schema.js';
import type { ConfirmEvent, DatastoreChange } from '../commit/commit.js';
import { Listeners } from './listeners.js';
import type { Log } from '../log.js';
import type { StateSources } from '../read/state-sources.js';
import type { Session } from '../session.js';
import {
  bytesOfChange,
  configChange,
  confirmedCommit,
  sessionParameters,
} from './base-notifications.js';
import { dateAndTime, findNotification, SUBSCRIBED_NOTIFICATIONS } from './notification.js';
import type { MemoryBudget } from '../memory/budget.js';
import { type LoggedLine, ReplayFiles } from './replay-files.js';
import { ReplayLog } from './replay-log.js';
import { changeEvent, formatEvent, parseEvent, type StreamEvent } from './stream-event.js';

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
  readonly limits: Readonly<Record<'replay-events' | 'replay-bytes', number>>;
  /** Without it, the replay log ends with the agent. */
  readonly replayDirectory?: string;
  readonly memory: MemoryBudget;
}

const REPLAY_SHARE_OF_BUDGET = 1 / 8;
const BYTES_PER_EVENT = 500;

/** One of an earlier run stays text until it is replayed. */
type Logged = StreamEvent | LoggedLine;

/** The NETCONF stream (RFC 5277 3.2.3). It publishes the datastores' changes by itself. */
export class EventStream {
  /** For `replay-log-creation-time`, in milliseconds since 1970. */
  readonly createdAt: number;
  readonly startedAt = Date.now();
  private readonly listeners: Listeners<StreamEvent>;
  private readonly replayLog: ReplayLog<Logged>;
  private files: ReplayFiles | undefined;
  private readonly unsaved: StreamEvent[] = [];
  private readonly firstOfThisRun: number;
  private latestTime = this.startedAt;

  constructor(private readonly options: EventStreamOptions) {
    const { schema, datastores, state, limits, log, replayDirectory: directory } = options;
    this.listeners = new Listeners(log);
    this.replayLog = new ReplayLog({
      events: limits['replay-events'],
      bytes: options.memory.capacity * REPLAY_SHARE_OF_BUDGET,
    });
    if (directory !== undefined) {
      const place = { directory, mostBytes: limits['replay-bytes'], log };
      this.files = new ReplayFiles(place, (lines, agedAt) => {
        this.replayLog.agedAt = agedAt;
        for (const each of lines) this.replayLog.add(each, BYTES_PER_EVENT + each.line.length);
      });
    }
    this.createdAt = this.files?.createdAt ?? this.startedAt;
    this.firstOfThisRun = this.replayLog.end;
    datastores.onChange((change) => {
      const node = this.baseNotification('config-change');
      if (node) this.append(changeEvent(schema, node, Date.now(), configChange(change)));
    });
    datastores.onConfirmEvent((event) =>
      this.publishBase('confirmed-commit', confirmedCommit(event)),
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
    this.publishBase('session-start', sessionParameters(session));
  }

  sessionEnded(session: Session, reason: TerminationReason, killedBy?: number): void {
    this.publishBase('session-end', {
      ...sessionParameters(session),
      'killed-by': killedBy,
      'termination-reason': reason,
    });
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
  loggedSince(time: number): Iterable<StreamEvent | undefined> {
    const { events } = this.replayLog;
    const first = events.findIndex((event) => event.time >= time);
    return this.parsed(first < 0 ? [] : events.slice(first));
  }

  /** The serial numbers of this run's events that can be replayed, `end` not included. */
  get serials(): { start: number; end: number } {
    const { start, end } = this.replayLog;
    return { start: Math.max(start, this.firstOfThisRun), end };
  }

  eventAt(serial: number): StreamEvent | undefined {
    const logged = this.replayLog.at(serial);
    return logged && this.eventOf(logged);
  }

  /** That of the event before this one, if there was any. */
  timeBefore(serial: number): number | undefined {
    return this.replayLog.at(serial - 1)?.time ?? this.replayLog.agedAt;
  }

  close(): void {
    this.save();
    this.files?.close();
    this.files = undefined;
  }

  private *parsed(events: readonly Logged[]) {
    for (const logged of events) yield this.eventOf(logged);
  }

  private eventOf(logged: Logged): StreamEvent | undefined {
    return 'line' in logged ? parseEvent(this.options.schema, logged.line) : logged;
  }

  private baseNotification(name: string) {
    return findNotification(this.options.schema, `ietf-netconf-notifications:netconf-${name}`);
  }

  private publishBase(name: string, object: object): void {
    const node = this.baseNotification(name);
    if (!node) return;
    const bodyFor = () => reportedBranch(this.options.schema, node, object);
    this.append({ time: Date.now(), path: [{ node }], bodyFor });
  }

  private append(event: StreamEvent): void {
    this.latestTime = Math.max(this.latestTime, event.time);
    this.replayLog.add(event, BYTES_PER_EVENT + (event.change ? bytesOfChange(event.change) : 0));
    // After the reply to the commit that caused it.
    if (this.files && this.unsaved.push(event) === 1) setImmediate(() => this.save());
    this.listeners.emit(event);
  }

  private save(): void {
    for (const event of this.unsaved.splice(0)) {
      this.files?.append({ time: event.time, line: formatEvent(event) });
    }
  }
}
