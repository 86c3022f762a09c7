// LMDB ends the process with a signal if it cannot set up its files, so they are made ready first.
import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { giveToOwnerOf } from './give-to-owner.js';
import { type Database, openDatabase } from './lmdb-records.js';

/** LMDB's table of 126 readers. */
const LOCK_BYTES = 8272;
/** Enough for the first pages of a database. */
const NEW_DATABASE_BYTES = 65_536;

/** Throws the system's error where LMDB would fail. */
export function openSafely(file: string, { readOnly = false } = {}): Database {
  prepareLockFile(file);
  if (!readOnly) fs.accessSync(file, fs.constants.R_OK | fs.constants.W_OK);
  return openDatabase(file, { readOnly });
}

export function prepareLockFile(database: string): void {
  const file = `${database}-lock`;
  const stats = fs.statSync(file, { throwIfNoEntry: false });
  // The file is mapped into memory, where a page with no room on the disk is a SIGBUS.
  const isUnused =
    !stats?.isFile() ||
    stats.size < LOCK_BYTES ||
    (stats.blocks === 0 && !fs.readFileSync(file).some(Boolean));
  if (isUnused) fill(file, LOCK_BYTES);
  fs.accessSync(file, fs.constants.R_OK | fs.constants.W_OK);
}

/** Leaves an empty file, which LMDB turns into a database, if there is room for one. */
export function prepareNewDatabase(file: string): void {
  fs.rmSync(file, { force: true });
  try {
    fill(file, NEW_DATABASE_BYTES);
    fs.truncateSync(file);
  } catch (error) {
    fs.rmSync(file, { force: true });
    throw error;
  }
}

function fill(file: string, bytes: number): void {
  const handle = fs.openSync(file, fs.constants.O_WRONLY | fs.constants.O_CREAT, 0o600);
  try {
    giveToOwnerOf(dirname(file), handle);
    fs.writeFileSync(handle, Buffer.alloc(bytes));
  } catch (error) {
    throw Object.assign(error as Error, { path: file });
  } finally {
    fs.closeSync(handle);
  }
}
