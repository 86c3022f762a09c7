import type { Branch } from '../../yang/data/tree.js';
import { YangError } from '../../yang/error.js';
import { Listeners } from '../events/listeners.js';
import { inUse } from './locks.js';
import type { Log } from '../log.js';
import { valueIn } from '../tree/named-child.js';
import { type Session, SYSTEM } from '../session.js';
import { ROLLBACK_KEY } from '../store/markers.js';
import type { Store } from '../store/store.js';
import { LONGEST_DELAY_MS } from '../../yang/timer-delay.js';
import type { Turns } from '../pacing/turns.js';
import type { CommitSummary, ConfirmEvent } from './commit.js';
import type { Committer } from './committer.js';

/** The parameters of `<commit>` (RFC 6241 8.4.5.1). */
export interface CommitOptions {
  readonly confirmed?: boolean;
  readonly timeoutSeconds?: number;
  readonly persist?: string;
  readonly persistId?: string;
  readonly comment?: string;
}

export const commitOptionsOf = (input: Branch): CommitOptions => ({
  confirmed: valueIn(input, 'confirmed') !== undefined,
  timeoutSeconds: valueIn<number>(input, 'confirm-timeout'),
  persist: valueIn<string>(input, 'persist'),
  persistId: valueIn<string>(input, 'persist-id'),
  comment: valueIn<string>(input, 'comment'),
});

/** What anyone may know of a pending confirmed commit: all but its token. */
export interface PendingCommit {
  readonly session: Session;
  readonly persists: boolean;
  /** The commit to go back to. */
  readonly commitId: number;
  /** Milliseconds since 1970. */
  readonly expires: number;
}

interface RollbackPoint {
  readonly commitId: number;
  readonly root: Branch;
}

interface Pending {
  readonly point: RollbackPoint;
  readonly session: Session;
  readonly persist?: string;
}

const RETRY_SECONDS = 10;

/** RFC 6241 8.4. Its methods are called in a turn. */
export class ConfirmedCommit {
  readonly events: Listeners<ConfirmEvent>;
  private pending: Pending | undefined;
  private timer: NodeJS.Timeout | undefined;
  /** On the clock of `performance.now()`, which nobody can set. */
  private deadline = 0;

  constructor(
    private readonly committer: Committer,
    private readonly turns: Turns,
    private readonly log: Log,
  ) {
    this.events = new Listeners(log);
  }

  /** The session that a pending commit waits for: 0 if it persists and so belongs to none. */
  get owner(): number | undefined {
    if (!this.pending) return undefined;
    return this.pending.persist === undefined ? this.pending.session.id : 0;
  }

  get status(): PendingCommit | undefined {
    if (!this.pending) return undefined;
    const { session, persist, point } = this.pending;
    const expires = Math.round((Date.now() + this.deadline - performance.now()) / 1000) * 1000;
    return { session, persists: persist !== undefined, commitId: point.commitId, expires };
  }

  /** Running as it was before the pending commit, unless that is this user's own. */
  originUnlessOf({ user }: Session): Branch | undefined {
    return this.pending?.session.user === user ? undefined : this.pending?.point.root;
  }

  /** Running as the rollback of the pending commit would leave it. */
  get origin(): Branch | undefined {
    return this.pending?.point.root;
  }

  /** The refusal of something that has to wait for the pending commit. */
  conflict(reason: string, appTag?: string): YangError {
    const { session, expires } = this.status as PendingCommit;
    const until = new Date(expires).toISOString();
    return inUse(
      `A confirmed commit of user "${session.user}" is pending until ${until}: ${reason}. ` +
        'An admin can end it with yangway-history:abort-confirmed-commit.',
      this.owner ?? 0,
      appTag,
    );
  }

  get rollbackCommitId(): number | undefined {
    return this.pending?.point.commitId;
  }

  isHeldBy(session: Session): boolean {
    return this.pending?.session.id === session.id;
  }

  /** RFC 6241 8.4.1: a restart undoes a commit that was not confirmed. */
  async recover(store: Store, reason: string): Promise<void> {
    const stored = await store.get(ROLLBACK_KEY);
    if (stored === undefined) return;
    const { history, running } = this.committer;
    const commitId = Number(stored);
    const root = await history.rewind(running, history.latest?.id ?? 0, commitId);
    await this.restore({ commitId, root }, SYSTEM, reason);
  }

  /** Any `<commit>`: a plain one confirms what is pending, a confirmed one follows it up. */
  async commit(session: Session, running: Branch, options: CommitOptions) {
    const { confirmed, timeoutSeconds = 600, persist, persistId, comment } = options;
    this.checkClaim(session, persistId);
    const { committer, pending } = this;
    if (!confirmed) {
      const records = pending ? [[ROLLBACK_KEY, undefined] as const] : [];
      const commit = await committer.commit(session, { running, records, comment });
      if (pending) this.end({ kind: 'complete', session });
      if (options.timeoutSeconds !== undefined || persist !== undefined) {
        this.log.warn(
          { user: session.user, sessionId: session.id },
          'a commit had "confirm-timeout" or "persist" but no "confirmed", so it is final',
        );
      }
      return commit;
    }

    const point = pending?.point ?? {
      commitId: committer.history.latest?.id ?? 0,
      root: committer.running,
    };
    const records = [[ROLLBACK_KEY, String(point.commitId)] as const];
    const commit = await committer.commit(session, {
      running,
      records,
      comment,
      pinned: point.commitId,
    });
    this.pending = { point, session, persist: persist ?? pending?.persist };
    this.expireIn(timeoutSeconds, this.pending);
    this.events.emit({ kind: pending ? 'extend' : 'start', session, timeoutSeconds });
    return commit;
  }

  async cancel(session: Session, persistId: string | undefined): Promise<void> {
    this.checkClaim(session, persistId);
    await this.abort(session);
  }

  /** Cancels it, whoever made it. */
  async abort(session: Session): Promise<void> {
    if (!this.pending) {
      const message = 'There is no confirmed commit to cancel.';
      throw new YangError({ tag: 'operation-failed', layer: 'protocol', message });
    }
    await this.restore(this.pending.point, session, 'it was cancelled');
    this.end({ kind: 'cancel', session });
  }

  async sessionEnded(session: Session): Promise<void> {
    if (this.pending && this.owner === session.id) {
      await this.abandon(this.pending, { kind: 'cancel', session }, 'its session ended');
    }
  }

  /** Undoes what is pending, since nobody will be able to confirm it. */
  async giveUp(reason: string): Promise<void> {
    if (this.pending)
      await this.abandon(this.pending, { kind: 'timeout', session: SYSTEM }, reason);
  }

  /** What is pending stays in the store, and the next start undoes it. */
  close(): void {
    clearTimeout(this.timer);
    this.pending = undefined;
  }

  private checkClaim(session: Session, persistId: string | undefined): void {
    const { pending } = this;
    if (persistId !== undefined) {
      if (persistId === pending?.persist) return;
      const message = 'No pending confirmed commit has this persist-id.';
      const info = { badElement: 'persist-id' };
      throw new YangError({ tag: 'invalid-value', layer: 'protocol', message, info });
    }
    if (pending?.persist !== undefined) {
      throw this.conflict('give its persist-id');
    }
    if (pending && pending.session.id !== session.id) {
      throw this.conflict(`only session ${pending.session.id} can confirm it`);
    }
  }

  private expireIn(seconds: number, pending: Pending): void {
    clearTimeout(this.timer);
    this.deadline = performance.now() + seconds * 1000;
    const step = Math.min(seconds, Math.floor(LONGEST_DELAY_MS / 1000));
    const expire = () =>
      this.abandon(pending, { kind: 'timeout', session: SYSTEM }, 'it timed out');
    this.timer = setTimeout(() => {
      if (seconds > step) this.expireIn(seconds - step, pending);
      else void this.turns.take(expire);
    }, step * 1000);
  }

  /** Nobody waits for this rollback, so one that fails is tried again. */
  private async abandon(pending: Pending, event: ConfirmEvent, reason: string): Promise<void> {
    // It may have been confirmed or followed up while this waited for its turn.
    if (this.pending !== pending) return;
    try {
      await this.restore(pending.point, SYSTEM, reason);
      this.end(event);
    } catch (error) {
      this.log.error({ err: error }, 'a confirmed commit could not be rolled back: trying again');
      this.expireIn(RETRY_SECONDS, pending);
    }
  }

  private restore(
    { commitId, root }: RollbackPoint,
    session: Session,
    reason: string,
  ): Promise<CommitSummary | undefined> {
    const comment = `Back to commit ${commitId} from a confirmed commit: ${reason}`;
    const records = [[ROLLBACK_KEY, undefined] as const];
    return this.committer.commit(session, { running: root, comment, records, undoes: true });
  }

  private end(event: ConfirmEvent): void {
    this.close();
    this.events.emit(event);
  }
}
