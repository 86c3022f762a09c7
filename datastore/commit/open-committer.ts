import { History, type Retention } from '../history/history.js';
import type { Storage } from '../records/open-tree.js';
import { carryOut, type UpgradeOptions } from '../upgrade/carry-out.js';
import { planOpening } from '../upgrade/plan.js';
import { Committer } from './committer.js';

export interface CommitterOptions extends UpgradeOptions {
  readonly retention: Retention;
  readonly distinctStartup: boolean;
}

/** Reads running, startup and the history, and upgrades them if the modules have changed. */
export async function openCommitter(storage: Storage, options: CommitterOptions) {
  const { store, schema } = storage;
  const history = await History.open(store, schema, options.retention, options.functionOf);
  const plan = await planOpening(storage, history, { ...options, mayBoot: true });
  const { running, startup } = await carryOut(storage, history, plan, options);
  return new Committer(storage, history, options.log, running, startup);
}

/** For a store that holds the same records as that of `original`: nothing is read or validated again. */
export async function forkCommitter(original: Committer, options: Storage & CommitterOptions) {
  const { running: root, valid, startup } = original;
  const history = await History.open(options.store, options.schema, options.retention);
  return new Committer(options, history, options.log, { root, valid }, startup);
}
