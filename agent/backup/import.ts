import { join } from 'node:path';
import { importTree } from '../../datastore/commit/import.js';
import type { StoreOptions } from '../../datastore/etcd/settings.js';
import { exportRecords } from '../../datastore/records/export-records.js';
import type { StoredDatastore } from '../../datastore/records/record-key.js';
import { openLmdbStore } from '../../datastore/store/lmdb-store.js';
import { idleRules } from '../../datastore/upgrade/idle-rules.js';
import { Validator } from '../../yang/validation/validator.js';
import { loadAgentSchema } from '../lifecycle/agent-schema.js';
import { createLog } from '../monitoring/log.js';
import type { ModuleOptions } from '../options.js';
import { readConfigurationFile } from '../storage/configuration-file.js';
import { writeSecretFile } from '../../datastore/store/secret-file.js';
import { prepareStateDirectory } from '../storage/state-directory.js';
import { leadSharedStore } from './open-store.js';

/** Replaces the stored configuration. `kept` are the files that keep what the history cannot. */
export async function importFile(
  stateDir: string,
  file: string,
  options: ModuleOptions & StoreOptions,
) {
  const schema = loadAgentSchema(options);
  const validator = new Validator(schema);
  const root = readConfigurationFile(validator, file, { isStored: true });
  prepareStateDirectory(stateDir);
  const store = (await leadSharedStore('import', options)) ?? (await openLmdbStore(stateDir));
  const kept: string[] = [];
  const preserve = async (datastore: StoredDatastore) => {
    const copy = join(stateDir, `${datastore}-before-import-${Date.now()}.json`);
    writeSecretFile(copy, [...(await exportRecords(store, datastore)), '\n'].join(''));
    kept.push(copy);
  };
  // The agent applies its own retention at its next commit.
  const retention = { commits: Infinity, bytes: Infinity };
  try {
    await importTree({ store, schema, validator }, root, { log: createLog(), retention, preserve });
    return { kept, warnings: idleRules(schema, root) };
  } finally {
    await store.close();
  }
}
