import { type FileHandle, open, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { messageOf } from '../../yang/error.js';
import type { Log } from '../log.js';
import { syncDirectory } from '../store/sync-directory.js';
import type { Ledger, LedgerWrite } from './ledger.js';

/** The file is written anew when it has this many lines for each record, and some more. */
const LINES_PER_RECORD = 4;
const SPARE_LINES = 10_000;
const LINES_AT_ONCE = 1000;
const OWNER_ONLY = 0o600;

const checksum = (text: string) => crc32(text).toString(16);

/** Each starts with its line break, so that one that was cut short spoils no other. */
function lineOf([key, value]: LedgerWrite): string {
  const text = value === undefined ? key : `${key}\t${value}`;
  return `\n${checksum(text)}\t${text}`;
}

/**
 * A file to which lines are appended. It is not in LMDB, which either blocks its caller while the disk
 * is synced or ends the process when the disk is full.
 */
export class FileLedger implements Ledger {
  readonly #file: string;
  readonly #records = new Map<string, string>();
  #handle: FileHandle | undefined;
  #lines = 0;

  constructor(
    private readonly folder: string,
    name: string,
    private readonly log: Log,
  ) {
    this.#file = join(folder, `${name}.ledger`);
  }

  async load(): Promise<Iterable<[string, string]>> {
    const handle = await this.#opened();
    let damaged = 0;
    for await (const line of handle.readLines({ start: 0, autoClose: false })) {
      const [sum = '', key = '', value] = line.split('\t');
      if (sum === checksum(line.slice(sum.length + 1))) this.#note([key, value]);
      else if (line) damaged++;
    }
    if (damaged > 0)
      this.log.warn({ file: this.#file, damaged }, 'damaged lines of a ledger are left out');
    return this.#records;
  }

  async write(writes: readonly LedgerWrite[]): Promise<void> {
    const handle = await this.#opened();
    await handle.appendFile(writes.map(lineOf).join(''));
    await handle.datasync();
    for (const write of writes) this.#note(write);
    if (this.#lines > LINES_PER_RECORD * this.#records.size + SPARE_LINES) await this.#rewrite();
  }

  async close(): Promise<void> {
    const handle = this.#handle;
    this.#handle = undefined;
    await handle?.close();
  }

  #note([key, value]: LedgerWrite): void {
    this.#lines++;
    if (value === undefined) this.#records.delete(key);
    else this.#records.set(key, value);
  }

  async #opened(): Promise<FileHandle> {
    if (this.#handle) return this.#handle;
    this.#handle = await open(this.#file, 'a+', OWNER_ONLY);
    syncDirectory(this.folder);
    return this.#handle;
  }

  /** If it fails, the old file goes on growing until the next attempt. */
  async #rewrite(): Promise<void> {
    const [draft, records] = [`${this.#file}.new`, [...this.#records]];
    this.#lines = records.length;
    try {
      const handle = await open(draft, 'w', OWNER_ONLY);
      try {
        for (let at = 0; at < records.length; at += LINES_AT_ONCE) {
          await handle.appendFile(
            records
              .slice(at, at + LINES_AT_ONCE)
              .map(lineOf)
              .join(''),
          );
        }
        await handle.datasync();
      } finally {
        await handle.close();
      }
      await this.close();
      await rename(draft, this.#file);
    } catch (error) {
      this.log.warn(
        { file: this.#file, reason: messageOf(error) },
        'a ledger could not be shortened',
      );
      await rm(draft, { force: true }).catch(() => undefined);
    }
  }
}
