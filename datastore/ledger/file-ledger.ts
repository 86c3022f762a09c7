import { statSync } from 'node:fs';
import { join } from 'node:path';
import type { Log } from '../log.js';
import { isIntact, recordOf, storedKey, storedValue } from '../store/lmdb-records.js';
import { openSafely, prepareNewDatabase } from '../store/lmdb-setup.js';
import type { Ledger } from './ledger.js';

/** A database of its own, so that it never holds up a commit. */
export function openFileLedger(stateDir: string, name: string, log: Log): Ledger {
  const file = join(stateDir, `${name}.mdb`);
  if (!statSync(file, { throwIfNoEntry: false })?.size) prepareNewDatabase(file);
  const database = openSafely(file);

  function* records() {
    for (const { key, value } of database.getRange()) {
      if (isIntact(key, value)) yield recordOf(key, value);
      else log.error({ file, key }, 'a damaged record is left out');
    }
  }

  return {
    load: async () => records(),
    // On LMDB's own thread, so that the caller goes on while the disk is synced.
    write: (writes) =>
      database
        .batch(() => {
          for (const [key, value] of writes) {
            if (value === undefined) void database.remove(storedKey(key));
            else void database.put(storedKey(key), storedValue(key, value));
          }
        })
        .then(
          () => undefined,
          (error: Error & { commitError?: Promise<never> }) =>
            error.commitError ?? Promise.reject(error),
        ),
    close: () => database.close(),
  };
}
