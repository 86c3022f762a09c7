import { existsSync, lstatSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { StoreOptions } from '../../datastore/etcd/settings.js';
import { concat } from '../../datastore/records/open-tree.js';
import { Snapshot } from '../../datastore/records/snapshot.js';
import { SetupError } from '../../datastore/setup-error.js';
import { lockDirectory } from '../../datastore/store/directory-lock.js';
import { openLmdbStore } from '../../datastore/store/lmdb-store.js';
import type { RecordWrite, Store } from '../../datastore/store/store.js';
import { syncDirectory } from '../../datastore/store/sync-directory.js';
import { messageOf } from '../../yang/error.js';
import { lockAgainst } from '../storage/member-lock.js';
import { writeSecretFile } from '../../datastore/store/secret-file.js';
import { prepareStateDirectory, RESTORE_MARK } from '../storage/state-directory.js';
import { type Backup, encodeBackup } from './format.js';
import { leadSharedStore } from './open-store.js';
import { readStateFiles } from './state-files.js';

/**
 * Other machines refuse a term below one that they have seen, and the cluster that the backup is
 * from may have held elections since: this is more than one a minute for a year.
 */
const TERMS_SKIPPED = 1_000_000;

/** Makes the store and the directory hold the backup. Returns the file that keeps what they held. */
export async function restore(stateDir: string, backup: Backup, options: StoreOptions) {
  prepareStateDirectory(stateDir, { toRestore: true });
  const release = lockAgainst('agent', stateDir);
  let unlock: (() => Promise<void>) | undefined;
  let store: Store | undefined;
  let kept: string | undefined;
  try {
    if (options.store !== undefined) unlock = await lockDirectory(stateDir);
    const shared = await leadSharedStore(
      'restore',
      options,
      backup.term && backup.term + TERMS_SKIPPED,
    );
    store = shared ?? (await openLmdbStore(stateDir));
    const { records } = await Snapshot.of(store);
    const files = readStateFiles(stateDir);
    kept = keep(stateDir, { time: Date.now(), term: shared?.term ?? 0, records, files });
    const removals = [...records.keys()]
      .filter((key) => !backup.records.has(key))
      .map((key): RecordWrite => [key, undefined]);
    const changes = [...backup.records].filter(([key, value]) => records.get(key) !== value);
    await replace(stateDir, backup.files, store, concat<RecordWrite>(removals, changes));
    return kept;
  } catch (error) {
    // The copy would only take up room, unless a write to etcd was made and its answer was lost.
    const isUnchanged = options.store === undefined && !existsSync(join(stateDir, RESTORE_MARK));
    if (kept && isUnchanged) rmSync(kept);
    throw error;
  } finally {
    await store?.close();
    await unlock?.();
    release();
  }
}

function keep(stateDir: string, present: Backup): string | undefined {
  if (present.records.size + present.files.size === 0) return undefined;
  let number = 1;
  const file = () => join(stateDir, `before-restore-${number}.backup`);
  while (existsSync(file())) number++;
  writeSecretFile(file(), encodeBackup(present));
  return file();
}

/**
 * Whatever needs room comes before the store's transaction, and only renames follow it. No agent
 * starts while the mark is there, so a crash in between cannot bring up a mixture.
 */
async function replace(
  stateDir: string,
  files: Backup['files'],
  store: Store,
  writes: Iterable<RecordWrite>,
): Promise<void> {
  const mark = join(stateDir, RESTORE_MARK);
  const draftOf = (name: string) => join(stateDir, `${name}.restoring`);
  const wasMarked = existsSync(mark);
  try {
    for (const [name, content] of files) writeSecretFile(draftOf(name), content);
    writeSecretFile(mark, '');
    await store.write(writes);
  } catch (cause) {
    for (const name of files.keys()) removeDraft(draftOf(name));
    if (!wasMarked) rmSync(mark, { force: true });
    const reason = messageOf(cause).replace(/\.$/, '');
    throw new SetupError(`The backup could not be restored: ${reason}.`, { cause });
  }
  // It would name the password of a user who is gone.
  if (files.has('users.json')) rmSync(join(stateDir, 'admin-password'), { force: true });
  for (const name of files.keys()) renameSync(draftOf(name), join(stateDir, name));
  syncDirectory(stateDir);
  rmSync(mark);
  syncDirectory(stateDir);
}

function removeDraft(draft: string): void {
  if (lstatSync(draft, { throwIfNoEntry: false })?.isFile()) rmSync(draft);
}
