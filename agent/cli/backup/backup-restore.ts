import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import type { StoreOptions } from '../../../datastore/etcd/settings.js';
import { SUMMARIES } from '../../../datastore/history/kept-commit.js';
import { readBytes } from '../../../yang/files/read-text.js';
import { type Backup, decodeBackup, encodeBackup } from '../../backup/format.js';
import { restore } from '../../backup/restore.js';
import { takeBackup, writeBackupFile } from '../../backup/take.js';
import { defaultStateDirectory } from '../../storage/state-directory.js';
import { UsageError } from '../exit-status.js';
import { terminalSafe } from '../output.js';
import { warnOfPending } from './pending.js';

export interface BackupOptions extends StoreOptions {
  readonly stateDir?: string;
}

export async function backupCommand(file: string, options: BackupOptions): Promise<void> {
  const { stateDir = defaultStateDirectory() } = options;
  if (file === '-' && process.stdout.isTTY) {
    throw new UsageError('A backup is not for a terminal. Name a file, or redirect the output.');
  }
  const { backup, confirmed, lacking } = await takeBackup(stateDir, options);
  if (file === '-') await pipeline([encodeBackup(backup)], process.stdout);
  else writeBackupFile(file, encodeBackup(backup), stateDir);
  warnOfPending(confirmed);
  if (!backup.files.has('users.json')) {
    console.error(`warning: There are no users in ${stateDir}. Is --state-dir the agent's?`);
  }
  for (const lack of lacking) console.error(`warning: ${terminalSafe(lack)}`);
  console.error(`Saved ${contentOf(backup)}.`);
}

export async function restoreCommand(file: string, options: BackupOptions): Promise<void> {
  const { stateDir = defaultStateDirectory() } = options;
  const backup =
    file === '-'
      ? decodeBackup(await buffer(process.stdin), 'The input')
      : decodeBackup(readBytes(file), file);
  const kept = await restore(stateDir, backup, options);
  console.error(`Restored ${contentOf(backup)}, from ${new Date(backup.time).toISOString()}.`);
  if (kept) console.error(`What was stored before is kept in ${kept}.`);
  if (backup.term > 0 && options.store === undefined) {
    console.error(
      'warning: The backup is from a cluster, and an agent without --store has the term 0. ' +
        'Machines that have seen a higher term, such as BNG user planes, will refuse it.',
    );
  }
}

function contentOf({ records, files }: Backup): string {
  const commits = [...records.keys()].filter((key) => key.startsWith(SUMMARIES)).length;
  const history = `the configuration with ${commits} commit${commits === 1 ? '' : 's'}`;
  return [history, ...files.keys()].join(', ');
}
