import { join } from 'node:path';
import { heapGuard } from '../../datastore/memory/heap-guard.js';
import { Packed } from '../../datastore/memory/packed.js';
import { exportRecords, inPieces } from '../../datastore/records/export-records.js';
import type { Store } from '../../datastore/store/store.js';
import type { UpgradeOptions } from '../../datastore/upgrade/carry-out.js';
import { keepFile } from './keep-file.js';
import { keepScript, loadMigrations, type MigrationSource } from './load-migration.js';

/** What a start needs to upgrade a store: the migration, and a place for copies. */
export async function upgradeOptionsOf(
  source: MigrationSource | undefined,
  stateDir: string,
  store: Store,
): Promise<Omit<UpgradeOptions, 'log'>> {
  const migrations = await loadMigrations(source, stateDir);
  if (migrations.migration) keepScript(source, migrations.migration.id, stateDir, store);
  return {
    ...migrations,
    async keepCopy(datastore, occasion) {
      const file = join(stateDir, `${datastore}-${occasion}.json`);
      const fragments = await exportRecords(store, datastore, heapGuard(`Copying ${datastore}`));
      const text = new Packed<string>();
      for (const piece of inPieces(fragments)) text.add(piece, piece.length);
      return keepFile(file, text, store) ? file : `${file}, once the disk takes it`;
    },
  };
}
