import { Branch } from '../yang/data/tree.js';
import { applyEditsInSlices } from '../yang/edit/apply.js';
import { sameData } from '../yang/edit/diff.js';
import type { Edit } from '../yang/edit/edit.js';
import { YangError } from '../yang/error.js';
import type {
  CommitAttempt,
  CommitSummary,
  ConfirmEvent,
  DatastoreChange,
} from './commit/commit.js';
import { Candidate } from './commit/candidate.js';
import type { Committer } from './commit/committer.js';
import {
  type CommitOptions,
  ConfirmedCommit,
  type PendingCommit,
} from './commit/confirmed-commit.js';
import type { Participant } from './commit/participant.js';
import { refuseUnstorable } from './commit/unstorable.js';
import type { History } from './history/history.js';
import { type Lock, lockDenied, Locks } from './commit/locks.js';
import { type DatastoreName, DATASTORES, type WritableDatastore } from './names.js';
import { type CommitterOptions, openCommitter } from './commit/open-committer.js';
import type { Storage } from './records/open-tree.js';
import { type Session, SYSTEM } from './session.js';
import { Turns } from './pacing/turns.js';
import type { WriteGuard } from './commit/write-guard.js';
import type { MemoryBudget } from './memory/budget.js';
import { grows } from './memory/grows.js';
import { inSlices } from './pacing/slices.js';

export interface DatastoresOptions extends Storage, CommitterOptions {
  /** A user's rights under the rules in `running`. */
  readonly rightsOf: (session: Session, running: Branch) => WriteGuard;
  readonly memory?: MemoryBudget;
}

export interface EditOptions {
  /** RFC 6241 8.6.5.1: refuse as a commit would, and change nothing. */
  readonly testOnly?: boolean;
  readonly comment?: string;
}

/** Edits, or what makes them from the target once no other write can come between. It may throw. */
export type EditSource = readonly Edit[] | ((target: Branch) => readonly Edit[]);

/** The commit that a write made: none if running did not change. */
type Outcome = Promise<CommitSummary | undefined>;

/** The configuration datastores and who may write them when (RFC 6241). Reading never waits. */
export class Datastores {
  private readonly turns = new Turns();
  private readonly locks: Locks;
  private readonly confirmed: ConfirmedCommit;
  private readonly candidate = new Candidate();
  /** Set while another agent leads. */
  private refusal: (() => YangError) | undefined;

  constructor(
    private readonly options: DatastoresOptions,
    private readonly committer: Committer,
  ) {
    this.locks = new Locks(options.log);
    this.confirmed = new ConfirmedCommit(committer, this.turns, options.log);
  }

  static async open(options: DatastoresOptions): Promise<Datastores> {
    const committer = await openCommitter(options, options);
    const datastores = new Datastores(options, committer);
    await datastores.recover('the agent restarted');
    const { startup } = committer;
    // A module may demand a node that an empty startup lacks: running then stays as it is.
    if (startup && (!startup.isEmpty || options.validator.validate(startup).length === 0)) {
      await committer.commit(SYSTEM, { running: startup, comment: 'Loaded from startup' });
    }
    return datastores;
  }

  get distinctStartup(): boolean {
    return this.options.distinctStartup;
  }

  /** Those that this agent has. */
  get names(): DatastoreName[] {
    return DATASTORES.filter((name) => name !== 'startup' || this.distinctStartup);
  }

  get isStandby(): boolean {
    return this.refusal !== undefined;
  }

  get history(): History {
    return this.committer.history;
  }

  snapshot(datastore: WritableDatastore): Branch {
    const { running, startup } = this.committer;
    if (datastore === 'running') return running;
    if (datastore === 'candidate') return this.candidate.root ?? running;
    if (startup) return startup;
    const message = 'There is no separate startup datastore: running is saved with every commit.';
    throw new YangError({ tag: 'invalid-value', layer: 'protocol', message });
  }

  lockOf(datastore: WritableDatastore): Lock | undefined {
    return this.locks.of(datastore);
  }

  get pendingCommit(): PendingCommit | undefined {
    return this.confirmed.status;
  }

  onLockChange(listener: () => void): () => void {
    return this.locks.changes.add(listener);
  }

  onChange(listener: (change: DatastoreChange) => void): () => void {
    return this.committer.changes.add(listener);
  }

  onAttempt(listener: (attempt: CommitAttempt) => void): () => void {
    return this.committer.attempts.add(listener);
  }

  onConfirmEvent(listener: (event: ConfirmEvent) => void): () => void {
    return this.confirmed.events.add(listener);
  }

  /** In dependency order, and between writes. Returns what removes it. */
  addParticipant(participant: Participant): () => void {
    this.committer.participants.add(participant);
    return () => this.committer.participants.delete(participant);
  }

  /** Rolls back the confirmed commit that the store's last writer left pending, if any. */
  recover(reason: string): Promise<void> {
    return this.turns.take(() => this.confirmed.recover(this.options.store, reason));
  }

  /** Rolls back the confirmed commit that is pending here, if any. */
  abandonConfirmed(reason: string): Promise<void> {
    return this.turns.take(() => this.confirmed.giveUp(reason));
  }

  /** At once. When the write under way has ended, all that waited for a later one is dropped. */
  refuseWrites(refusal: () => YangError): Promise<void> {
    this.refusal = refusal;
    return this.turns.take(() => {
      this.confirmed.close();
      this.locks.clear();
      this.candidate.clear();
    });
  }

  acceptWrites(): void {
    this.refusal = undefined;
  }

  checkLeading(): void {
    if (this.refusal) throw this.refusal();
  }

  /** Runs work while no write is under way. */
  betweenWrites<T>(work: () => T | Promise<T>): Promise<T> {
    return this.turns.take(work);
  }

  /** All edits or none. Those that are refused one by one throw an `EditError`. */
  edit(
    session: Session,
    target: WritableDatastore,
    source: EditSource,
    options?: EditOptions,
  ): Outcome {
    return this.guarded(session, async (rights) => {
      const before = this.snapshot(target);
      this.locks.checkWritable(target, session);
      const edits = typeof source === 'function' ? source(before) : source;
      refuseUnstorable(edits);
      rights.checkEdits(edits, before);
      const edited = await inSlices(applyEditsInSlices(before, edits));
      // RFC 8341 3.2.5: what a `when` then deletes needs no right.
      rights.checkChange(before, edited);
      const after = await this.settle(before, edited, edits);
      if (options?.testOnly) await this.check(after, rights, target);
      // The edit of one who may write nothing has changed nothing, and must not save running either.
      else if (rights.mayWrite) return this.write(session, target, after, options?.comment);
      return undefined;
    });
  }

  /** Makes running an earlier configuration. The user has named no node, so only changes count. */
  rollBack(session: Session, earlier: Branch, comment: string): Outcome {
    return this.guarded(session, async (rights) => {
      const { running } = this.committer;
      this.locks.checkWritable('running', session);
      rights.checkChange(running, earlier);
      const after = await this.settle(running, earlier, replacement(earlier));
      return this.write(session, 'running', after, comment);
    });
  }

  /** `<copy-config>`, from a datastore or from a whole configuration. */
  copy(session: Session, source: WritableDatastore | Branch, target: WritableDatastore): Outcome {
    if (source instanceof Branch) return this.edit(session, target, replacement(source));
    return this.guarded(session, async (rights) => {
      if (source === target) {
        const message = `The source and the target are both ${target}.`;
        throw new YangError({ tag: 'invalid-value', layer: 'protocol', message });
      }
      rights.checkWriter('ietf-netconf:copy-config');
      const [whole, before] = [this.snapshot(source), this.snapshot(target)];
      this.locks.checkWritable(target, session);
      // RFC 8341 3.2.6: saving needs no right to the data; any other copy takes what can be read.
      if (source === 'running' && target === 'startup') {
        // What is saved outlasts a restart, as if it were confirmed.
        this.checkMayConfirm(session, rights);
        return this.write(session, target, whole);
      }
      const readable = rights.view(whole);
      rights.checkChange(before, readable);
      return this.write(session, target, await this.settle(before, readable));
    });
  }

  /** `<delete-config>`. */
  async deleteStartup(session: Session): Promise<void> {
    await this.guarded(session, () => {
      const startup = new Branch(this.snapshot('startup').schema);
      this.locks.checkWritable('startup', session);
      return this.committer.commit(session, { startup });
    });
  }

  /** `<validate>`: the constraints and the adapters' checks. */
  async validate(session: Session, source: WritableDatastore | Branch): Promise<void> {
    await this.withRights(session, (rights) =>
      source instanceof Branch
        ? this.check(source, rights)
        : this.check(this.snapshot(source), rights, source),
    );
  }

  commit(session: Session, options: CommitOptions = {}): Outcome {
    return this.guarded(session, async (rights) => {
      // RFC 8341 3.2.8 judges a plain commit by its changes alone.
      const isPlain = !options.confirmed && options.persistId === undefined;
      if (!isPlain && !this.hasPendingCommit(session)) rights.checkWriter('ietf-netconf:commit');
      this.locks.checkWritable('running', session);
      this.locks.checkWritable('candidate', session);
      if (options.persistId !== undefined) this.checkMayConfirm(session, rights);
      const candidate = this.snapshot('candidate');
      const { running } = this.committer;
      rights.checkChange(running, candidate);
      this.candidate.checkCommit(session, running, (each) => this.options.rightsOf(each, running));
      const commit = await this.confirmed.commit(session, candidate, options);
      this.candidate.clear();
      return commit;
    });
  }

  /** An admin needs neither the session nor the token of another user's commit. */
  cancelCommit(session: Session, persistId?: string): Promise<void> {
    return this.guarded(session, (rights) => {
      if (!this.hasPendingCommit(session)) rights.checkWriter('ietf-netconf:cancel-commit');
      const origin = this.confirmed.originUnlessOf(session);
      if (origin && session.admin && persistId === undefined) return this.confirmed.abort(session);
      this.locks.checkWritable('running', session);
      if (origin && persistId !== undefined) rights.checkChange(this.committer.running, origin);
      return this.confirmed.cancel(session, persistId);
    });
  }

  /** Cancels any confirmed commit, past any lock. The caller has checked the right to. */
  abortConfirmedCommit(session: Session): Promise<void> {
    return this.guarded(session, () => this.confirmed.abort(session));
  }

  discardChanges(session: Session): Promise<void> {
    const rpc = 'ietf-netconf:discard-changes';
    return this.withRights(session, (rights) => {
      rights.checkWriter(rpc);
      this.locks.checkWritable('candidate', session);
      if (!rights.isGranted(rpc)) this.candidate.checkDiscard(session, rights);
      this.candidate.clear();
    });
  }

  lock(session: Session, target: WritableDatastore): Promise<void> {
    return this.guarded(session, (rights) => {
      rights.checkWriter('ietf-netconf:lock');
      const root = this.snapshot(target);
      this.locks.checkFree(target);
      if (target === 'candidate' && !sameData(this.committer.running, root)) {
        throw lockDenied('The candidate has changes: commit or discard them first.', 0);
      }
      const { owner } = this.confirmed;
      if (target === 'running' && owner !== undefined && !this.confirmed.isHeldBy(session)) {
        throw lockDenied('Another session has a confirmed commit pending.', owner);
      }
      this.locks.take(target, session);
    });
  }

  unlock(session: Session, target: WritableDatastore): Promise<void> {
    return this.turns.take(() => this.release(session, target));
  }

  /** Releases the session's locks and undoes its confirmed commit. It never fails. */
  endSession(session: Session): Promise<void> {
    return this.turns.take(() => {
      for (const target of this.locks.heldBy(session)) this.release(session, target);
      return this.confirmed.sessionEnded(session);
    });
  }

  /** Waits for the writes that are under way. The store stays open. */
  close(): Promise<void> {
    return this.turns.take(() => this.confirmed.close());
  }

  private release(session: Session, target: WritableDatastore): void {
    this.locks.release(target, session);
    // RFC 6241 8.3.5.2
    if (target === 'candidate') this.candidate.clear();
  }

  private settle(before: Branch, after: Branch, edits?: readonly Edit[]): Promise<Branch> {
    return inSlices(this.options.validator.settleInSlices(before, after, edits));
  }

  private async write(session: Session, target: WritableDatastore, root: Branch, comment?: string) {
    // What running holds already takes no more room in another datastore.
    if (root !== this.committer.running) {
      const before = this.snapshot(target);
      this.options.memory?.checkRoomForData(session.user, () => grows(before, root, comment));
    }
    if (target === 'candidate') {
      this.candidate.write(session, root, this.committer.running);
      return undefined;
    }
    if (target === 'startup') {
      await this.committer.check(root);
      return this.committer.commit(session, { startup: root });
    }
    const { status: pending } = this.confirmed;
    // RFC 8040 1.4: a RESTCONF edit is saved at once, so it must not be rolled back later.
    const saves = session.protocol === 'restconf';
    if (saves) this.locks.checkWritable('startup', session);
    if (saves && pending) throw this.confirmed.conflict('its rollback would undo this edit');
    if (pending && pending.session.user !== session.user) {
      const { running } = this.committer;
      if (!this.options.rightsOf(pending.session, running).mayChange(root, running)) {
        throw this.confirmed.conflict('its rollback would undo this edit, which that user may not');
      }
    }
    const pinned = pending?.commitId;
    const startup = saves ? root : undefined;
    return this.committer.commit(session, { running: root, startup, comment, pinned });
  }

  private hasPendingCommit({ user }: Session): boolean {
    return this.confirmed.status?.session.user === user;
  }

  /** To make another user's pending commit last takes the right to make it. */
  private checkMayConfirm(session: Session, rights: WriteGuard): void {
    const origin = this.confirmed.originUnlessOf(session);
    if (origin) rights.checkChange(origin, this.committer.running);
  }

  /** One who may write nothing hears only of the faults that they could find by reading `stored`. */
  private async check(root: Branch, rights: WriteGuard, stored?: WritableDatastore): Promise<void> {
    try {
      await this.committer.check(root);
    } catch (error) {
      if (!stored || rights.mayWrite || !(error instanceof YangError)) throw error;
      const [first, ...others] = error.diagnostics.filter(({ path = [] }) => rights.mayRead(path));
      if (first) throw new YangError(first, others);
    }
  }

  private guarded<T>(session: Session, work: (rights: WriteGuard) => T | Promise<T>): Promise<T> {
    return this.withRights(session, (rights) => {
      this.checkLeading();
      return work(rights);
    });
  }

  private withRights<T>(
    session: Session,
    work: (rights: WriteGuard) => T | Promise<T>,
  ): Promise<T> {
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

/** The edit that makes a datastore hold exactly `root`. */
export const replacement = (root: Branch): Edit[] => [
  { operation: 'replace', path: [], content: root },
];
