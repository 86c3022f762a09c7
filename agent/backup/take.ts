import { closeSync, existsSync, openSync, readSync, realpathSync, statSync } from 'node:fs';
import { extname } from 'node:path';
import type { StoreOptions } from '../../datastore/etcd/settings.js';
import type { Snapshot } from '../../datastore/records/snapshot.js';
import { SetupError } from '../../datastore/setup-error.js';
import { functionsNeeded, outOfReach } from '../../datastore/upgrade/migration-notes.js';
import {
  copyNameOf,
  type MigrationRecord,
  migrationsRun,
} from '../../datastore/upgrade/migration.js';
import { writeSecretFile } from '../../datastore/store/secret-file.js';
import { type Backup, MAGIC } from './format.js';
import { readConfirmed } from './open-store.js';
import { readStateFiles } from './state-files.js';

/** The agent may be running. The files are read last, since a migration's is made before its commit. */
export async function takeBackup(stateDir: string, options: StoreOptions) {
  const { snapshot, confirmed, term } = await readConfirmed(stateDir, options);
  const files = readStateFiles(stateDir);
  const backup: Backup = { time: Date.now(), term, records: snapshot.records, files };
  return { backup, confirmed, lacking: await functionsLackingIn(snapshot, files) };
}

/** A sentence for each script that a rollback would need after a restore, and not find. */
async function functionsLackingIn(snapshot: Snapshot, files: Backup['files']) {
  const isKept = ({ id, name }: MigrationRecord) =>
    extname(name) === '' || [...files.keys()].some((file) => file.startsWith(copyNameOf(id, '.')));
  return functionsNeeded(snapshot.commits, await migrationsRun(snapshot))
    .filter((record) => !isKept(record))
    .map(outOfReach);
}

/** It takes the place of an earlier backup, and of no other file. */
export function writeBackupFile(file: string, bytes: Buffer, stateDir: string): void {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (stats && !stats.isFile()) {
    const kind = stats.isDirectory() ? 'a folder' : 'not a plain file';
    throw new SetupError(`${file} is ${kind}. Name a file, or - for standard output.`);
  }
  if (stats && !beginsLikeBackup(file)) {
    throw new SetupError(`${file} is there already, and is not a backup. Choose another name.`);
  }
  const path = stats ? realpathSync(file) : file;
  writeSecretFile(path, bytes, existsSync(stateDir) ? stateDir : '/');
}

function beginsLikeBackup(file: string): boolean {
  const start = Buffer.alloc(MAGIC.length);
  const handle = openSync(file, 'r');
  try {
    return MAGIC.startsWith(start.toString('latin1', 0, readSync(handle, start)));
  } finally {
    closeSync(handle);
  }
}
