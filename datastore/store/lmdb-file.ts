import { existsSync, renameSync, rmSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { diskFaultOf, roomIn } from './disk-fault.js';
import { FORMAT_KEY, FORMAT_VERSION } from './format.js';
import { muteNativeCode } from './libc.js';
import { openSafely, prepareLockFile, prepareNewDatabase } from './lmdb-setup.js';
import { type Database, recordOf, storedKey, storedValue } from './lmdb-records.js';
import { probeLocks } from './probe-locks.js';
import type { RecordWrite } from './store.js';
import { syncDirectory } from './sync-directory.js';
import { verify } from './verify.js';
import { Pace } from '../pacing/slices.js';

/** More than a record takes in pages beside its value, and a transaction beside its records. */
const [RECORD_BYTES, TRANSACTION_BYTES] = [16 * 1024, 16 * 1024 * 1024];

/** The records of one LMDB file. While LMDB cannot open it here, reads come from a copy. */
export class LmdbFile {
  private readonly copiedAt: number;
  private hasFailed = false;

  private constructor(
    readonly path: string,
    private source: Database | Map<string, string>,
  ) {
    this.copiedAt = statSync(path).mtimeMs;
  }

  static async open(path: string, { readOnly = false } = {}): Promise<LmdbFile> {
    if (!existsSync(path)) await LmdbFile.create(path);
    try {
      prepareLockFile(path);
    } catch (error) {
      if (!readOnly && !diskFaultOf(error)) throw error;
      return new LmdbFile(path, await verify(path, 'copy'));
    }
    const copy = await verify(path, 'check');
    return new LmdbFile(path, copy.size > 0 ? copy : openSafely(path, { readOnly }));
  }

  /** The file appears whole, so one that is empty or has no version is known to be damaged. */
  private static async create(path: string): Promise<void> {
    const draft = `${path}.new`;
    try {
      prepareNewDatabase(draft);
      const file = new LmdbFile(draft, openSafely(draft));
      try {
        await file.write([[FORMAT_KEY, FORMAT_VERSION]]);
      } finally {
        await file.close();
      }
      renameSync(draft, path);
    } finally {
      for (const each of [draft, `${draft}-lock`]) if (existsSync(each)) rmSync(each);
    }
    syncDirectory(dirname(path));
  }

  get isCopy(): boolean {
    return this.source instanceof Map;
  }

  get(key: string): string | undefined {
    if (this.source instanceof Map) return this.source.get(key);
    const stored = this.source.get(storedKey(key));
    return stored === undefined ? undefined : recordOf(storedKey(key), stored)[1];
  }

  scan(prefix: string, visit: (key: string, value: string) => void): void {
    if (this.source instanceof Map) {
      for (const [key, value] of this.source) if (key.startsWith(prefix)) visit(key, value);
      return;
    }
    for (const { key, value } of this.source.getRange({ start: prefix, end: `${prefix}\x7f` })) {
      visit(...recordOf(key, value));
    }
  }

  /** One at a time. A long one lets others in, and until it ends they read what it has written. */
  async write(writes: Iterable<RecordWrite>): Promise<void> {
    const database = (this.source = this.source instanceof Map ? this.reopen() : this.source);
    // No page is used again while a reader may see it, even one that has died.
    database.readerCheck();
    let unmute: (() => void) | undefined;
    try {
      await database.transactionSync(async () => {
        const pace = new Pace();
        let bytes = TRANSACTION_BYTES;
        for (const [key, value] of writes) {
          if (value === undefined) database.removeSync(storedKey(key));
          else database.putSync(storedKey(key), storedValue(key, value));
          bytes += RECORD_BYTES + 3 * (value?.length ?? 0);
          if (pace.isDue) await pace.pause();
        }
        // LMDB prints why a write failed, which would tear a line of the log or wait for its reader.
        if (this.hasFailed || roomIn(dirname(this.path)) < bytes) unmute = muteNativeCode();
      });
    } catch (error) {
      this.hasFailed = true;
      throw error;
    } finally {
      unmute?.();
    }
  }

  async close(): Promise<void> {
    if (!(this.source instanceof Map)) await this.source.close();
  }

  private reopen(): Database {
    const busy = (reason: string) => Object.assign(new Error(reason), { code: 'EBUSY' });
    if (statSync(this.path).mtimeMs !== this.copiedAt) {
      throw busy(`${this.path} was changed by another program, so the agent must be restarted`);
    }
    prepareLockFile(this.path);
    if (!probeLocks(this.path).isPidTaken) return openSafely(this.path);
    throw busy(`process ${process.pid} of another container is reading ${this.path}`);
  }
}
