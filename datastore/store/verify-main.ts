// Reads a whole store and prints what is wrong with it. It runs as a process of its own, since
// LMDB trusts its file: a damaged page can end the reader with a signal.
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { messageOf } from '../../yang/error.js';
import { codeOf } from './disk-fault.js';
import { isByteLocked } from './libc.js';
import { openSafely } from './lmdb-setup.js';
import { type Database, isIntact, openDatabase, recordOf } from './lmdb-records.js';
import type { Finding } from './verify.js';

const RECORDS_A_LINE = 1000;

async function print(finding: Finding): Promise<void> {
  if (!process.stdout.write(`${JSON.stringify(finding)}\n`)) await once(process.stdout, 'drain');
}

function open(file: string): Database {
  try {
    return openSafely(file, { readOnly: true });
  } catch (error) {
    // In these two cases LMDB does without its lock file.
    if (['EROFS', 'EACCES'].includes(codeOf(error) ?? '')) {
      return openDatabase(file, { readOnly: true });
    }
    return openWithLockElsewhere(file);
  }
}

/** LMDB keeps its lock file beside the name that it is given. With none here, nobody is writing. */
function openWithLockElsewhere(file: string): Database {
  const folder = mkdtempSync(join(existsSync('/dev/shm') ? '/dev/shm' : tmpdir(), 'yangway-'));
  try {
    symlinkSync(resolve(file), join(folder, 'store'));
    return openSafely(join(folder, 'store'), { readOnly: true });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function verify(database: Database, copies: boolean): [string, string][] {
  // Both calls read one snapshot: LMDB renews it only between turns of the event loop.
  const { entryCount } = database.getStats() as { entryCount: number };
  const records = [];
  let found = 0;
  for (const { key, value } of database.getRange()) {
    if (!isIntact(key, value)) throw new Error(`the record ${JSON.stringify(key)} has changed`);
    if (++found > entryCount) break;
    if (copies) records.push(recordOf(key, value));
  }
  if (found !== entryCount) throw new Error(`it lists ${entryCount} records and holds ${found}`);
  return records;
}

async function main(file: string, mode: string): Promise<void> {
  const isTaken = (pid: number) => isByteLocked(`${file}-lock`, pid);
  if (isTaken(process.pid)) return print({ pidTaken: true });
  // LMDB would not let the parent read if a process in another container has its id.
  const copies = mode === 'copy' || isTaken(process.ppid);
  const records = verify(open(file), copies);
  for (let at = 0; at < records.length; at += RECORDS_A_LINE) {
    await print({ records: records.slice(at, at + RECORDS_A_LINE) });
  }
}

await main(process.argv[2] ?? '', process.argv[3] ?? '').catch((error: unknown) => {
  const isOfSystem = error instanceof Error && 'syscall' in error;
  return print(isOfSystem ? { obstacle: messageOf(error) } : { damage: messageOf(error) });
});
