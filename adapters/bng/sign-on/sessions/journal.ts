import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type { Ledger } from '../../../../datastore/ledger/ledger.js';
import type { Log } from '../../../../datastore/log.js';
import { messageOf } from '../../../../yang/error.js';
import type { SessionRecord } from './record.js';

const RETRY_MS = 500;

/** Writes sessions to a ledger, as many at once as have come up during the write before. */
export class Journal {
  #due = new Map<string, SessionRecord | undefined>();
  /** That of the records in `#due`. */
  #next: Promise<void> | undefined;
  #last: Promise<void> = Promise.resolve();
  #fault: string | undefined;
  #isClosed = false;

  constructor(
    private readonly ledger: Ledger,
    private readonly log: Log,
  ) {}

  /** Why nothing can be stored now. */
  get fault(): string | undefined {
    return this.#fault && `Sessions cannot be stored: ${this.#fault}.`;
  }

  /** Why no new session should be stored. */
  get shortage(): string | undefined {
    return this.fault ?? (this.ledger.shortage && `${this.ledger.shortage}.`);
  }

  /** Resolves when the record is durable, as it is now or later. It never fails, but may take long. */
  save(record: SessionRecord): Promise<void> {
    return this.#put(record.id, record);
  }

  remove({ id }: SessionRecord): Promise<void> {
    return this.#put(id, undefined);
  }

  async close(): Promise<void> {
    if (!this.#fault)
      await Promise.race([this.#last, sleep(2 * RETRY_MS, undefined, { ref: false })]);
    this.#isClosed = true;
    await this.ledger.close();
  }

  #put(id: string, record: SessionRecord | undefined): Promise<void> {
    this.#due.set(id, record);
    return (this.#next ??= this.#last = this.#last.then(() => this.#write()));
  }

  async #write(): Promise<void> {
    await nextTurn();
    const writes = Array.from(
      this.#due,
      ([id, record]) => [id, record && JSON.stringify(record)] as const,
    );
    this.#due = new Map();
    this.#next = undefined;
    for (;;) {
      // Whoever waits must not take it for stored.
      if (this.#isClosed) return new Promise(() => undefined);
      try {
        await this.ledger.write(writes);
        return void (this.#fault = undefined);
      } catch (error) {
        const reason = messageOf(error);
        if (!this.#fault)
          this.log.error({ reason }, 'sessions cannot be stored, so nobody can sign on');
        this.#fault = reason;
        await sleep(RETRY_MS, undefined, { ref: false });
      }
    }
  }
}
