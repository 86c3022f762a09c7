import type { StoreOptions } from '../../../datastore/etcd/settings.js';
import type { StoredDatastore } from '../../../datastore/records/record-key.js';
import { exportDatastore } from '../../backup/export.js';
import { importFile } from '../../backup/import.js';
import { loadAgentSchema } from '../../lifecycle/agent-schema.js';
import { defaultStateDirectory } from '../../storage/state-directory.js';
import { terminalSafe } from '../output.js';
import type { SchemaOptions } from '../schema-options.js';
import { warnOfPending } from './pending.js';

export interface ImportOptions extends SchemaOptions, StoreOptions {
  readonly stateDir?: string;
  readonly yang?: readonly string[];
}

export interface ExportOptions extends ImportOptions {
  readonly datastore: StoredDatastore;
  /** False for `--no-secrets`. */
  readonly secrets: boolean;
}

export async function exportCommand(options: ExportOptions): Promise<void> {
  const { stateDir = defaultStateDirectory(), path: searchPath } = options;
  const secretsOf = options.secrets ? undefined : loadAgentSchema({ ...options, searchPath });
  const settings = { ...options, secretsOf };
  const { confirmed, leftOut, isSetAside } = await exportDatastore(
    stateDir,
    process.stdout,
    settings,
  );
  warnOfPending(confirmed);
  if (isSetAside) {
    console.error(
      'warning: This is running, since the last start was without --distinct-startup. It set ' +
        'aside a saved startup that differs, which a start with that flag would load. Its copy ' +
        'is startup-set-aside-TIME.json in the state directory.',
    );
  }
  if (!leftOut) return;
  console.error(leftOut.size > 0 ? 'Left out:' : 'Nothing was left out: no secret was found.');
  for (const [path, count] of leftOut) console.error(`  ${path} (${count})`);
}

export async function importCommand(file: string, options: ImportOptions): Promise<void> {
  const { stateDir = defaultStateDirectory(), path: searchPath } = options;
  const { kept, warnings } = await importFile(stateDir, file, { ...options, searchPath });
  for (const warning of warnings) console.error(`warning: ${terminalSafe(warning)}`);
  for (const copy of kept) console.error(`What was stored before is kept in ${copy}.`);
}
