import { readFileSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { SetupError } from '../setup-error.js';
import { diskFaultOf } from './disk-fault.js';
import { lockExclusively } from './libc.js';
import { openSafely, PidTakenError, prepareNewDatabase } from './lmdb-setup.js';

const LMDB_MAGIC = Buffer.from(Uint32Array.of(0xbeefc0de).buffer);
const SMALLEST_DATABASE = 8192;

const heldHere = new Set<string>();

/** Claims a directory for this process, and returns what releases it. So does the process's end. */
export async function lockDirectory(directory: string): Promise<() => Promise<void>> {
  const path = join(realpathSync(directory), 'owner.mdb');
  if (heldHere.has(path)) throw inUse(directory, `process ${process.pid}`);
  const unlock = lockExclusively(directory);
  let registration: ReturnType<typeof register> | undefined;
  heldHere.add(path);
  const release = async () => {
    await registration?.end();
    unlock?.();
    heldHere.delete(path);
  };

  try {
    if (unlock && !isDatabase(path)) prepareNewDatabase(path);
    if (unlock ?? isDatabase(path)) registration = register(path);
  } catch (error) {
    // Where nothing can be written, the lock on the directory has to do.
    if (diskFaultOf(error) === undefined) {
      await release();
      if (!(error instanceof PidTakenError)) throw error;
      throw inUse(directory, `process ${process.pid} of another container`);
    }
  }
  const other = registration?.other;
  if (unlock && other === undefined) return release;
  await release();
  throw inUse(directory, other === undefined ? 'in another process' : `process ${other}`);
}

/**
 * Each owner is also a reader of an empty database, whose readers LMDB lists. That names the other
 * process, and is the only lock on other systems than Linux, and for the first release.
 */
function register(path: string) {
  const database = openSafely(path);
  const reader = database.useReadTransaction();
  database.readerCheck();
  const readers = database.readerList().matchAll(/^\s*(\d+)\s/gm);
  return {
    other: [...readers].map(([, pid]) => Number(pid)).find((pid) => pid !== process.pid),
    end() {
      reader.done();
      return database.close();
    },
  };
}

/** It holds no data, so one that is damaged is simply made again. */
function isDatabase(path: string): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile() || stats.size < SMALLEST_DATABASE) return false;
  return readFileSync(path).subarray(0, 32).includes(LMDB_MAGIC);
}

const inUse = (directory: string, who: string) =>
  new SetupError(
    `Another yangway (${who}) is using ${directory}: stop it, or choose another --state-dir.`,
  );
