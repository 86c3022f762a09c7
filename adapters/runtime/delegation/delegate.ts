import type { Metric } from '../../../datastore/metrics/metrics.js';
import type { AdapterContext, Handlers } from '../contract/adapter.js';
import type { Changes } from '../contract/changes.js';
import type { ModelShape, UntypedModel } from '../contract/model.js';

/** Its `configuration` has only the paths that the delegation names. */
export type DelegateContext<M extends ModelShape = UntypedModel> = Omit<AdapterContext<M>, 'term'>;

/** A worker that has been kept gets as `initial` only what differs. */
export type DelegateChanges<M extends ModelShape = UntypedModel> = Pick<
  Changes<M>,
  'of' | 'initial'
>;

export interface DelegateHandlers<M extends ModelShape = UntypedModel> extends Pick<
  Handlers<M>,
  'state' | 'operations'
> {
  readonly apply: (changes: DelegateChanges<M>) => void | Promise<void>;
  readonly stop: () => void;
  /** The adapter's metrics, by name. */
  readonly metrics?: Readonly<Record<string, Pick<Metric, 'collect'>>>;
  /** What else the adapter has to know. Values cross by structured clone. */
  readonly questions?: Readonly<Record<string, (argument: never) => unknown>>;
}

/** The part of an adapter that must go on however busy the agent is, written like an adapter. */
export type Delegate<M extends ModelShape = UntypedModel> = (
  context: DelegateContext<M>,
) => DelegateHandlers<M>;
