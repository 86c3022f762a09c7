import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Datastores } from '../../datastore/datastores.js';
import type { Follower } from '../../datastore/store/follower.js';
import type { Log } from '../../datastore/log.js';
import { MisfitError } from '../../datastore/records/misfit-error.js';
import {
  type Candidate,
  type Leader,
  type Leadership,
  notLeader,
  type SharedStore,
} from '../../datastore/store/shared-store.js';
import { insisting, type RecordWrite } from '../../datastore/store/store.js';
import { messageOf } from '../../yang/error.js';

/** What only the leader does. */
export interface Duties {
  /** Before the first write is taken. */
  start(term: number): Promise<void>;
  /** Once writes are taken. */
  started(): Promise<void>;
  /** Also after a start that failed. */
  stop(): Promise<void>;
}

export interface ClusterStatus {
  readonly role: 'leader' | 'standby';
  readonly term: number;
  readonly leader?: Leader;
  /** Why a standby may be behind and cannot lead, why the store takes no writes, or the like. */
  readonly fault?: string;
}

export interface MemberParts {
  readonly store: SharedStore;
  readonly follower: Follower;
  readonly datastores: Datastores;
  readonly credentials?: { readonly fault: string | undefined };
  readonly log: Log;
  /** The status has changed. */
  readonly onChange: () => void;
}

/** An agent that could not take over leaves the others this long to try. */
const HOLD_OFF_MS = 5000;
const RETRY_MS = 100;

/** One of the agents that share a store: it follows while another leads, and leads when it can. */
export class ClusterMember {
  private readonly leaving = new AbortController();
  private leadership: Leadership | undefined;
  private running: Promise<void> | undefined;
  private misfit: string | undefined;
  private failure: string | undefined;
  private ownTerm = 0;
  private holdOffUntil = 0;
  private leastTerm = 0;
  private resigning = new AbortController();
  private published = '';

  constructor(
    private readonly parts: MemberParts,
    private readonly duties: Duties,
  ) {
    void parts.datastores.refuseWrites(() => notLeader(this.status.leader));
  }

  get status(): ClusterStatus {
    const { store, credentials } = this.parts;
    const { term, leader } = store;
    const outer = store.fault ?? credentials?.fault;
    if (this.leadership?.ended.aborted === false)
      return { role: 'leader', term, leader, fault: outer };
    // Just before and after its own leadership, the store names this agent.
    const isOther = leader?.term !== this.ownTerm;
    const fault = this.failure ?? this.misfit ?? outer;
    return { role: 'standby', term, leader: isOther ? leader : undefined, fault };
  }

  /** Resolves once it leads or follows. Throws if it was elected at once, and cannot take over. */
  async join(candidate: Candidate): Promise<void> {
    const leadership = await this.followOrWin(candidate);
    if (leadership) await this.takeOver(leadership);
    this.running = this.run(candidate);
  }

  /** A leader hands over at once, without waiting for its lease to run out. */
  async leave(): Promise<void> {
    this.leaving.abort();
    await this.running;
  }

  /** Ends its leadership. It stands again for `leastTerm` at once, or else after the others. */
  resign(reason: string, leastTerm?: number): void {
    if (!this.leadership || this.resigning.signal.aborted) return;
    this.parts.log.warn({ term: this.leadership.term, reason }, 'this agent resigns');
    if (leastTerm === undefined) this.holdOffUntil = performance.now() + HOLD_OFF_MS;
    else this.leastTerm = leastTerm;
    this.resigning.abort();
  }

  private async run(candidate: Candidate): Promise<void> {
    const { store, log } = this.parts;
    const { signal: leaving } = this.leaving;
    while (this.leadership || !leaving.aborted) {
      this.publish();
      if (this.leadership) {
        await this.lead(this.leadership);
        continue;
      }
      await (this.failure === undefined ? store.changed() : sleep(RETRY_MS));
      const leadership = await this.followOrWin(candidate);
      if (!leadership) continue;
      await this.takeOver(leadership).catch((error: unknown) => {
        log.error({ reason: messageOf(error) }, 'this agent was elected, but could not take over');
        this.holdOffUntil = performance.now() + HOLD_OFF_MS;
      });
    }
  }

  private async followOrWin(candidate: Candidate): Promise<Leadership | undefined> {
    const { store, log } = this.parts;
    try {
      await store.catchUp((writes) => this.follow(writes));
      const mayLead = this.misfit === undefined && performance.now() >= this.holdOffUntil;
      const stands = mayLead && !store.leader && !this.leaving.signal.aborted;
      const leadership = stands ? await store.campaign(candidate, this.leastTerm) : undefined;
      if (this.failure !== undefined) log.info({}, 'the store answers again');
      this.failure = undefined;
      return leadership;
    } catch (error) {
      const reason = messageOf(error);
      if (this.failure === undefined) log.warn({ reason }, 'the store cannot be used');
      this.failure ??= reason;
      return undefined;
    }
  }

  private follow(writes: readonly RecordWrite[]): void {
    try {
      this.parts.follower.follow(writes);
      this.misfit = undefined;
    } catch (error) {
      if (this.misfit === undefined) {
        this.parts.log.error({ reason: messageOf(error) }, 'this agent cannot follow the leader');
      }
      // The cause names data, which not every reader of the state may see.
      const cause =
        error instanceof MisfitError ? 'does not fit the loaded modules' : 'cannot be read';
      this.misfit = `The stored configuration ${cause}: see the log.`;
    }
  }

  private async takeOver(leadership: Leadership): Promise<void> {
    const { store, follower, datastores, log } = this.parts;
    this.ownTerm = leadership.term;
    try {
      // A store that is full must not keep the adapters from running.
      await insisting(store, async () => {
        await follower.takeOver();
        await datastores.recover('another agent took over');
      });
      await this.duties.start(leadership.term);
      datastores.acceptWrites();
      await this.duties.started();
    } catch (error) {
      // To be deposed meanwhile is no fault of this agent's.
      const isDeposed = leadership.ended.aborted;
      await this.stepDown();
      if (isDeposed) return;
      throw error;
    }
    this.leadership = leadership;
    log.info({ term: leadership.term }, 'this agent is the leader');
  }

  private async lead({ ended, term }: Leadership): Promise<void> {
    const over = AbortSignal.any([ended, this.leaving.signal, this.resigning.signal]);
    if (!over.aborted) await once(over, 'abort');
    if (ended.aborted) {
      this.parts.log.warn(
        { term, reason: String(ended.reason) },
        'this agent is no longer the leader',
      );
    }
    this.leadership = undefined;
    this.resigning = new AbortController();
    this.publish();
    await this.stepDown();
  }

  private async stepDown(): Promise<void> {
    await this.parts.datastores.refuseWrites(() => notLeader(this.status.leader));
    await this.duties.stop();
    await this.parts.store.resign();
  }

  private publish(): void {
    const status = JSON.stringify(this.status);
    if (status !== this.published) this.parts.onChange();
    this.published = status;
  }
}
