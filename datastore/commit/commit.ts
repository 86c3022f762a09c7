import type { Branch } from '../../yang/data/tree.js';
import type { Session } from '../session.js';

/** What the history keeps of a commit, beside its diff. */
export interface CommitSummary {
  /** Rises by one with each commit, and is never used again. */
  readonly id: number;
  /** Milliseconds since 1970. */
  readonly time: number;
  readonly user: string;
  readonly protocol: Session['protocol'];
  /** A YANG Patch's own, or the reason for a commit that was no edit, such as a rollback. */
  readonly comment?: string;
}

/** The commit that a write made: none if running did not change. */
export type Outcome = Promise<CommitSummary | undefined>;

/** A stored change of running or startup. */
export interface DatastoreChange {
  readonly datastore: 'running' | 'startup';
  readonly session: Session;
  readonly before: Branch;
  readonly after: Branch;
  /** Only changes of running have one. */
  readonly commit?: CommitSummary;
}

/** A change that reached validation, and how it ended. */
export interface CommitAttempt {
  readonly session: Session;
  /** Of running, or else of startup. */
  readonly change: Pick<DatastoreChange, 'before' | 'after'>;
  readonly succeeded: boolean;
  readonly seconds: number;
}

/** RFC 6470 `netconf-confirmed-commit`. */
export interface ConfirmEvent {
  readonly kind: 'start' | 'cancel' | 'timeout' | 'extend' | 'complete';
  readonly session: Session;
  readonly timeoutSeconds?: number;
}
