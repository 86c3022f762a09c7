import { messageOf } from '../../../yang/error.js';
import type { Memo } from '../contract/adapter.js';
import type { ModelShape } from '../contract/model.js';
import type { Engine, EngineContext } from '../engine/engine.js';
import { pack, unpack } from '../engine/packed.js';
import { memoFile } from '../host/memo-file.js';
import { PatientMemo } from '../host/patient-memo.js';
import type { Delegate, DelegateContext, DelegateHandlers } from './delegate.js';
import { memosElsewhere } from './memos-elsewhere.js';
import { Mirror, Refused } from './mirror.js';
import {
  type Appointment,
  type DelegateProtocol,
  type Delivery,
  type Outcome,
  PER_PAGE,
  type Row,
  type StatePage,
} from './protocol.js';
import { rowsIn } from './rows.js';

/** So that a small configuration is not sent whole at every other commit. */
const SPARE_JOURNAL_ROWS = 100;

/** The agent keeps the time limits, and cannot call anything off. */
const { signal } = new AbortController();

/** Makes a worker of a delegate. `beside` are the adapters whose memos it has to heed. */
export const hosting =
  <M extends ModelShape>(delegate: Delegate<M>, beside: readonly string[] = []) =>
  (context: EngineContext<DelegateProtocol>): Engine<DelegateProtocol> =>
    new DelegateHost(context, delegate as unknown as Delegate, beside);

interface Running {
  readonly handlers: DelegateHandlers;
  readonly mirror: Mirror;
  readonly memo: PatientMemo;
}

/** In the worker: is to a delegate what the agent is to an adapter. */
class DelegateHost implements Engine<DelegateProtocol> {
  readonly #changedState = new Set<string>();
  readonly #readings = new Map<number, Iterator<object>>();
  #appointment?: Appointment;
  #running?: Running;
  #staged: Row[][] = [];
  #recalled: Row[][] = [];
  #journalRows = 0;
  #turn: Promise<unknown> = Promise.resolve();
  #lastReading = 0;
  #hasWrittenMemo = false;
  #hasToldOfNews = false;

  readonly calls: DelegateProtocol['calls'] = {
    stage: ({ number, rows }) => {
      if (number === 0) this.#staged = [];
      this.#staged.push(unpack(rows));
    },
    apply: (delivery) => this.#inTurn(() => this.#apply(delivery, this.#staged.splice(0))),
    recall: ({ number, rows }) => {
      if (number === 0) this.#recalled = [];
      this.#recalled.push(unpack(rows));
    },
    resume: (pages) => this.#inTurn(() => this.#resume(pages)),
    isConfigured: () => this.#running !== undefined,
    news: () => {
      const [changedState, hasWrittenMemo] = [[...this.#changedState], this.#hasWrittenMemo];
      this.#changedState.clear();
      this.#hasToldOfNews = this.#hasWrittenMemo = false;
      const isConfigured = this.#running !== undefined;
      const needed = this.#running?.mirror.size ?? Infinity;
      const isJournalLong = this.#journalRows > 2 * needed + SPARE_JOURNAL_ROWS;
      return { isConfigured, changedState, hasWrittenMemo, isJournalLong };
    },
    state: async ({ path, keys, entry }) => {
      const state = await this.#running?.handlers.state?.[path]?.({ keys, entry, signal });
      if (!state || !(Symbol.iterator in state)) return state && { value: pack(state) };
      this.#readings.set(++this.#lastReading, state[Symbol.iterator]());
      return this.#nextPage(this.#lastReading);
    },
    more: (reading) => this.#nextPage(reading),
    operate: async ({ path, input, keys, user }) => {
      const operation = this.#running?.handlers.operations?.[path];
      if (!operation) throw new Error('Its worker is starting again.');
      try {
        return { output: await operation({ ...input }, { keys, user, signal }) };
      } catch (thrown) {
        // A TypeError or the like is a fault of ours, and not a peer's refusal.
        if (thrown instanceof Error && thrown.name === 'Error') return { failure: thrown.message };
        throw thrown;
      }
    },
    collect: async (metric) => {
      const collected = await this.#running?.handlers.metrics?.[metric]?.collect(signal);
      return typeof collected === 'object' ? [...collected] : collected;
    },
    ask: ({ name, argument }) => this.#running?.handlers.questions?.[name]?.(argument as never),
  };

  constructor(
    private readonly context: EngineContext<DelegateProtocol>,
    private readonly delegate: Delegate,
    private readonly beside: readonly string[],
  ) {}

  set(_key: string, appointment: Appointment): void {
    this.#appointment = appointment;
    this.#hasToldOfNews = false;
    this.#tell();
  }

  delete(): void {
    this.#appointment = undefined;
    this.stop();
  }

  stop(): void {
    const running = this.#running;
    this.#running = undefined;
    running?.handlers.stop();
    running?.memo.close();
  }

  async #resume(pages: number): Promise<void> {
    const recalled = this.#recalled.splice(0);
    if (this.#running || !this.#appointment || recalled.length !== pages) return;
    const { paths } = this.#appointment;
    const [latest, rows] = [new Mirror(paths), recalled.flat()];
    latest.update(rows);
    const whole = [...rowsIn(latest, paths)];
    const outcome = await this.#apply({ pages: 1, kind: 'whole', needsMemo: false }, [whole]);
    this.#journalRows = rows.length;
    if (typeof outcome === 'object') throw new Error(outcome.message);
  }

  async #apply({ pages, kind, needsMemo }: Delivery, staged: readonly Row[][]): Promise<Outcome> {
    const isNew = !this.#running;
    if (isNew && kind === 'changes') return 'unconfigured';
    if (staged.length !== pages) throw new Error('Its worker has died during the change.');
    const { handlers, mirror, memo } = (this.#running ??= this.#start());
    const rows = staged.flat();
    this.#journalRows = rows.length + (kind === 'changes' ? this.#journalRows : 0);
    if (kind === 'background') {
      mirror.update(rows);
      return 'applied';
    }
    const steps =
      kind === 'whole' && !isNew ? mirror.stepsTo(rows).filter(({ length }) => length) : [rows];
    const apply = async () => {
      for (const step of steps)
        await handlers.apply({ of: mirror.update(step), initial: kind === 'whole' });
    };
    try {
      await (needsMemo ? memo.requiredFor(apply) : apply());
      return 'applied';
    } catch (thrown) {
      if (thrown instanceof Refused) return thrown.refusal;
      throw thrown;
    }
  }

  #start(): Running {
    if (!this.#appointment) throw new Error('Its worker has stopped.');
    const { adapter, memoFolder, paths } = this.#appointment;
    const { log } = this.context;
    const mirror = new Mirror(paths);
    const memo = new PatientMemo(this.#telling(memoFile(memoFolder, adapter)), log);
    const shared = new Map<unknown, unknown>();
    const context: DelegateContext = {
      log,
      memo,
      configuration: mirror,
      notify: (path, body, ...keys) => this.context.emit({ kind: 'notify', path, body, keys }),
      stateChanged: (path) => {
        this.#changedState.add(path);
        this.#tell();
      },
      betweenCommits: (work) =>
        this.#inTurn(() => (this.#running?.mirror === mirror ? work() : undefined)).catch(
          (thrown: unknown) =>
            log.error(
              { reason: messageOf(thrown) },
              'the adapter could not finish its work between commits',
            ),
        ),
      shared<T>(create: () => T) {
        if (!shared.has(create)) shared.set(create, create());
        return shared.get(create) as T;
      },
    };
    for (const other of this.beside.filter((name) => name !== adapter))
      context.shared(memosElsewhere).memos.set(other, memoFile(memoFolder, other));
    return { handlers: this.delegate(context), mirror, memo };
  }

  #telling(memo: Memo): Memo {
    return {
      read: () => memo.read(),
      write: (value) => {
        memo.write(value);
        this.#hasWrittenMemo = true;
        this.#tell();
      },
    };
  }

  /** One event, however long the agent takes, so that news never crowds out notifications. */
  #tell(): void {
    if (!this.#hasToldOfNews) this.context.emit({ kind: 'news' });
    this.#hasToldOfNews = true;
  }

  #nextPage(reading: number): StatePage {
    const iterator = this.#readings.get(reading);
    if (!iterator) throw new Error('Its worker has died during the read.');
    this.#readings.delete(reading);
    const entries: object[] = [];
    while (entries.length < PER_PAGE) {
      const next = iterator.next();
      if (next.done) return { entries: pack(entries) };
      entries.push(next.value);
    }
    this.#readings.set(reading, iterator);
    return { entries: pack(entries), rest: reading };
  }

  #inTurn<T>(work: () => Promise<T> | T): Promise<T> {
    const result = this.#turn.then(work);
    this.#turn = result.catch(() => undefined);
    return result;
  }
}
