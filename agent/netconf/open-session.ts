import type { TerminationReason } from '../../datastore/events/event-stream.js';
import type { Session } from '../../datastore/session.js';
import type { newCounters, newStatistics } from './statistics.js';
import type { Link } from './transport/link.js';

/** A session as the operations and the monitoring see it. */
export interface OpenSession {
  readonly identity: Session;
  readonly link: Link;
  readonly peers: Peers;
  readonly loginTime: number;
  readonly counters: ReturnType<typeof newCounters>;
  notify(text: Iterable<string>): Promise<void>;
  /** Frees all that the session holds, and takes no more requests. The link stays open. */
  end(reason: TerminationReason, killedBy?: number, detail?: string): Promise<void>;
  /** Closes the link after what has been written. */
  hangUp(): void;
  /** Ends the session and cuts its link. */
  abort(reason: TerminationReason, cause: string, killedBy?: number): Promise<void>;
}

export interface Ending {
  readonly reason: TerminationReason;
  readonly killedBy?: number;
  readonly detail?: string;
}

/** The open sessions of every transport. */
export interface Peers {
  readonly startTime: number;
  readonly capabilities: readonly string[];
  readonly statistics: ReturnType<typeof newStatistics>;
  readonly all: readonly OpenSession[];
  find(id: number): OpenSession | undefined;
  /** For `OpenSession.end`. */
  release(session: OpenSession, ending: Ending): Promise<void>;
}
