import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../yang/error.js';
import { Turns } from '../pacing/turns.js';
import type { Candidate, Leadership } from '../store/shared-store.js';
import type { RecordWrite } from '../store/store.js';
import { isFull } from './connection.js';
import { DeposedError, Fence } from './fence.js';
import { spaceAlarms } from './free-space.js';
import { holds, isAbsent, put, remove } from './layout.js';
import type { LeaseKeeper } from './lease-keeper.js';
import { LogWriter, type WriterParts } from './log-writer.js';
import { ETCD_FULL, NoRoomError } from './space.js';
import { SpareTerms } from './spare-terms.js';

/** For how many terms a deposed leader can still learn the outcome of its last write. */
const KEPT_TERMS = 1000;
const VERIFY_MS = 1000;
const VERIFIES_PER_SURVEY = 5;

/**
 * One agent's term as the leader. If etcd is full at the election it is a spare term, in which
 * nothing can be written, and it becomes an ordinary one as soon as there is space.
 */
export class Tenure implements Leadership {
  readonly term: number;
  /** etcd has raised its alarm, and takes no write at all. */
  isFull = false;
  /** What had to be done though it could not be stored. It goes ahead of the next write. */
  readonly held = new Map<string, string | undefined>();
  private readonly ending = new AbortController();
  private readonly turns = new Turns();
  private readonly spares: SpareTerms;
  private writer: LogWriter | undefined;

  constructor(
    private readonly parts: WriterParts,
    private readonly keeper: LeaseKeeper,
    private readonly candidate: Candidate,
    leastTerm = 0,
  ) {
    this.term = Math.max(parts.replica.term + 1, leastTerm);
    this.spares = new SpareTerms(parts.connection, parts.layout, parts.replica);
  }

  get ended(): AbortSignal {
    return this.ending.signal;
  }

  /** Why etcd takes no writes, or only deletes. */
  get fault(): string | undefined {
    return this.isFull ? ETCD_FULL : this.writer?.shortage;
  }

  /** Whether this agent has won. */
  async begin(): Promise<boolean> {
    if (await this.spares.isLed(this.keeper.seconds)) {
      this.isFull = true;
      return false;
    }
    const hasWon = await this.withSpace(() => this.claim()).catch((error: unknown) => {
      // An import, which has no addresses, is there only to write.
      if (!isFull(error) || this.candidate.netconf === undefined) throw error;
      return this.takeSpare();
    });
    if (!hasWon) return false;
    this.parts.replica.term = this.term;
    this.parts.replica.leader = { ...this.candidate, term: this.term };
    void this.watchUntilEnded();
    return true;
  }

  /** With `mustHold`, a want of space is no failure. */
  write(writes: readonly RecordWrite[], mustHold = false): Promise<void> {
    return this.turns.take(async () => {
      const all = this.held.size > 0 ? [...this.held, ...writes] : writes;
      try {
        await this.withSpace(async () => {
          const writer = await this.ordinaryWriter();
          if (all.length > 0) await writer.append(all, mustHold || this.held.size > 0);
          else await writer.probe();
        });
        this.held.clear();
        this.noteFull(false);
      } catch (error) {
        if (!mustHold || !isFull(error)) throw error;
        for (const [key, value] of writes) this.held.set(key, value);
      }
    });
  }

  /** Throws unless this agent still leads. */
  confirm(): Promise<void> {
    return this.turns.take(async () => {
      // A step is tried until etcd answers, but it needs space.
      if (this.writer && !this.isFull) await this.writer.probe().catch(() => this.verify());
      else await this.verify();
      if (this.ended.aborted) throw new DeposedError();
    });
  }

  async resign(): Promise<void> {
    // An import, or an agent that never runs for long, must get to finish its snapshot too.
    await this.writer?.folding;
    this.end('it resigned');
    await this.turns.take(() => this.keeper.release());
  }

  private readonly end = (reason: string): void => {
    this.ending.abort(reason);
    this.writer?.fence.end(reason);
  };

  /** Wins only if there is no leader, and nothing has changed since the replica caught up. */
  private async claim(): Promise<boolean> {
    const { connection, layout, replica } = this.parts;
    const { term } = this;
    const lease = await this.keeper.acquire(this.end);
    try {
      const { succeeded, header } = await connection.txn({
        compare: [
          isAbsent(layout.leader),
          holds(layout.term, replica.storedTerm),
          holds(layout.head, replica.position),
          holds(layout.base, replica.base),
          ...this.spares.isUntouched(),
        ],
        success: [
          put(layout.leader, JSON.stringify({ ...this.candidate, term }), lease),
          put(layout.term, term),
          put(layout.key('steps', term), 0),
          ...(await this.spares.provide(term)),
          // What earlier leaders left unfinished.
          remove(layout.range('log', replica.position + 1)),
          remove(layout.range('snapshot', replica.base + 1)),
          remove(layout.range('steps', 0, Math.max(0, term - KEPT_TERMS))),
        ],
      });
      if (!succeeded) return false;
      replica.storedTerm = term;
      const fence = new Fence(connection, layout, term, header.revision);
      this.writer = new LogWriter(this.parts, fence);
      fence.ended.addEventListener('abort', () => this.end(String(fence.ended.reason)));
      if (this.ended.aborted) fence.end(String(this.ended.reason));
      return true;
    } finally {
      // A claim whose outcome is unknown goes with its lease.
      if (!this.writer) await this.keeper.release();
    }
  }

  private async takeSpare(): Promise<boolean> {
    if (!(await this.spares.areLeft(this.term))) throw new Error(ETCD_FULL);
    let hasWon = false;
    try {
      await this.keeper.share(this.spares.lease, this.end);
      return (hasWon = await this.spares.take(this.term));
    } finally {
      if (!hasWon) await this.keeper.release();
    }
  }

  private async ordinaryWriter(): Promise<LogWriter> {
    if (!this.writer && !this.ended.aborted) {
      const hasWon = await this.claim().catch(async (error: unknown) => {
        await this.keeper
          .share(this.spares.lease, this.end)
          .catch(() => this.end(messageOf(error)));
        throw error;
      });
      if (!hasWon) this.end('another agent was elected');
    }
    if (!this.writer) throw new DeposedError();
    return this.writer;
  }

  /** Tries once more if etcd was full and space could be freed. */
  private async withSpace<T>(work: () => Promise<T>, isLast = false): Promise<T> {
    try {
      return await work();
    } catch (error) {
      if (!isFull(error) || error instanceof NoRoomError) throw error;
      if (!isLast && (await this.parts.space.free())) return this.withSpace(work, true);
      this.noteFull(true);
      throw new Error(ETCD_FULL, { cause: error });
    }
  }

  private noteFull(isFull: boolean): void {
    const { log, replica } = this.parts;
    const isNews = isFull !== this.isFull && replica.term === this.term;
    this.isFull = isFull;
    if (isNews && isFull) log.error({ reason: ETCD_FULL }, 'etcd takes no writes');
    else if (isNews) log.info({}, 'etcd takes writes again');
  }

  private async verify(): Promise<void> {
    if (this.writer) return this.writer.fence.verify();
    if (!(await this.spares.isHeld(this.term))) this.end('another agent was elected');
  }

  /** It is the lease that decides how long etcd may be out of reach, so failures are passed over. */
  private async watchUntilEnded(): Promise<void> {
    const { space, connection, log } = this.parts;
    const ignore = () => undefined;
    if (this.isFull) log.error({ reason: ETCD_FULL }, 'etcd takes no writes');
    await space.compact('0').catch(ignore);
    for (let round = 1; !this.ended.aborted; round++) {
      await (this.writer ? this.verify() : this.confirm()).catch(ignore);
      await sleep(VERIFY_MS, undefined, { ref: false });
      if (round % VERIFIES_PER_SURVEY === 0 && !this.ended.aborted) {
        await space.measure();
        if (this.writer?.shortage)
          await this.turns.take(async () => this.writer?.makeRoom(0)).catch(ignore);
        if ((await spaceAlarms(connection).catch(ignore))?.length) this.noteFull(true);
      }
      if (this.isFull) await this.write([]).catch(ignore);
    }
  }
}
