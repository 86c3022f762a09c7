import { statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Log } from '../../../datastore/log.js';
import { type SourceFile, sourceFileOf } from '../../../yang/document/source-file.js';
import { messageOf, YangError } from '../../../yang/error.js';
import { readBytes } from '../../../yang/files/read-text.js';

/** Polling also sees a rename, a symbolic link that is moved, and a container's bind mount. */
const POLL_MS = 200;
/** XML that is cut between two top-level elements is well-formed, so a writer gets time to finish. */
const QUIET_MS = 50;
const MOST_WAITS = 10;

export interface FileStatus {
  readonly file: string;
  /** Why its present content is not in use. */
  readonly error?: string;
}

/** What a file last held that could be read. */
export class FollowedFile<T> {
  value: T;
  private error: string | undefined;
  private stamp: string;
  private reading: Promise<void> | undefined;
  private readonly listeners = new Set<(value: T) => void>();
  private readonly poll: NodeJS.Timeout;

  /** Throws if the file is bad from the start. */
  constructor(
    private readonly file: string,
    private readonly parse: (source: SourceFile) => T,
    private readonly log: Log,
  ) {
    this.stamp = stampOf(file);
    this.value = this.read();
    this.poll = setInterval(() => void this.refresh(), POLL_MS).unref();
  }

  get status(): FileStatus {
    return { file: this.file, ...(this.error !== undefined && { error: this.error }) };
  }

  onChange(listener: (value: T) => void): void {
    this.listeners.add(listener);
  }

  /** Resolves once what was written before the call is in use, or has been refused. */
  async refresh(): Promise<void> {
    if (!this.reading && stampOf(this.file) === this.stamp) return;
    await (this.reading ??= this.readOnceQuiet().finally(() => (this.reading = undefined)));
  }

  close(): void {
    clearInterval(this.poll);
    this.listeners.clear();
  }

  private read(): T {
    return this.parse(sourceFileOf(readBytes(this.file), this.file));
  }

  private async readOnceQuiet(): Promise<void> {
    for (let waits = 0; waits < MOST_WAITS; waits++) {
      this.stamp = stampOf(this.file);
      await sleep(QUIET_MS);
      if (stampOf(this.file) === this.stamp) break;
    }
    const { file, log } = this;
    try {
      this.value = this.read();
    } catch (error) {
      this.error = describe(error);
      return log.error({ file, reason: this.error }, 'keeping what was last read from the file');
    }
    this.error = undefined;
    log.info({ file }, 'the file was read again');
    for (const listener of this.listeners) listener(this.value);
  }
}

function stampOf(file: string): string {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(file);
    return [ino, size, mtimeMs, ctimeMs].join();
  } catch (error) {
    return messageOf(error);
  }
}

function describe(error: unknown): string {
  const position = error instanceof YangError ? error.diagnostics[0].position : undefined;
  return (position ? `line ${position.line}, column ${position.column}: ` : '') + messageOf(error);
}
