import type { Branch } from '../../yang/data/tree.js';
import { sameData } from '../../yang/edit/diff.js';
import { messageOf, YangError } from '../../yang/error.js';
import type { History } from '../history/history.js';
import { Listeners } from '../events/listeners.js';
import type { Log } from '../log.js';
import { changedRecords } from '../records/changed-records.js';
import { concat, type OpenTree, type Storage } from '../records/open-tree.js';
import { type Session, SYSTEM } from '../session.js';
import { insisting, type RecordWrite } from '../store/store.js';
import { applyPlans } from './apply-plans.js';
import type { CommitAttempt, CommitSummary, DatastoreChange } from './commit.js';
import type { Participant, Plan } from './participant.js';
import { inSlices } from '../pacing/slices.js';

/** What one store transaction changes. */
export interface Transaction {
  readonly running?: Branch;
  readonly startup?: Branch;
  readonly comment?: string;
  readonly records?: readonly RecordWrite[];
  /** The history keeps every commit after this one, whatever its retention. */
  readonly pinned?: number;
  /** It takes back a confirmed commit, which no participant's check may prevent. */
  readonly undoes?: boolean;
}

/**
 * The one path of every write: validate, check, apply, store, publish. It takes one transaction
 * at a time, which the caller has authorized.
 */
export class Committer {
  readonly changes: Listeners<DatastoreChange>;
  readonly attempts: Listeners<CommitAttempt>;
  /** In dependency order. */
  readonly participants = new Set<Participant>();
  /** Each may refuse a change of running by throwing, unless that undoes a confirmed commit. */
  readonly guards = new Set<(session: Session, before: Branch, after: Branch) => void>();

  constructor(
    private readonly storage: Storage,
    readonly history: History,
    private readonly log: Log,
    private current: OpenTree,
    private saved: Branch | undefined,
  ) {
    this.changes = new Listeners(log);
    this.attempts = new Listeners(log);
  }

  get running(): Branch {
    return this.current.root;
  }

  get valid(): OpenTree['valid'] {
    return this.current.valid;
  }

  /** Undefined unless startup is distinct. */
  get startup(): Branch | undefined {
    return this.saved;
  }

  /** Throws what committing the tree would be refused with, short of applying it. */
  async check(
    root: Branch,
    undoes = false,
    session?: Session,
  ): Promise<{ next: OpenTree; plans: Plan[] }> {
    // The limit on work is for requests. It must stop neither an undo nor a start.
    const maxSteps = undoes || session === SYSTEM ? Infinity : undefined;
    const { validator } = this.storage;
    const valid = await inSlices(
      validator.validateChangeInSlices(this.current.valid, root, maxSteps),
    );
    const plans = [...this.participants].flatMap(
      (each) => each.plan(this.running, root, undoes) ?? [],
    );
    if (!undoes) for (const plan of plans) await plan.check();
    return { next: { root, valid }, plans };
  }

  async commit(session: Session, transaction: Transaction): Promise<CommitSummary | undefined> {
    const running = changeOf(this.running, transaction.running);
    const startup = changeOf(this.saved, transaction.startup);
    if (!running && !startup && !transaction.records?.length) {
      // What changes nothing for a deposed leader may well be a change for its successor.
      await this.storage.store.checkCurrent?.();
      return undefined;
    }

    if (running && !transaction.undoes) {
      for (const guard of this.guards) guard(session, running.before, running.after);
    }

    const start = performance.now();
    let succeeded = false;
    try {
      const commit = await this.carryOut(session, transaction, running, startup);
      succeeded = true;
      return commit;
    } finally {
      const seconds = (performance.now() - start) / 1000;
      const change = running ?? startup;
      if (change) this.attempts.emit({ session, change, succeeded, seconds });
    }
  }

  private async carryOut(
    session: Session,
    { comment, records = [], pinned, undoes }: Transaction,
    running: ReturnType<typeof changeOf>,
    startup: ReturnType<typeof changeOf>,
  ): Promise<CommitSummary | undefined> {
    const checked = running && (await this.check(running.after, undoes, session));
    const commit = running && this.history.nextCommit(session, comment);
    const recording = running && commit && this.history.record(commit, running, pinned);
    const writes = concat(
      running ? changedRecords('running', running.before, running.after) : [],
      startup ? changedRecords('startup', startup.before, startup.after) : [],
      recording?.writes ?? [],
      records,
    );
    const { store } = this.storage;
    const write = () => store.write(writes);
    // A change that is sure to fail must not reach the engines for a moment.
    if (!undoes) await this.storing(async () => store.recover?.());
    await applyPlans(checked?.plans ?? [], () =>
      this.storing(undoes ? () => insisting(store, write) : write),
    );

    this.current = checked?.next ?? this.current;
    this.saved = startup?.after ?? this.saved;
    recording?.stored();
    if (running) this.changes.emit({ datastore: 'running', session, commit, ...running });
    if (startup) this.changes.emit({ datastore: 'startup', session, ...startup });
    return commit;
  }

  /** Publishes what another agent has committed, whose session means nothing here. */
  adopt(next: OpenTree, saved: Branch | undefined, commit: CommitSummary | undefined): void {
    const running = changeOf(this.running, next.root);
    const startup = changeOf(this.saved, saved);
    const session = commit
      ? { id: 0, user: commit.user, admin: false, protocol: commit.protocol }
      : SYSTEM;
    this.current = next;
    this.saved = saved;
    if (running) this.changes.emit({ datastore: 'running', session, commit, ...running });
    if (startup) this.changes.emit({ datastore: 'startup', session, ...startup });
  }

  private async storing(work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (error instanceof YangError) throw error;
      this.log.error({ err: error }, 'a commit could not be stored');
      const message = `The change could not be stored, so it was not made: ${messageOf(error)}.`;
      throw new YangError({ tag: 'resource-denied', message });
    }
  }
}

function changeOf(before: Branch | undefined, after: Branch | undefined) {
  return before && after && !sameData(before, after) ? { before, after } : undefined;
}
