import type { Log } from '../../../datastore/log.js';
import type { Metric } from '../../../datastore/metrics/metrics.js';
import type { LazyList } from '../../../datastore/read/lazy-lists.js';
import type { Value } from '../../../yang/types/value.js';
import type { Changes, Configuration } from './changes.js';
import { checkAdapter } from './checks.js';
import type { KeyArguments, KeysAt, OuterKeys, OwnKeys } from './keys.js';
import type { Keys, ModelShape, PathIn, UntypedModel } from './model.js';

type Awaitable<T> = T | Promise<T>;

/** Makes a part of the configuration real, and reports its state. */
export interface Adapter<M extends ModelShape = UntypedModel> {
  readonly name: string;
  /** The containers, lists and leaves whose changes it gets. One may lie inside another. */
  readonly config: readonly PathIn<M['config']>[];
  /** The adapters that it builds on. It applies after them, and removes before them. */
  readonly after?: readonly string[];
  /** Throws, with the reason as a sentence, where the platform or privileges do not allow it. */
  start(context: AdapterContext<M>): Awaitable<Handlers<M>>;
}

export interface Handlers<M extends ModelShape = UntypedModel> {
  /**
   * Sees a whole commit before anything is applied. Throws to refuse it, and changes nothing. It is
   * not asked about an undo.
   */
  check?(changes: Changes<M>): Awaitable<void>;
  /**
   * Called with a commit's `removed` changes, if any, and then with its others, if any. If the
   * commit fails, here or elsewhere, each call is followed by one with the reverse changes. So it
   * must bear removing what is not there and creating what is.
   */
  apply?(changes: Changes<M>): Awaitable<void>;
  /**
   * Called only when a request can select the node, once for each instance of its parent. Returns
   * the container, or the entries of the list. Configuration is merged in by the agent; a
   * configured entry that is not returned is not in effect, and stays out of the operational
   * datastore (RFC 8342 5.3). A long list is better returned as a `ListByPosition` or a `ListByKey`,
   * of which the agent takes only the page that is read.
   */
  readonly state?: {
    readonly [P in PathIn<M['state']>]?: (
      request: StateRequest<OuterKeys<M, P>, OwnKeys<M, P>>,
    ) => Awaitable<M['state'][P] | Iterable<M['state'][P]> | LazyList<M['state'][P]> | undefined>;
  };
  /** RPCs and actions. The input is valid and has its defaults. */
  readonly operations?: {
    readonly [P in PathIn<M['operations']>]?: OperationHandler<M['operations'][P], OuterKeys<M, P>>;
  };
  /** For Prometheus, by name: `bfd_sessions` is served as `yangway_bfd_sessions`. */
  readonly metrics?: Readonly<Record<string, Metric>>;
  /** The agent is shutting down. */
  stop?(): Awaitable<void>;
}

export interface StateRequest<Outer = Keys, Own = Keys> {
  /** Those of the parent. */
  readonly keys: Outer;
  /** The keys of the only entry that is wanted, if so. Returning others too does no harm. */
  readonly entry?: Own;
  /** By member name, values that every wanted entry has. Returning others too does no harm. */
  readonly match?: Readonly<Record<string, Value>>;
  readonly signal: AbortSignal;
}

export interface OperationRequest<Outer = Keys> {
  /** For an action, those of the node that it is invoked on. */
  readonly keys: Outer;
  readonly user: string;
  readonly signal: AbortSignal;
}

type OperationHandler<Operation, Outer> = Operation extends {
  input: infer Input;
  output: infer Output;
}
  ? (input: Input, request: OperationRequest<Outer>) => Awaitable<Output> | Awaitable<void>
  : never;

export interface AdapterContext<M extends ModelShape = UntypedModel> {
  readonly log: Log;
  /** The configuration that the adapter was last given, for work between commits. */
  readonly configuration: Configuration<M>;
  readonly memo: Memo;
  /**
   * Higher for each leadership among agents that share a store in etcd, and 0 without one. A peer
   * that refuses lower terms than it has seen is safe from a deposed leader.
   */
  readonly term: number;
  /** `keys` are those of the entry that a nested notification belongs to. */
  notify<P extends PathIn<M['notifications']>, K extends Keys = Keys>(
    path: P,
    body: M['notifications'][P],
    ...keys: KeyArguments<K, KeysAt<M, P>>
  ): void;
  /** Tells on-change subscribers that one of the `state` paths has more to show than counters. */
  stateChanged(path: PathIn<M['state']>): void;
  /** Runs work, such as repairing drift, while no commit is under way. Its errors are logged. */
  betweenCommits(work: () => Awaitable<void>): Promise<void>;
  /** What `create` returns, made once for all the adapters of this agent that pass it. */
  shared<T>(create: () => T): T;
}

/** A small JSON value that outlives a crash, such as what a setting was before it was managed. */
export interface Memo {
  read(): unknown;
  /**
   * On disk when it returns. If that fails, it throws while a new change is applied. At other times,
   * such as in an undo, the value is kept and written as soon as it can be.
   */
  write(value: unknown): void;
}

/** Gives the types: `defineAdapter<Model>({ ... })`. */
export function defineAdapter<M extends ModelShape = UntypedModel>(adapter: Adapter<M>): Adapter {
  checkAdapter(adapter, 'defineAdapter: the adapter');
  return adapter as unknown as Adapter;
}
