import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { messageOf } from '../../yang/error.js';
import type { Meter } from '../../yang/meter.js';
import { SetupError } from '../setup-error.js';
import { lockDirectory } from './directory-lock.js';
import { codeOf, diskFaultIn, diskFaultOf } from './disk-fault.js';
import { checkFormat, FORMAT_KEY } from './format.js';
import { LmdbFile } from './lmdb-file.js';
import { loadLmdb } from './load-lmdb.js';
import { charged, PackedRecords } from './packed-records.js';
import type { RecordWrite, Store } from './store.js';
import { Turns } from '../pacing/turns.js';

/* eslint-disable @typescript-eslint/require-await -- LMDB is synchronous; other stores are not. */
class LmdbStore implements Store {
  /** What the disk has refused during `insist`. It goes ahead of the next write. */
  private held = new Map<string, string | undefined>();
  private readonly preceding: (() => void)[] = [];
  private readonly turns = new Turns();
  private insisting = 0;
  private failure: string | undefined;

  constructor(
    private readonly file: LmdbFile,
    private readonly release?: () => Promise<void>,
  ) {
    if (file.isCopy) this.failure = 'its lock file cannot be used';
  }

  get fault(): string | undefined {
    return diskFaultIn(dirname(this.file.path)) ?? this.failure;
  }

  async get(key: string): Promise<string | undefined> {
    return this.held.has(key) ? this.held.get(key) : this.file.get(key);
  }

  scan(prefix: string, visit: (key: string, value: string) => void): Promise<void> {
    const { file, held } = this;
    return this.turns.take(() => {
      file.scan(
        prefix,
        held.size === 0 ? visit : (key, value) => held.has(key) || visit(key, value),
      );
      for (const [key, value] of held) {
        if (value !== undefined && key.startsWith(prefix)) visit(key, value);
      }
    });
  }

  write(writes: Iterable<RecordWrite>, meter?: Meter): Promise<void> {
    if (this.insisting === 0) return this.turns.take(() => this.writeAfterHeld(writes));
    return this.turns.take(async () => {
      const all = new PackedRecords(writes);
      try {
        await this.writeAfterHeld(all);
      } catch (error) {
        if (this.failure === undefined) throw error;
        const held = new Map(this.held);
        for (const [key, value] of charged(all, meter)) held.set(key, value);
        this.held = held;
      }
    });
  }

  precedeWrites(task: () => void): void {
    this.preceding.push(task);
  }

  async insist<T>(work: () => Promise<T>): Promise<T> {
    this.insisting++;
    try {
      return await work();
    } finally {
      this.insisting--;
    }
  }

  recover(): Promise<void> {
    return this.turns.take(async () => {
      if (this.failure === undefined || this.insisting > 0) return;
      // With nothing held, only a write that changes nothing can show that the fault has passed.
      const probe = [FORMAT_KEY, this.file.get(FORMAT_KEY)] as const;
      await this.writeAfterHeld(this.held.size === 0 ? [probe] : []);
    });
  }

  async close(): Promise<void> {
    // What is still held then, the next start works out again.
    if (this.held.size > 0) await this.recover().catch(() => undefined);
    await this.turns.take(() => this.file.close());
    await this.release?.();
  }

  private async writeAfterHeld(writes: Iterable<RecordWrite>): Promise<void> {
    const { file, held } = this;
    try {
      for (; this.preceding[0]; this.preceding.shift()) this.preceding[0]();
      await file.write(
        (function* () {
          yield* held;
          yield* writes;
        })(),
      );
    } catch (error) {
      // Without a code, it comes from whatever makes the writes.
      if (codeOf(error) === undefined) throw error;
      // LMDB calls a write that was cut short an I/O error.
      this.failure = diskFaultIn(dirname(file.path)) ?? diskFaultOf(error) ?? messageOf(error);
      throw new Error(this.failure, { cause: error });
    }
    held.clear();
    this.failure = undefined;
  }
}

/** Opens the store in a directory, or makes it. Only a reader may share it with another process. */
export async function openLmdbStore(directory: string, { readOnly = false } = {}): Promise<Store> {
  const path = join(directory, 'store.mdb');
  if (readOnly && !existsSync(path)) throw new SetupError(`There is no store in ${directory}.`);
  loadLmdb();
  const release = readOnly ? undefined : await lockDirectory(directory);
  let file: LmdbFile | undefined;
  try {
    file = await LmdbFile.open(path, { readOnly });
    const store = new LmdbStore(file, release);
    await checkFormat(store, path);
    return store;
  } catch (error) {
    await file?.close();
    await release?.();
    throw error;
  }
}
