import { setTimeout as sleep } from 'node:timers/promises';
import type { ICompare, IRequestOp } from 'etcd3';
import { YangError } from '../../yang/error.js';
import { Turns } from '../pacing/turns.js';
import { type Connection, isRefusal, reasonOf } from './connection.js';
import { found, get, holds, type KeyRange, type Layout, numberIn, put, remove } from './layout.js';

const RETRY_MS = 50;
const ATTEMPT_MS = 3000;
/** For how long a step is tried at most, and for how long once the leadership has ended. */
const PATIENCE_MS = 60_000;
const PATIENCE_DEPOSED_MS = 2000;

/** The step was not made, and never will be. */
export class DeposedError extends Error {}

export class OutcomeUnknownError extends YangError {
  constructor(reason: string) {
    const message =
      `etcd did not tell whether the change was stored (${reason}). It is there whole or not ` +
      'at all: read it from the next leader before you send it again.';
    super({ tag: 'operation-failed', message });
  }
}

/**
 * Makes the transactions of one term, as numbered steps. etcd takes a step only while the leader
 * key is this term's and the step before was the last. So a step may be sent any number of times
 * and is made at most once, and the term's counter tells for good whether it was.
 */
export class Fence {
  private readonly turns = new Turns();
  private readonly ending = new AbortController();
  private readonly counter: Buffer;
  private steps = 0;
  private endedAt = Infinity;

  constructor(
    private readonly connection: Connection,
    private readonly layout: Layout,
    readonly term: number,
    /** The revision at which the leader key was put. */
    readonly elected: string,
  ) {
    this.counter = layout.key('steps', term);
  }

  get ended(): AbortSignal {
    return this.ending.signal;
  }

  end(reason: string): void {
    this.endedAt = Math.min(this.endedAt, performance.now());
    this.ending.abort(reason);
  }

  /** Ends the term if the leader key is no longer its own, as when an operator has deleted it. */
  async verify(): Promise<void> {
    if (!(await this.connection.isSo([this.isLeader]))) this.end('its leader key is gone');
  }

  /** Resolves with a revision of etcd at which the operations have been made. */
  step(operations: readonly IRequestOp[]): Promise<string> {
    return this.turns.take(async () => {
      if (this.ended.aborted) throw new DeposedError();
      const revision = await this.settle(operations, this.steps + 1);
      this.steps++;
      return revision;
    });
  }

  /** Deletes without a step, which needs no space. It is void once another step has been made. */
  discard(range: KeyRange): Promise<unknown> {
    return this.turns.take(() =>
      this.connection.txn({
        compare: [this.isLeader, holds(this.counter, this.steps)],
        success: [remove(range)],
      }),
    );
  }

  private get isLeader(): ICompare {
    return { key: this.layout.leader, target: 'Mod', result: 'Equal', mod_revision: this.elected };
  }

  private async settle(operations: readonly IRequestOp[], step: number): Promise<string> {
    const { counter, connection } = this;
    const request = {
      compare: [this.isLeader, holds(counter, step - 1)],
      success: [...operations, put(counter, step)],
      failure: [get(counter)],
    };
    const started = performance.now();
    for (let inDoubt = false; ; inDoubt = true) {
      let failure: unknown;
      const response = await connection.txn(request, ATTEMPT_MS).catch((error: unknown) => {
        failure = error;
        // When its space runs out, etcd refuses the very transaction that it has just made.
        if (!isRefusal(error)) return undefined;
        return connection.txn({ success: [get(counter)] }).catch(() => undefined);
      });
      if (response) {
        if (!failure && response.succeeded) return response.header.revision;
        const [last] = found(response);
        if (numberIn(last) === step) return response.header.revision;
        if (failure && !inDoubt) throw new Error(reasonOf(failure));
        if (!failure) {
          this.end('its leader key is gone');
          throw last || !inDoubt
            ? new DeposedError()
            : new OutcomeUnknownError('it is too long ago');
        }
      }
      if (performance.now() > Math.min(started + PATIENCE_MS, this.endedAt + PATIENCE_DEPOSED_MS)) {
        // Nothing more may be built on either outcome. Following the log will show which it was.
        this.end('the outcome of a write is unknown');
        throw new OutcomeUnknownError(reasonOf(failure));
      }
      await sleep(RETRY_MS);
    }
  }
}
