import type { StoreOptions } from '../../../datastore/etcd/settings.js';
import { openLmdbStore } from '../../../datastore/store/lmdb-store.js';
import { type DryRun, dryRun } from '../../../datastore/upgrade/dry-run.js';
import { SUBJECTS } from '../../../datastore/upgrade/note.js';
import { Validator } from '../../../yang/validation/validator.js';
import { openSharedStore } from '../../cluster/open-store.js';
import { loadAgentSchema } from '../../lifecycle/agent-schema.js';
import { createLog } from '../../monitoring/log.js';
import { defaultStateDirectory } from '../../storage/state-directory.js';
import { loadMigrations } from '../../upgrade/load-migration.js';
import { EXIT, UsageError } from '../exit-status.js';
import { print, terminalSafe } from '../output.js';
import type { SchemaOptions } from '../schema-options.js';

export interface UpgradeCommandOptions extends SchemaOptions, StoreOptions {
  readonly dryRun?: boolean;
  readonly stateDir?: string;
  readonly yang?: readonly string[];
  readonly migrate?: string;
  readonly distinctStartup?: boolean;
}

export async function upgrade(options: UpgradeCommandOptions): Promise<void> {
  if (!options.dryRun) {
    throw new UsageError(
      'Give --dry-run. The upgrade itself is made by "yangway serve", with the same options.',
    );
  }
  const { stateDir = defaultStateDirectory(), distinctStartup } = options;
  const migrations = await loadMigrations(options.migrate, stateDir);
  const schema = loadAgentSchema({ ...options, searchPath: options.path });
  const store =
    (await openSharedStore(options, { log: createLog() })) ??
    (await openLmdbStore(stateDir, { readOnly: true }));
  const storage = { store, schema, validator: new Validator(schema) };
  const result = await dryRun(storage, { ...migrations, distinctStartup }).finally(() =>
    store.close(),
  );
  await print(reportOf(result).map((line) => `${terminalSafe(line)}\n`));
  if (result.refusal) process.exitCode = EXIT.invalidInput;
}

function reportOf({ notes, refusal, commit }: DryRun): string[] {
  const sections = SUBJECTS.flatMap((subject) => {
    const lines = notes
      .filter(({ about }) => about === subject)
      .map(({ level, text }) => `  ${level === 'warn' ? '!' : '-'} ${text}`);
    const quiet = refusal ? [] : [`${subject}: nothing to report`];
    return lines.length > 0 ? [`${subject}:`, ...lines] : quiet;
  });
  const verdict = refusal
    ? ['The agent would not start.', ...refusal.message.split('\n')]
    : commit
      ? [`The agent would start, and make commit ${commit.id}: ${commit.comment}.`]
      : ['The agent would start. The stored configuration fits as it is.'];
  return [...sections, ...(sections.length > 0 ? [''] : []), ...verdict];
}
