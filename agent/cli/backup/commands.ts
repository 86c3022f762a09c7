import { type Command, Option } from 'commander';
import { STATE_DIRECTORY_HELP } from '../../storage/state-directory.js';
import { withModuleOptions } from '../agent/commands.js';
import { withExamples } from '../arguments.js';
import { withStoreOptions } from '../store-options.js';
import type { BackupOptions } from './backup-restore.js';
import type { ExportOptions, ImportOptions } from './export-import.js';

export function addBackupCommands(program: Command): void {
  const backup = withStoreOptions(program.command('backup'))
    .description('save the configuration, history, users and keys; the agent may be running')
    .argument('<file>', 'the file to write, or - for standard output')
    .option('--state-dir <dir>', STATE_DIRECTORY_HELP)
    .action(async (file: string, options: BackupOptions) =>
      (await import('./backup-restore.js')).backupCommand(file, options),
    );
  withExamples(backup, 'yangway backup router.backup');

  const restore = withStoreOptions(program.command('restore'))
    .description('put back what "backup" saved; the agent must be stopped')
    .argument('<file>', 'the backup, or - for standard input')
    .option('--state-dir <dir>', STATE_DIRECTORY_HELP)
    .action(async (file: string, options: BackupOptions) =>
      (await import('./backup-restore.js')).restoreCommand(file, options),
    );
  withExamples(
    restore,
    'yangway restore router.backup',
    'yangway restore --store etcd://etcd1,etcd2,etcd3 router.backup',
  );

  const exportCommand = withStoreOptions(withModuleOptions(program.command('export')))
    .description('print the confirmed configuration as JSON or YAML; the agent may be running')
    .addOption(
      new Option('--datastore <name>', 'which one')
        .choices(['running', 'startup'])
        .default('running'),
    )
    .addOption(
      new Option('--format <format>', 'what to print').choices(['json', 'yaml']).default('json'),
    )
    .option('--no-secrets', 'leave out passwords, keys and what is marked default-deny-all')
    .action(async (options: ExportOptions) =>
      (await import('./export-import.js')).exportCommand(options),
    );
  withExamples(
    exportCommand,
    'yangway export > config.json',
    'yangway export --no-secrets --yang my.yang',
  );

  const importCommand = withStoreOptions(withModuleOptions(program.command('import')))
    .description('replace the stored configuration; the agent must be stopped')
    .argument('<file>', 'a whole configuration in JSON, YAML or XML, or - for standard input')
    .action(async (file: string, options: ImportOptions) =>
      (await import('./export-import.js')).importCommand(file, options),
    );
  withExamples(
    importCommand,
    'yangway import config.json',
    'yangway import --yang my.yang config.json',
  );
}
