// The public API `yangway/adapter`. The built-in adapters use nothing more.
export type { Log } from '../datastore/log.js';
export type { Metric, Sample } from '../datastore/metrics/metrics.js';
export type { ListByKey, ListByPosition } from '../datastore/read/lazy-lists.js';
export { entryByEntry } from './runtime/contract/entry-by-entry.js';
export { defineAdapter } from './runtime/contract/adapter.js';
export { defineHandlers } from './runtime/contract/define-handlers.js';
export type {
  Adapter,
  AdapterContext,
  Handlers,
  Memo,
  OperationRequest,
  StateRequest,
} from './runtime/contract/adapter.js';
export type { Change, Changes, Configuration, Configured } from './runtime/contract/changes.js';
export type { Keys, ModelShape } from './runtime/contract/model.js';
