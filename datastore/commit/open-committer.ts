import { Branch } from '../../yang/data/tree.js';
import { Committer } from './committer.js';
import { History, type Retention } from '../history/history.js';
import type { Log } from '../log.js';
import { concat, openTree, rewriteOf, type Storage } from '../records/open-tree.js';
import type { Store } from '../store/store.js';

/** There while startup has been distinct without a break, so that its records are its content. */
export const DISTINCT_STARTUP_KEY = 'distinct-startup';

export interface CommitterOptions {
  readonly log: Log;
  readonly retention: Retention;
  readonly distinctStartup: boolean;
}

/** Reads running, startup and the history from the store. */
export async function openCommitter(storage: Storage, options: CommitterOptions) {
  const { store, schema } = storage;
  const running = await openTree(storage, 'running');
  const history = await History.open(store, schema, options.retention);
  const startup = await openStartup(storage, running.root, options.distinctStartup);
  return new Committer(storage, history, options.log, running, startup);
}

/** A startup that was not distinct was the same as running, so that is what it begins as. */
async function openStartup(storage: Storage, running: Branch, distinct: boolean) {
  const { store } = storage;
  const wasDistinct = (await store.get(DISTINCT_STARTUP_KEY)) !== undefined;
  if (distinct === wasDistinct) {
    return distinct ? (await openTree(storage, 'startup')).root : undefined;
  }
  await resetStartup(store, running, distinct);
  return distinct ? running : undefined;
}

/** Gives startup the records of running, or takes its own away. */
export async function resetStartup(store: Store, running: Branch, distinct: boolean) {
  const records = await rewriteOf(
    store,
    'startup',
    distinct ? running : new Branch(running.schema),
  );
  await store.write(concat(records, [[DISTINCT_STARTUP_KEY, distinct ? 'true' : undefined]]));
}
