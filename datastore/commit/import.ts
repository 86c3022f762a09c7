import { Branch } from '../../yang/data/tree.js';
import { History } from '../history/history.js';
import { type CommitterOptions, openCommitter } from './open-committer.js';
import { MisfitError } from '../records/misfit-error.js';
import { concat, rewriteOf, type Storage } from '../records/open-tree.js';
import type { StoredDatastore } from '../records/record-key.js';
import { SYSTEM } from '../session.js';
import { DISTINCT_STARTUP_KEY, ROLLBACK_KEY } from '../store/markers.js';
import { moduleRecordOf, moduleRecordWrite } from '../upgrade/module-record.js';
import { readRecords } from '../upgrade/stored-tree.js';

export interface ImportOptions extends Omit<CommitterOptions, 'distinctStartup'> {
  /** Called, before anything is written, for what the history will not be able to bring back. */
  readonly preserve: (datastore: StoredDatastore) => Promise<void>;
}

const comment = 'Imported';

/** Makes a valid configuration the running one, and the saved one, of a store that is not served. */
export async function importTree(storage: Storage, root: Branch, options: ImportOptions) {
  const { store, schema, validator } = storage;
  validator.validateChange(undefined, root);
  const distinctStartup = (await store.get(DISTINCT_STARTUP_KEY)) !== undefined;
  if (distinctStartup) await options.preserve('startup');
  const records = [[ROLLBACK_KEY, undefined] as const];
  try {
    const committer = await openCommitter(storage, { ...options, distinctStartup });
    await committer.commit(SYSTEM, { running: root, startup: root, comment, records });
    return;
  } catch (error) {
    if (!(error instanceof MisfitError)) throw error;
  }

  // What is stored cannot be read, so there is no diff: the history keeps all of it.
  await options.preserve('running');
  const history = await History.open(store, schema, options.retention);
  const replaced = { records: await readRecords(store, 'running') };
  const { writes } = history.record(history.nextCommit(SYSTEM, comment), replaced);
  const startup = distinctStartup ? root : new Branch(schema.root);
  await store.write(
    concat(
      await rewriteOf(store, 'running', root),
      await rewriteOf(store, 'startup', startup),
      writes,
      records,
      [moduleRecordWrite(moduleRecordOf(schema))],
    ),
  );
}
