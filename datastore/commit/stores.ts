import { Branch } from '../../yang/data/tree.js';
import { YangError } from '../../yang/error.js';
import type { MemoryBudget } from '../memory/budget.js';
import type { WritableDatastore } from '../names.js';
import { Turns } from '../pacing/turns.js';
import type { Storage } from '../records/open-tree.js';
import type { Session } from '../session.js';
import { Candidate } from './candidate.js';
import type { Committer } from './committer.js';
import { ConfirmedCommit } from './confirmed-commit.js';
import { Locks } from './locks.js';
import type { CommitterOptions } from './open-committer.js';
import { PartialLocks } from './partial-locks.js';
import { PrivateCandidates } from './private-candidate.js';
import type { WriteGuard } from './write-guard.js';

export interface DatastoresOptions extends Storage, CommitterOptions {
  /** A user's rights under the rules in `running`. */
  readonly rightsOf: (session: Session, running: Branch) => WriteGuard;
  readonly memory?: MemoryBudget;
}

/** What the operations of `Datastores` work on, one at a time. */
export class Stores {
  readonly turns = new Turns();
  readonly locks: Locks;
  readonly partialLocks = new PartialLocks(() => this.locks.changes.emit());
  readonly confirmed: ConfirmedCommit;
  readonly candidate = new Candidate();
  readonly privateCandidates = new PrivateCandidates(() => this.committer.running);
  /** RFC 8808 3. */
  factoryDefault = () => Promise.resolve(new Branch(this.committer.running.schema));
  /** Set while another agent leads. */
  refusal: (() => YangError) | undefined;

  constructor(
    readonly options: DatastoresOptions,
    readonly committer: Committer,
  ) {
    this.locks = new Locks(options.log);
    this.confirmed = new ConfirmedCommit(committer, this.turns, options.log);
    this.confirmed.events.add(({ kind }) => this.privateCandidates.noteConfirmEvent(kind));
    committer.guards.add((...change) => this.partialLocks.checkChange(...change));
    committer.changes.add(({ datastore, before, after }) => {
      if (datastore === 'running') this.partialLocks.noteChange(before, after);
    });
  }

  snapshot(datastore: WritableDatastore, session?: Session): Branch {
    const { running, startup } = this.committer;
    if (datastore === 'running') return running;
    if (datastore === 'candidate') {
      return (this.privateCandidates.of(session) ?? this.candidate).root ?? running;
    }
    if (startup) return startup;
    const message = 'There is no separate startup datastore: running is saved with every commit.';
    throw new YangError({ tag: 'invalid-value', layer: 'protocol', message });
  }

  checkLeading(): void {
    if (this.refusal) throw this.refusal();
  }

  /** `withRights`, for what only the leader may do. */
  guarded<T>(session: Session, work: (rights: WriteGuard) => T | Promise<T>): Promise<T> {
    return this.withRights(session, (rights) => {
      this.checkLeading();
      return work(rights);
    });
  }

  /** Runs work in its turn. An error keeps only what the user may read. */
  withRights<T>(session: Session, work: (rights: WriteGuard) => T | Promise<T>): Promise<T> {
    return this.turns.take(async () => {
      const rights = this.options.rightsOf(session, this.committer.running);
      try {
        return await work(rights);
      } catch (error) {
        throw error instanceof YangError ? rights.conceal(error) : error;
      }
    });
  }
}
