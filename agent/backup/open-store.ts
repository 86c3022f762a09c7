// How the commands that work beside an agent, or in its place, open its store.
import { hostname } from 'node:os';
import type { StoreOptions } from '../../datastore/etcd/settings.js';
import { Snapshot } from '../../datastore/records/snapshot.js';
import { SetupError } from '../../datastore/setup-error.js';
import { openLmdbStore } from '../../datastore/store/lmdb-store.js';
import { describeLeader, type SharedStore } from '../../datastore/store/shared-store.js';
import { openSharedStore } from '../cluster/open-store.js';
import { createLog } from '../monitoring/log.js';
import { DEFAULT_LIMITS } from '../serving/limits.js';
import { refuseHalfRestored } from '../storage/state-directory.js';

/** The confirmed state. `confirmed` is the commit that it ends with, if a later one is pending. */
export async function readConfirmed(stateDir: string, options: StoreOptions) {
  const shared = await openSharedStore(options, { log: createLog() });
  const store = shared ?? (await openLmdbStore(stateDir, { readOnly: true }));
  const snapshot = await Snapshot.of(store).finally(() => store.close());
  refuseHalfRestored(stateDir);
  return { snapshot, confirmed: snapshot.dropUnconfirmed(), term: shared?.term ?? 0 };
}

/** A command leads for as long as it takes, so it is fenced as an agent is. */
export async function leadSharedStore(
  command: string,
  options: StoreOptions,
  leastTerm?: number,
): Promise<SharedStore | undefined> {
  const leaseSeconds = DEFAULT_LIMITS['lease-seconds'];
  const store = await openSharedStore(options, { log: createLog(), leaseSeconds });
  if (!store) return undefined;
  try {
    const name = `yangway ${command} on ${hostname()}`;
    if (await store.campaign({ name }, leastTerm)) return store;
    await store.catchUp(() => undefined);
    const leader = store.leader ? ` The leader is ${describeLeader(store.leader)}.` : '';
    throw new SetupError(`Agents are using ${store.url}: stop them all first.${leader}`);
  } catch (error) {
    await store.close();
    throw error;
  }
}
