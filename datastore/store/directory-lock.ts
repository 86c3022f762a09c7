import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { SetupError } from '../setup-error.js';
import { openDatabase } from './lmdb-records.js';

const heldHere = new Set<string>();

/**
 * Claims a directory for this process, and returns what releases it. Node has no file locks, but
 * LMDB takes one for each reader of a database, and the kernel drops it however the process ends.
 */
export async function lockDirectory(directory: string): Promise<() => Promise<void>> {
  const path = join(realpathSync(directory), 'owner.mdb');
  if (heldHere.has(path)) throw inUse(directory, process.pid);
  const database = openDatabase(path);
  const reader = database.useReadTransaction();
  heldHere.add(path);
  const release = async () => {
    reader.done();
    await database.close();
    heldHere.delete(path);
  };

  database.readerCheck();
  const readers = database.readerList().matchAll(/^\s*(\d+)\s/gm);
  const other = [...readers].map(([, pid]) => Number(pid)).find((pid) => pid !== process.pid);
  if (other === undefined) return release;
  await release();
  throw inUse(directory, other);
}

const inUse = (directory: string, pid: number) =>
  new SetupError(
    `Another yangway (process ${pid}) is using ${directory}: stop it, or choose another --state-dir.`,
  );
