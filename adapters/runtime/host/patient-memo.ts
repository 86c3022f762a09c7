import type { Log } from '../../../datastore/log.js';
import { messageOf } from '../../../yang/error.js';
import type { Memo } from '../contract/adapter.js';

const RETRY_MS = 1000;

/**
 * A memo that cannot be written stops a new change, which could otherwise not be undone after a
 * crash. It stops nothing else, least of all an undo: the value then waits in memory for the disk.
 */
export class PatientMemo implements Memo {
  private unwritten?: { readonly json: string };
  private retry?: NodeJS.Timeout;
  /** Only `requiredFor` sets it. */
  isRequired = false;

  constructor(
    private readonly stored: Memo,
    private readonly log: Log,
  ) {}

  read(): unknown {
    return this.unwritten ? JSON.parse(this.unwritten.json) : this.stored.read();
  }

  write(value: unknown): void {
    try {
      this.stored.write(value);
      this.unwritten = undefined;
    } catch (cause) {
      const reason = messageOf(cause);
      if (this.isRequired) throw new Error(`Its memo cannot be written: ${reason}`, { cause });
      if (!this.unwritten) this.log.error({ reason }, 'the memo is kept in memory for now');
      this.unwritten = { json: JSON.stringify(value ?? null) };
      this.retry ??= setInterval(() => this.flush(), RETRY_MS).unref();
    }
  }

  /** During `work`, a write that fails throws. */
  async requiredFor(work: () => Promise<void>): Promise<void> {
    this.isRequired = true;
    try {
      await work();
    } finally {
      this.isRequired = false;
    }
  }

  close(): void {
    this.flush();
    clearInterval(this.retry);
  }

  private flush(): void {
    try {
      if (this.unwritten) this.stored.write(this.read());
    } catch {
      return;
    }
    clearInterval(this.retry);
    this.unwritten = this.retry = undefined;
  }
}
