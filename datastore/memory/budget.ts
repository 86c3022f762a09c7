// One budget for every protocol. What stays (the datastores, the schema, the adapters) is measured,
// and what is under way is charged to its user by estimate, before it is taken.
import { YangError } from '../../yang/error.js';
import type { Meter } from '../../yang/meter.js';
import type { Log } from '../log.js';
import { type Heap, ProcessHeap } from './heap.js';

const KIB = 2 ** 10;

/** The rest is for the collector, and for the small requests that are never refused. */
const USABLE_SHARE_OF_HEAP = 0.8;
/** The rest is for the requests that read, delete or restore all of it, and for the next start. */
const SHARE_FOR_DATA = 0.6;
/** About this much of a charge is not in the heap yet. */
const SHARE_TO_COME = 1 / 2;
/** One user leaves this much free for each byte held, so several in turn still leave some. */
const SHARE_LEFT_TO_OTHERS = 1 / 3;
/** A user who holds no more than this is never refused, and costs no measurement. */
const ASSURED_BYTES = 1024 * KIB;
const BYTES_BETWEEN_CHECKS = 256 * KIB;
/** A collection that frees less would be needed again at once. */
const LEAST_SHARE_FREED = 1 / 32;

/** The memory of one request, or of anything else that a user makes the agent hold. */
export interface Lease extends Meter {
  /** Gives back a part, or all. The lease can be charged again. */
  release(bytes?: number): void;
  /** Gives back all. Work that outlives its request, as after a time-out, then fails at its next charge. */
  close(): void;
}

interface Account {
  held: number;
  /** The heap is measured again once `held` passes this. */
  grantedUpTo: number;
}

export type RefusalReason = 'budget' | 'share' | 'datastores';

export interface BudgetOptions {
  readonly log: Log;
  /** Counts only where it is less than the heap allows. */
  readonly mostBytes?: number;
  readonly heap?: Heap;
}

export class MemoryBudget {
  readonly capacity: number;
  readonly refusals: Record<RefusalReason, number> = { budget: 0, share: 0, datastores: 0 };
  /** The sum of all leases. */
  reserved = 0;
  private readonly accounts = new Map<string, Account>();
  private readonly heap: Heap;
  private readonly log: Log;

  constructor({ log, mostBytes = Infinity, heap = new ProcessHeap() }: BudgetOptions) {
    this.capacity = Math.floor(Math.min(mostBytes, heap.limit * USABLE_SHARE_OF_HEAP));
    this.heap = heap;
    this.log = log;
  }

  /** With garbage that has not been collected yet. */
  get used(): number {
    return this.heap.used();
  }

  /** A charge that does not fit throws `resource-denied`, and takes nothing. */
  leaseFor(user: string): Lease {
    let held = 0;
    let isClosed = false;
    const release = (bytes = held) => {
      this.giveBack(user, bytes);
      held -= bytes;
    };
    return {
      charge: (bytes) => {
        if (isClosed)
          throw new YangError({ tag: 'resource-denied', message: 'The request has ended.' });
        this.take(user, bytes);
        held += bytes;
      },
      release,
      close() {
        isClosed = true;
        release();
      },
    };
  }

  /** Charges the user for as long as the work takes. What goes on after it is stopped. */
  async within<T>(user: string, work: (meter: Meter) => T | Promise<T>): Promise<T> {
    const lease = this.leaseFor(user);
    try {
      return await work(lease);
    } finally {
      lease.close();
    }
  }

  /** Throws if the datastores are as large as they may be and `grows` says so, which is asked last. */
  checkRoomForData(user: string, grows: () => boolean): void {
    const room = () => this.capacity * SHARE_FOR_DATA + this.reserved - this.used;
    if (room() >= 0 || !grows()) return;
    this.heap.collect();
    if (room() < 0) throw this.refusal(user, 'datastores');
  }

  private take(user: string, bytes: number): void {
    let account = this.accounts.get(user);
    if (!account) this.accounts.set(user, (account = { held: 0, grantedUpTo: ASSURED_BYTES }));
    const held = account.held + bytes;
    if (held > account.grantedUpTo) {
      this.check(user, held, bytes);
      account.grantedUpTo = held + BYTES_BETWEEN_CHECKS;
    }
    account.held = held;
    this.reserved += bytes;
  }

  private giveBack(user: string, bytes: number): void {
    const account = this.accounts.get(user);
    if (!account) return;
    this.reserved -= bytes;
    account.held -= bytes;
    account.grantedUpTo = Math.max(ASSURED_BYTES, account.grantedUpTo - bytes);
    if (account.held <= 0) this.accounts.delete(user);
  }

  private check(user: string, held: number, bytes: number): void {
    const unused = this.capacity - this.reserved * SHARE_TO_COME - bytes;
    const forOthers = held * SHARE_LEFT_TO_OTHERS;
    if (unused - this.used >= forOthers) return;
    if (unused > forOthers) this.heap.collect();
    const free = unused - this.used;
    if (free >= forOthers + this.capacity * LEAST_SHARE_FREED) return;
    throw this.refusal(user, free > 0 ? 'share' : 'budget');
  }

  private refusal(user: string, reason: RefusalReason): YangError {
    this.refusals[reason]++;
    const { capacity, reserved } = this;
    this.log.warn({ user, reason, capacity, reserved }, 'refused for want of memory');
    return new YangError({ tag: 'resource-denied', layer: 'rpc', message: MESSAGES[reason] });
  }
}

const ADVICE = 'Send or ask for less at a time, try again later, or give the agent more memory.';

const MESSAGES: Readonly<Record<RefusalReason, string>> = {
  budget: `The agent has too little memory left for this request. ${ADVICE}`,
  share: `The agent has too little memory left for this request within one user's share. ${ADVICE}`,
  datastores:
    'The agent has too little memory left for more data. Delete some, or give the agent more memory.',
};
