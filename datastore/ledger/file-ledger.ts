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
    write: async (writes) =>
      database.transactionSync(() => {
        for (const [key, value] of writes) {
          if (value === undefined) database.removeSync(storedKey(key));
          else database.putSync(storedKey(key), storedValue(key, value));
        }
      }),
    close: () => database.close(),
  };
}
