import { join } from 'node:path';
import { exportRecords } from '../../datastore/records/export-records.js';
import type { Store } from '../../datastore/store/store.js';
import type { UpgradeOptions } from '../../datastore/upgrade/carry-out.js';
import { writeSecretFile } from '../storage/secret-file.js';
import { keepScript, loadMigrations, type MigrationSource } from './load-migration.js';

/** What a start needs to upgrade a store: the migration, and a place for copies. */
export async function upgradeOptionsOf(
  source: MigrationSource | undefined,
  stateDir: string,
  store: Store,
): Promise<Omit<UpgradeOptions, 'log'>> {
  const migrations = await loadMigrations(source, stateDir);
  if (migrations.migration) keepScript(source, migrations.migration.id, stateDir);
  return {
    ...migrations,
    async keepCopy(datastore, occasion) {
      const file = join(stateDir, `${datastore}-${occasion}.json`);
      writeSecretFile(file, [...(await exportRecords(store, datastore)), '\n'].join(''));
      return file;
    },
  };
}
