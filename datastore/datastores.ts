import type { Branch } from '../yang/data/tree.js';
import type { YangError } from '../yang/error.js';
import type { CommitAttempt, ConfirmEvent, DatastoreChange, Outcome } from './commit/commit.js';
import type { Committer } from './commit/committer.js';
import * as committing from './commit/committing.js';
import type { CommitOptions, PendingCommit } from './commit/confirmed-commit.js';
import * as editing from './commit/editing.js';
import type { EditOptions, EditSource } from './commit/editing.js';
import { factoryReset } from './commit/factory-reset.js';
import * as locking from './commit/locking.js';
import type { Lock } from './commit/locks.js';
import { openCommitter } from './commit/open-committer.js';
import type { PartialLock } from './commit/partial-locks.js';
import { noPrivateCandidate, type PrivateCandidate } from './commit/private-candidate.js';
import type { ResolutionMode } from './commit/rebase.js';
import type { Participant } from './commit/participant.js';
import { type DatastoresOptions, Stores } from './commit/stores.js';
import type { History } from './history/history.js';
import { type DatastoreName, DATASTORES, type WritableDatastore } from './names.js';
import { type Session, SYSTEM } from './session.js';

export { replacement } from './commit/editing.js';
export type { DatastoresOptions, EditOptions, EditSource };

/**
 * The configuration datastores (RFC 6241). Reading never waits. Who may write them when is in
 * `commit/editing.ts`, `commit/committing.ts` and `commit/locking.ts`.
 */
export class Datastores {
  private readonly stores: Stores;

  constructor(options: DatastoresOptions, committer: Committer) {
    this.stores = new Stores(options, committer);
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
    return this.stores.options.distinctStartup;
  }

  /** Those that this agent has. */
  get names(): DatastoreName[] {
    const hasFactoryDefault =
      this.stores.options.validator.schema.moduleNamed('ietf-factory-default');
    return DATASTORES.filter((name) => name !== 'startup' || this.distinctStartup).filter(
      (name) => name !== 'factory-default' || hasFactoryDefault,
    );
  }

  get isStandby(): boolean {
    return this.stores.refusal !== undefined;
  }

  get history(): History {
    return this.stores.committer.history;
  }

  /** The candidate is the shared one, unless `session` has its own. */
  snapshot(datastore: WritableDatastore, session?: Session): Branch {
    return this.stores.snapshot(datastore, session);
  }

  /** The same session, for which "candidate" means one that is its own. */
  withPrivateCandidate(session: Session): Session {
    return this.stores.privateCandidates.open(session);
  }

  /** For a request that names it. A NETCONF session keeps the candidate that its hello chose. */
  namingPrivateCandidate(session: Session): Session {
    if (session.hasPrivateCandidate) return session;
    if (session.id !== 0) throw noPrivateCandidate();
    return this.withPrivateCandidate(session);
  }

  privateCandidateOf(session: Session): Pick<PrivateCandidate, 'at' | 'versions'> | undefined {
    return this.stores.privateCandidates.of(session);
  }

  get partialLocks(): PartialLock[] {
    return this.stores.partialLocks.all;
  }

  lockOf(datastore: WritableDatastore): Lock | undefined {
    return this.stores.locks.of(datastore);
  }

  get pendingCommit(): PendingCommit | undefined {
    return this.stores.confirmed.status;
  }

  onLockChange(listener: () => void): () => void {
    return this.stores.locks.changes.add(listener);
  }

  onChange(listener: (change: DatastoreChange) => void): () => void {
    return this.stores.committer.changes.add(listener);
  }

  onAttempt(listener: (attempt: CommitAttempt) => void): () => void {
    return this.stores.committer.attempts.add(listener);
  }

  onConfirmEvent(listener: (event: ConfirmEvent) => void): () => void {
    return this.stores.confirmed.events.add(listener);
  }

  /** In dependency order, and between writes. Returns what removes it. */
  addParticipant(participant: Participant): () => void {
    this.stores.committer.participants.add(participant);
    return () => this.stores.committer.participants.delete(participant);
  }

  /** Rolls back the confirmed commit that the store's last writer left pending, if any. */
  recover(reason: string): Promise<void> {
    return this.stores.turns.take(() =>
      this.stores.confirmed.recover(this.stores.options.store, reason),
    );
  }

  /** Rolls back the confirmed commit that is pending here, if any. */
  abandonConfirmed(reason: string): Promise<void> {
    return this.stores.turns.take(() => this.stores.confirmed.giveUp(reason));
  }

  /** At once. When the write under way has ended, all that waited for a later one is dropped. */
  refuseWrites(refusal: () => YangError): Promise<void> {
    this.stores.refusal = refusal;
    return this.stores.turns.take(() => {
      this.stores.confirmed.close();
      this.stores.locks.clear();
      this.stores.partialLocks.releaseAll();
      this.stores.candidate.clear();
      // Private ones stay, since a later commit merges them. The next leader undoes what is pending.
      this.stores.privateCandidates.noteConfirmEvent('cancel');
    });
  }

  acceptWrites(): void {
    this.stores.refusal = undefined;
  }

  checkLeading(): void {
    this.stores.checkLeading();
  }

  /** Runs work while no write is under way. */
  betweenWrites<T>(work: () => T | Promise<T>): Promise<T> {
    return this.stores.turns.take(work);
  }

  edit(
    session: Session,
    target: WritableDatastore,
    source: EditSource,
    options?: EditOptions,
  ): Outcome {
    return editing.edit(this.stores, session, target, source, options);
  }

  rollBack(
    session: Session,
    earlier: Branch,
    comment: string,
    target?: 'running' | 'candidate',
  ): Outcome {
    return editing.rollBack(this.stores, session, earlier, comment, target);
  }

  copy(session: Session, source: WritableDatastore | Branch, target: WritableDatastore): Outcome {
    return editing.copy(this.stores, session, source, target);
  }

  /** It is empty until `useFactoryDefault` says where it comes from. */
  factoryDefault(): Promise<Branch> {
    return this.stores.factoryDefault();
  }

  useFactoryDefault(source: () => Promise<Branch>): void {
    this.stores.factoryDefault = source;
  }

  factoryReset(session: Session): Outcome {
    return factoryReset(this.stores, session);
  }

  deleteStartup(session: Session): Promise<void> {
    return editing.deleteStartup(this.stores, session);
  }

  validate(session: Session, source: WritableDatastore | Branch): Promise<void> {
    return editing.validate(this.stores, session, source);
  }

  commit(session: Session, options?: CommitOptions): Outcome {
    return committing.commit(this.stores, session, options);
  }

  update(session: Session, mode: ResolutionMode = 'revert-on-conflict'): Promise<void> {
    return committing.update(this.stores, session, mode);
  }

  followUpCommit(session: Session, options: CommitOptions): Promise<void> {
    return committing.followUp(this.stores, session, options);
  }

  cancelCommit(session: Session, persistId?: string): Promise<void> {
    return committing.cancelCommit(this.stores, session, persistId);
  }

  /** Cancels any confirmed commit, past any lock. The caller has checked the right to. */
  abortConfirmedCommit(session: Session): Promise<void> {
    return this.stores.guarded(session, () => this.stores.confirmed.abort(session));
  }

  discardChanges(session: Session): Promise<void> {
    return committing.discardChanges(this.stores, session);
  }

  lock(session: Session, target: WritableDatastore): Promise<void> {
    return locking.lock(this.stores, session, target);
  }

  unlock(session: Session, target: WritableDatastore): Promise<void> {
    return locking.unlock(this.stores, session, target);
  }

  lockPart(session: Session, selection: locking.LockSelection): Promise<PartialLock> {
    return locking.lockPart(this.stores, session, selection);
  }

  unlockPart(session: Session, id: number | undefined): Promise<void> {
    return this.stores.turns.take(() => this.stores.partialLocks.release(session, id));
  }

  endSession(session: Session): Promise<void> {
    return locking.endSession(this.stores, session);
  }

  /** Waits for the writes that are under way. The store stays open. */
  close(): Promise<void> {
    return this.stores.turns.take(() => this.stores.confirmed.close());
  }
}
