// Reads a whole store and prints what is wrong with it. It runs as a process of its own, since
// LMDB trusts its file: a damaged page can end the reader with a signal.
import { messageOf } from '../../yang/error.js';
import { isIntact, openDatabase } from './lmdb-records.js';

function verify(file: string): void {
  const database = openDatabase(file, { readOnly: true });
  // Both calls read one snapshot: LMDB renews it only between turns of the event loop.
  const { entryCount } = database.getStats() as { entryCount: number };
  let found = 0;
  for (const { key, value } of database.getRange()) {
    if (!isIntact(key, value)) throw new Error(`the record ${JSON.stringify(key)} has changed`);
    if (++found > entryCount) break;
  }
  if (found !== entryCount) throw new Error(`it lists ${entryCount} records and holds ${found}`);
}

try {
  verify(process.argv[2] ?? '');
} catch (error) {
  process.stdout.write(messageOf(error));
  process.exitCode = 1;
}
