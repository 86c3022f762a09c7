// How a record lies in LMDB, which limits the length of keys and has no checksums.
import { createHash } from 'node:crypto';
import { crc32 } from 'node:zlib';
import type { RootDatabase } from 'lmdb';
import { loadLmdb } from './load-lmdb.js';

export type Database = RootDatabase<string, string>;

const LONGEST_PLAIN_KEY = 1000;
const CHECKSUM_DIGITS = 8;

export function openDatabase(path: string, { readOnly = false } = {}): Database {
  // With overlapping syncs a commit returns before it is on disk.
  const options = { overlappingSync: false, permissionsMode: 0o600, noSubdir: true };
  return loadLmdb().open({ path, encoding: 'string', readOnly, ...options });
}

export function storedKey(key: string): string {
  if (key.length <= LONGEST_PLAIN_KEY) return key;
  return key.slice(0, LONGEST_PLAIN_KEY) + createHash('sha256').update(key).digest('hex');
}

/** The checksum, then the whole key if it was shortened, then the value. */
export function storedValue(key: string, value: string): string {
  const body = key.length <= LONGEST_PLAIN_KEY ? value : `${key}\n${value}`;
  return checksum(storedKey(key), body) + body;
}

export function recordOf(key: string, stored: string): [key: string, value: string] {
  if (key.length <= LONGEST_PLAIN_KEY) return [key, stored.slice(CHECKSUM_DIGITS)];
  const end = stored.indexOf('\n');
  return [stored.slice(CHECKSUM_DIGITS, end), stored.slice(end + 1)];
}

export function isIntact(key: string, stored: string): boolean {
  return stored.startsWith(checksum(key, stored.slice(CHECKSUM_DIGITS)));
}

function checksum(key: string, body: string): string {
  return crc32(key + body)
    .toString(16)
    .padStart(CHECKSUM_DIGITS, '0');
}
