import type { Metric } from '../../../datastore/metrics/metrics.js';
import { messageOf, YangError } from '../../../yang/error.js';
import type { AdapterContext, OperationRequest, StateRequest } from '../contract/adapter.js';
import type { Changes, Configuration } from '../contract/changes.js';
import type { ModelShape, PathIn } from '../contract/model.js';
import { type AttachedWorker, attachWorker } from '../engine/attach-worker.js';
import { type Packed, unpack } from '../engine/packed.js';
import { PatientMemo } from '../host/patient-memo.js';
import { type MemosElsewhere, memosElsewhere } from './memos-elsewhere.js';
import type { DelegateProtocol, Delivery, Outcome, Row } from './protocol.js';
import { pagesOf, rowsIn, rowsOf } from './rows.js';

const APPOINTMENT = 'appointment';

export interface DelegationTerms<M extends ModelShape> {
  readonly adapter: string;
  /** By default it has the adapter's name. */
  readonly engine?: string;
  /** Those of the adapter's `config` paths that the delegate is given. */
  readonly paths: readonly string[];
  /** Without work there is no worker. It is asked at every commit, so it must be cheap. */
  hasWork(configuration: Configuration<M>): boolean;
  /** Whether the kernel is owed something that the configuration does not show. */
  owes?(moment: { readonly initial: boolean }): boolean;
}

/** In the agent: passes an adapter's configuration, reads and operations on to its delegate. */
export class Delegation<M extends ModelShape> {
  readonly #context: AdapterContext;
  readonly #worker: AttachedWorker<DelegateProtocol>;
  readonly #elsewhere: MemosElsewhere;
  #isAppointed = false;

  constructor(
    context: AdapterContext<M>,
    private readonly terms: DelegationTerms<M>,
  ) {
    // A memo that cannot be read keeps the adapter from starting.
    context.memo.read();
    this.#context = context as unknown as AdapterContext;
    this.#elsewhere = context.shared(memosElsewhere);
    this.#elsewhere.memos.set(terms.adapter, context.memo);
    this.#worker = attachWorker<DelegateProtocol>(
      context,
      terms.engine ?? terms.adapter,
      (event) => {
        if (event.kind === 'notify') this.#context.notify(event.path, event.body, ...event.keys);
        // A worker that has died is followed by one that tells unasked.
        else this.#hearNews().catch(() => undefined);
      },
    );
  }

  async apply(typed: Changes<M>): Promise<void> {
    const { terms } = this;
    const changes = typed as unknown as Changes;
    const { initial } = changes;
    const wasAppointed = this.#isAppointed;
    if (!wasAppointed) {
      if (!terms.hasWork(typed.after) && !(initial && terms.owes?.({ initial }))) return;
      await this.#appoint();
    }
    try {
      if (initial) return await this.#load(changes.after);
      if (!wasAppointed) await this.#deliver(rowsIn(changes.before, terms.paths), 'background');
      const deliver = () => this.#deliver(rowsOf(changes, terms.paths), 'changes');
      let outcome = await deliver();
      if (outcome === 'unconfigured') {
        await this.#load(changes.before).catch(this.#warn);
        // This may be the second step of its commit, and the first is then missing.
        this.#reload();
        outcome = await deliver();
      }
      throwRefusal(outcome, changes.after);
    } finally {
      await this.#hearNews().catch(() => undefined);
      this.#dismissIfIdle();
    }
  }

  /** Without a worker there is no state. */
  state<P extends PathIn<M['state']>>(path: P) {
    type State = M['state'][P];
    return async ({ keys, entry }: StateRequest): Promise<State | Iterable<State> | undefined> => {
      let page = await this.#read('state', { path, keys, entry });
      if (page && 'value' in page) return unpack(page.value) as State;
      const pages: Packed<object[]>[] = [];
      while (page && 'entries' in page) {
        pages.push(page.entries);
        page = page.rest === undefined ? undefined : await this.#worker.call('more', page.rest);
      }
      return pages.length > 0 ? (entriesIn(pages) as Iterable<State>) : undefined;
    };
  }

  operation(path: PathIn<M['operations']>) {
    return async (input: object, { keys, user }: OperationRequest): Promise<never> => {
      if (!this.#isAppointed) throw new Error('It is not configured.');
      const result = await this.#worker.call('operate', { path, input, keys, user });
      if ('output' in result) return result.output as never;
      throw new YangError({ tag: 'operation-failed', message: result.failure });
    };
  }

  /** Their own `collect` gives the figures for when there is no worker. */
  metrics(idle: Readonly<Record<string, Metric>>): Record<string, Metric> {
    const relayed = Object.entries(idle).map(([name, metric]): [string, Metric] => [
      name,
      {
        ...metric,
        collect: async (signal) => (await this.#read('collect', name)) ?? metric.collect(signal),
      },
    ]);
    return Object.fromEntries(relayed);
  }

  ask(name: string, argument?: unknown): Promise<unknown> {
    return this.#read('ask', { name, argument });
  }

  stop(): Promise<void> {
    this.#isAppointed = false;
    return this.#worker.detach();
  }

  readonly #read: AttachedWorker<DelegateProtocol>['read'] = (name, argument) =>
    this.#isAppointed ? this.#worker.read(name, argument) : Promise.resolve(undefined);

  async #appoint(): Promise<void> {
    const [{ adapter, paths }, memoFolder] = [this.terms, this.#elsewhere.folder];
    if (memoFolder === undefined) throw new Error('Its worker needs a state directory.');
    this.#isAppointed = true;
    await this.#worker.update([[APPOINTMENT, { adapter, memoFolder, paths }]]);
  }

  /** Never between the steps of a commit, which must reach the same worker. */
  #dismissIfIdle(): void {
    const { terms } = this;
    const isIdle = () =>
      this.#isAppointed &&
      !terms.hasWork(this.#context.configuration as unknown as Configuration<M>) &&
      !terms.owes?.({ initial: false });
    if (!isIdle()) return;
    void this.#context.betweenCommits(async () => {
      if (!isIdle()) return;
      this.#isAppointed = false;
      await this.#worker.update([[APPOINTMENT, undefined]]);
    });
  }

  async #hearNews(): Promise<void> {
    const news = await this.#read('news', undefined);
    if (!news) return;
    for (const path of news.changedState) this.#context.stateChanged(path);
    if (!news.isConfigured) this.#reload({ onlyIfNew: true });
    else if (news.isJournalLong) this.#reload();
    if (!news.hasWrittenMemo) return;
    this.#elsewhere.onChange();
    this.#dismissIfIdle();
  }

  #reload({ onlyIfNew = false } = {}): void {
    void this.#context.betweenCommits(async () => {
      if (!this.#isAppointed) return;
      if (onlyIfNew && (await this.#read('isConfigured', undefined)) !== false) return;
      await this.#load(this.#context.configuration);
    });
  }

  readonly #warn = (thrown: unknown): void =>
    this.#context.log.error({ reason: messageOf(thrown) }, 'a new worker has not applied all');

  /** A worker that has been kept changes only what differs. */
  async #load(configuration: Configuration): Promise<void> {
    const rows = rowsIn(configuration, this.terms.paths);
    throwRefusal(await this.#deliver(rows, 'whole'), configuration);
  }

  async #deliver(rows: Iterable<Row>, kind: Delivery['kind']): Promise<Outcome> {
    const { memo } = this.#context;
    const needsMemo = memo instanceof PatientMemo && memo.isRequired;
    let pages = 0;
    let staging: Promise<unknown> | undefined;
    for (const page of pagesOf(rows)) {
      await staging;
      staging = this.#worker.call('stage', { number: pages++, rows: page });
      // It is awaited once the next page has been made.
      staging.catch(() => undefined);
    }
    await staging;
    return this.#worker.call('apply', { pages, kind, needsMemo });
  }
}

function throwRefusal(outcome: Outcome, configuration: Configuration): void {
  if (outcome === 'applied') return;
  if (outcome === 'unconfigured') throw new Error('Its worker has died during the change.');
  const { path, keys, message, below } = outcome;
  const [node] = configuration.all(path, ...keys);
  throw node?.refusal(message, below) ?? new Error(message);
}

function* entriesIn(pages: readonly Packed<object[]>[]): Generator<object> {
  for (const page of pages) yield* unpack(page);
}

/** It reads no further than the first. */
export const hasAny = (entries: Iterable<unknown>): boolean =>
  !entries[Symbol.iterator]().next().done;
