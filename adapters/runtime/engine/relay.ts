import type { StartEngine } from './engine.js';
import { Worker } from './worker.js';

/** An engine that leaves all to a worker, so that nothing of it can hold up BFD or VRRP. */
export const relayTo =
  (name: string): StartEngine =>
  (context) => {
    const worker = new Worker(name, context.log, (event) => context.emit(event));
    return {
      set: (key, item) => worker.set(key, item),
      delete: (key) => worker.set(key, undefined),
      calls: worker.calls,
      stop: () => worker.stop(),
    };
  };
