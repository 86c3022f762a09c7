import { execFile } from 'node:child_process';
import { accessSync, constants, existsSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { packagePath } from '../../yang/files/package-root.js';
import { SetupError } from '../setup-error.js';
import { syncDirectory } from './sync-directory.js';
import { lockDirectory } from './directory-lock.js';
import { checkFormat, FORMAT_KEY, FORMAT_VERSION } from './format.js';
import { type Database, openDatabase, recordOf, storedKey, storedValue } from './lmdb-records.js';
import type { RecordWrite, Store } from './store.js';

/* eslint-disable @typescript-eslint/require-await -- LMDB is synchronous; other stores are not. */
class LmdbStore implements Store {
  constructor(
    private readonly database: Database,
    private readonly release?: () => Promise<void>,
  ) {}

  async get(key: string): Promise<string | undefined> {
    const stored = this.database.get(storedKey(key));
    return stored === undefined ? undefined : recordOf(storedKey(key), stored)[1];
  }

  async scan(prefix: string, visit: (key: string, value: string) => void): Promise<void> {
    for (const { key, value } of this.database.getRange({ start: prefix, end: `${prefix}\x7f` })) {
      visit(...recordOf(key, value));
    }
  }

  async write(writes: Iterable<RecordWrite>): Promise<void> {
    const { database } = this;
    database.transactionSync(() => {
      for (const [key, value] of writes) {
        if (value === undefined) database.removeSync(storedKey(key));
        else database.putSync(storedKey(key), storedValue(key, value));
      }
    });
  }

  async close(): Promise<void> {
    await this.database.close();
    await this.release?.();
  }
}

/** Opens the store in a directory, or makes it. Only a reader may share it with another process. */
export async function openLmdbStore(directory: string, { readOnly = false } = {}): Promise<Store> {
  const file = join(directory, 'store.mdb');
  if (readOnly && !existsSync(file)) throw new SetupError(`There is no store in ${directory}.`);
  const release = readOnly ? undefined : await lockDirectory(directory);
  let database: Database | undefined;
  try {
    await (existsSync(file) ? verify(file) : create(file));
    database = openDatabase(file, { readOnly });
    const store = new LmdbStore(database, release);
    await checkFormat(store, file);
    return store;
  } catch (error) {
    await database?.close();
    await release?.();
    throw error;
  }
}

/** The file appears whole, so one that is empty or has no version is known to be damaged. */
async function create(file: string): Promise<void> {
  const draft = `${file}.new`;
  rmSync(draft, { force: true });
  const store = new LmdbStore(openDatabase(draft));
  await store.write([[FORMAT_KEY, FORMAT_VERSION]]);
  await store.close();
  rmSync(`${draft}-lock`);
  renameSync(draft, file);
  syncDirectory(dirname(file));
}

async function verify(file: string): Promise<void> {
  accessSync(file, constants.R_OK);
  const program = packagePath('dist/datastore/store/verify-main.js');
  const fault = await new Promise<string | undefined>((resolve) => {
    execFile(process.execPath, [program, file], (error, printed) => {
      resolve(error ? printed || 'its pages cannot be read' : undefined);
    });
  });
  if (fault === undefined) return;
  throw new SetupError(
    `The store ${file} is damaged: ${fault}. It was left as it is. ` +
      'Move it away, then restore a backup with "yangway import".',
  );
}
