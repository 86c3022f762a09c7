import type { StoredDatastore } from '../../datastore/records/record-key.js';
import { exportDatastore, importFile } from '../backup.js';
import { defaultStateDirectory } from '../state-directory.js';
import type { SchemaOptions } from './schema-options.js';

export interface ExportOptions {
  readonly stateDir?: string;
  readonly datastore: StoredDatastore;
}

export interface ImportOptions extends SchemaOptions {
  readonly stateDir?: string;
  readonly yang?: readonly string[];
}

export function exportCommand({ stateDir = defaultStateDirectory(), datastore }: ExportOptions) {
  return exportDatastore(stateDir, datastore, process.stdout);
}

export async function importCommand(file: string, options: ImportOptions): Promise<void> {
  const { stateDir = defaultStateDirectory(), path: searchPath } = options;
  const kept = await importFile(stateDir, file, { ...options, searchPath });
  for (const copy of kept) console.error(`What was stored before is kept in ${copy}.`);
}
