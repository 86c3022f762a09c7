import type { FirstKeys, KeyArguments, KeysAt } from './keys.js';
import type { Keys, ModelShape, PathIn, UntypedModel } from './model.js';

/** A list entry, a container or a leaf, with its defaults. Lists inside it are read only when used. */
export interface Configured<T, K = Keys> {
  readonly keys: K;
  readonly value: T;
  /** An error to throw, about this node or the one at `below`, such as `ietf-ip:ipv4/mtu`. */
  refusal(message: string, below?: string): Error;
}

/** One valid version of the configuration. Any part may be read, not only the adapter's own. */
export interface Configuration<M extends ModelShape = UntypedModel> {
  /** One container or list entry. A non-presence container is there whenever its parent is. */
  get<P extends PathIn<M['config']>, K extends Keys = Keys>(
    path: P,
    ...keys: KeyArguments<K, KeysAt<M, P>>
  ): M['config'][P] | undefined;
  /** Every instance of the path, or those whose keys start with `keys`. */
  all<P extends PathIn<M['config']>, K extends Keys = Keys>(
    path: P,
    ...keys: [] | Extract<KeyArguments<K, FirstKeys<KeysAt<M, P>>>, Keys>
  ): Iterable<Configured<M['config'][P], KeysAt<M, P>>>;
}

/** A list entry or a container in which, or below which, something changed; or a leaf. */
export type Change<T, K = Keys> = Omit<Configured<T, K>, 'value'> &
  (
    | { readonly kind: 'created'; readonly before?: undefined; readonly after: T }
    | { readonly kind: 'changed'; readonly before: T; readonly after: T }
    | { readonly kind: 'removed'; readonly before: T; readonly after?: undefined }
  );

export interface Changes<M extends ModelShape = UntypedModel> {
  /** The changes to one of the adapter's `config` paths. It costs only as much as there are. */
  of<P extends PathIn<M['config']>>(path: P): readonly Change<M['config'][P], KeysAt<M, P>>[];
  readonly before: Configuration<M>;
  readonly after: Configuration<M>;
  /**
   * True for the stored configuration at start, in which everything is `created`. The engine may
   * still hold what an earlier run left, and is to be brought to exactly this.
   */
  readonly initial: boolean;
  /** Aborted when the time limit has passed. */
  readonly signal: AbortSignal;
}
