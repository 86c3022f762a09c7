import type { Branch } from '../../yang/data/branch.js';
import type { Entries } from '../../yang/data/entries.js';
import type { DataPath } from '../../yang/data/path.js';
import type { ContainerSchema, ListSchema } from '../../yang/schema/nodes.js';
import type { Schema } from '../../yang/schema/schema.js';
import type { Value } from '../../yang/types/value.js';
import type { Log } from '../log.js';

type Awaitable<T> = T | Promise<T>;

export interface StateRequest {
  /** The instance of the node's parent. */
  readonly parent: DataPath;
  /** The keys along `parent`, outermost first. */
  readonly keys: readonly Value[];
  /** The keys of the only entry that is wanted, if so. Returning others too does no harm. */
  readonly entry?: readonly Value[];
  /** Aborted at the time limit. */
  readonly signal: AbortSignal;
}

export type StateNode = ContainerSchema | ListSchema;
export type StateSource = (
  request: StateRequest,
) => Awaitable<Branch | Entries<Branch> | undefined>;

/** Returns a container's RFC 7951 object, or an iterable of a list's entries. */
export type ObjectSource = (request: StateRequest) => Awaitable<object | undefined>;

export interface StateOptions {
  readonly schema: Schema;
  readonly log: Log;
  readonly limits: { readonly 'state-seconds': number };
}

export declare class StateSources {
  constructor(options: StateOptions);
  /** Several sources may share a node. Returns what takes the source away again. */
  register(node: StateNode, source: StateSource): () => void;
  /** `node` may be a schema path: `/ietf-netconf-monitoring:netconf-state/sessions`. */
  registerObject(node: StateNode | string, source: ObjectSource): () => void;
  /** Tells on-change subscribers that a source has more to show than counters. */
  changed(node: StateNode | string): void;
}
