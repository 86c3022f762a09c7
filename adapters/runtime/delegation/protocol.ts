// What an adapter says to its delegate: the part of it that runs in a worker.
import type { Sample } from '../../../datastore/metrics/metrics.js';
import type { Keys } from '../contract/model.js';
import type { Packed } from '../engine/packed.js';

/** So many rows, or entries of state, cross at a time. */
export const PER_PAGE = 500;

/** The only item. The configuration comes by calls, in pages that the engine process need not read. */
export interface Appointment {
  readonly adapter: string;
  readonly memoFolder: string;
  readonly paths: readonly string[];
}

/** A container or a list entry. Without a value, it is removed. */
export type Row = readonly [path: string, keys: Keys, value?: unknown];

export interface Page {
  readonly number: number;
  readonly rows: Packed<Row[]>;
}

export interface Delivery {
  /** How many have been staged for it. */
  readonly pages: number;
  /**
   * What the rows are: a step of a commit, all that there is, or all that there was before the first
   * commit that gave the worker something to do, which is there to be read and not applied.
   */
  readonly kind: 'changes' | 'whole' | 'background';
  /** A memo that cannot be written fails it. */
  readonly needsMemo: boolean;
}

export interface Refusal {
  readonly path: string;
  readonly keys: Keys;
  readonly message: string;
  readonly below?: string;
}

/** A worker that has just started has no configuration that changes could apply to. */
export type Outcome = 'applied' | 'unconfigured' | Refusal;

export type StatePage =
  | { readonly value: Packed<object> }
  /** `more` continues it. */
  | { readonly entries: Packed<object[]>; readonly rest?: number };

export interface News {
  readonly isConfigured: boolean;
  readonly changedState: readonly string[];
  readonly hasWrittenMemo: boolean;
  /** Most rows that the engine process keeps are outdated. A whole delivery replaces them. */
  readonly isJournalLong: boolean;
}

export interface DelegateProtocol {
  readonly item: Appointment;
  readonly event:
    | { readonly kind: 'notify'; readonly path: string; readonly body: object; readonly keys: Keys }
    /** It is not sent again before `news` is called. */
    | { readonly kind: 'news' };
  readonly calls: {
    stage(page: Page): void;
    /** From the engine process: what the worker before this one was given. */
    recall(page: Page): void;
    /** Applies those, unless the agent has been quicker. */
    resume(pages: number): Promise<void>;
    apply(delivery: Delivery): Promise<Outcome>;
    isConfigured(none: undefined): boolean;
    news(none: undefined): News;
    state(request: { path: string; keys: Keys; entry?: Keys }): Promise<StatePage | undefined>;
    more(rest: number): StatePage;
    operate(request: {
      path: string;
      input: object;
      keys: Keys;
      user: string;
    }): Promise<{ output: unknown } | { failure: string }>;
    collect(metric: string): Promise<number | Sample[] | undefined>;
    ask(question: { name: string; argument: unknown }): unknown;
  };
}
