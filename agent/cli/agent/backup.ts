import type { StoreOptions } from '../../../datastore/etcd/settings.js';
import type { StoredDatastore } from '../../../datastore/records/record-key.js';
import { exportDatastore, importFile } from '../../storage/backup.js';
import { defaultStateDirectory } from '../../storage/state-directory.js';
import { terminalSafe } from '../output.js';
import type { SchemaOptions } from '../schema-options.js';

export interface ExportOptions extends StoreOptions {
  readonly stateDir?: string;
  readonly datastore: StoredDatastore;
}

export interface ImportOptions extends SchemaOptions, StoreOptions {
  readonly stateDir?: string;
  readonly yang?: readonly string[];
}

export function exportCommand({
  stateDir = defaultStateDirectory(),
  datastore,
  ...options
}: ExportOptions) {
  return exportDatastore(stateDir, datastore, process.stdout, options);
}

export async function importCommand(file: string, options: ImportOptions): Promise<void> {
  const { stateDir = defaultStateDirectory(), path: searchPath } = options;
  const { kept, warnings } = await importFile(stateDir, file, { ...options, searchPath });
  for (const warning of warnings) console.error(`warning: ${terminalSafe(warning)}`);
  for (const copy of kept) console.error(`What was stored before is kept in ${copy}.`);
}
