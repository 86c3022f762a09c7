import { closeSync, openSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { SetupError } from '../setup-error.js';
import { diskFaultOf } from './disk-fault.js';
import { openSafely, prepareNewDatabase } from './lmdb-setup.js';
import { probeLocks } from './probe-locks.js';

const LMDB_MAGIC = Buffer.from(Uint32Array.of(0xbeefc0de).buffer);
const SMALLEST_DATABASE = 8192;

const heldHere = new Set<string>();

/** Claims a directory for this process, and returns what releases it. So does the process's end. */
export async function lockDirectory(directory: string): Promise<() => Promise<void>> {
  const path = join(realpathSync(directory), 'owner.mdb');
  if (heldHere.has(path)) throw inUse(directory, `process ${process.pid}`);
  const handle = process.platform === 'linux' ? openSync(directory, 'r') : undefined;
  let registration: ReturnType<typeof register> | undefined;
  heldHere.add(path);
  const release = async () => {
    await registration?.end();
    if (handle !== undefined && heldHere.has(path)) closeSync(handle);
    heldHere.delete(path);
  };

  try {
    const { isDirectoryTaken = false, isPidTaken } = probeLocks(path, handle);
    if (isPidTaken) throw inUse(directory, `process ${process.pid} of another container`);
    registration = registerIfPossible(path, { mayCreate: !isDirectoryTaken });
    if (registration?.other !== undefined) throw inUse(directory, `process ${registration.other}`);
    if (isDirectoryTaken) throw inUse(directory, 'in another process');
    return release;
  } catch (error) {
    await release();
    throw error;
  }
}

/** Where nothing can be written, the lock on the directory has to do. */
function registerIfPossible(path: string, { mayCreate }: { mayCreate: boolean }) {
  try {
    if (isDatabase(path)) return register(path);
    if (!mayCreate) return undefined;
    prepareNewDatabase(path);
    return register(path);
  } catch (error) {
    if (diskFaultOf(error) === undefined) throw error;
    return undefined;
  }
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
  // Each of the first two pages has it.
  const bytes = readFileSync(path);
  return bytes.subarray(0, 32).includes(LMDB_MAGIC) && bytes.includes(LMDB_MAGIC, 32);
}

const inUse = (directory: string, who: string) =>
  new SetupError(
    `Another yangway (${who}) is using ${directory}: stop it, or choose another --state-dir.`,
  );
