import { setTimeout as sleep } from 'node:timers/promises';
import { RpcError } from '../../../client/index.js';
import { COLLISION } from '../holdings.js';
import { Bell } from './bell.js';
import type { Channel } from './channel.js';
import type { Edit } from './rows.js';
import type { Tables } from './tables.js';

export const BATCH_SIZE = 1000;
/** Of a bulk load, so that the user plane never waits for the next. A removal waits for no more. */
export const BATCHES_UNDER_WAY = 3;
const RETRY_BLOCKED_MS = 500;
const RETRY_REFUSED_MS = 10_000;
const LEAST_BETWEEN_READS_MS = 1000;
/** These are about the moment or the login, and not about any one entry. */
const BLOCKING_TAGS = ['in-use', 'lock-denied', 'access-denied', 'resource-denied'];

export type TableChannel = Pick<Channel, 'claim' | 'readTables' | 'write'>;

export interface SyncListener {
  /** These users were found. Entries that it sets now are compared with them. */
  read(users: Iterable<string>, rows: ReadonlyMap<string, string>): void;
  progressed(): void;
}

interface Sent {
  readonly batch: readonly Edit[];
  /** Undefined if it was taken. */
  readonly failure: Promise<{ error: unknown } | undefined>;
}

/** Brings a user plane to its tables and keeps it there, for the life of one channel. */
export class Synchronizer {
  /** Why no write gets through. */
  blockage: string | undefined;
  readonly #bell = new Bell();
  /** When the user plane is to be read. */
  #readAt = 0;
  #earliestRead = 0;
  #isReading = false;
  #retryAt = Infinity;
  #batchSize = BATCH_SIZE;

  constructor(
    private readonly channel: TableChannel,
    private readonly tables: Tables,
    private readonly listener: SyncListener,
  ) {}

  /** Whether what the user plane holds is known. */
  get isCurrent(): boolean {
    return this.#readAt === Infinity && !this.#isReading;
  }

  /** The tables have changed. */
  wake(): void {
    this.#bell.ring();
  }

  /** Somebody else has written to the user plane. */
  distrust(): void {
    this.#readAt = Math.min(this.#readAt, this.#earliestRead);
    this.wake();
  }

  /** Ends when aborted, or with the error of a request that got no answer. */
  async run(signal: AbortSignal): Promise<void> {
    signal.addEventListener('abort', () => this.wake());
    while (!signal.aborted) {
      const now = performance.now();
      if (now >= this.#readAt) await this.#read(signal);
      else if (now >= this.#retryAt) this.#retryRefused();
      else await this.#sendOrWait(signal, Math.min(this.#readAt, this.#retryAt) - now);
    }
  }

  async #read(signal: AbortSignal): Promise<void> {
    const { channel, tables } = this;
    const start = performance.now();
    this.#readAt = Infinity;
    this.#isReading = true;
    await channel.claim();
    tables.beginRead();
    const reading = channel.readTables();
    let isAnswered = false;
    const answered = () => {
      isAnswered = true;
      this.wake();
    };
    reading.then(answered, answered);
    while (!isAnswered) await this.#sendOrWait(signal);
    const found = await reading;
    this.listener.read(found.user.keys(), found.user);
    tables.finishRead(found);
    this.#isReading = false;
    // Whatever another writer does, at least half of the time is left for writing.
    const end = performance.now();
    this.#earliestRead = end + Math.max(LEAST_BETWEEN_READS_MS, end - start);
    if (this.#readAt !== Infinity) this.#readAt = this.#earliestRead;
    this.listener.progressed();
  }

  async #sendOrWait(signal: AbortSignal, milliseconds?: number): Promise<void> {
    const first = this.tables.nextBatch(this.#batchSize, BATCH_SIZE);
    if (first.length === 0) {
      this.blockage = undefined;
      this.#batchSize = BATCH_SIZE;
      return this.#bell.wait(milliseconds);
    }
    const underWay = [this.#send(first)];
    let mayGoOn = this.#batchSize === BATCH_SIZE;
    for (let oldest; (oldest = underWay[0]); underWay.shift()) {
      mayGoOn &&= !signal.aborted && performance.now() < Math.min(this.#readAt, this.#retryAt);
      while (mayGoOn && underWay.length < BATCHES_UNDER_WAY && this.tables.mayOverlap) {
        underWay.push(this.#send(this.tables.nextBatch(BATCH_SIZE)));
      }
      const failure = await oldest.failure;
      if (!failure) this.#takeAcknowledgement(oldest.batch);
      else if (failure.error instanceof RpcError) this.#takeRefusal(oldest.batch, failure.error);
      else {
        for (const { batch } of underWay) this.tables.doubt(batch);
        throw failure.error;
      }
      mayGoOn &&= !failure;
      this.listener.progressed();
    }
    if (this.blockage) await sleep(RETRY_BLOCKED_MS, undefined, { signal });
  }

  #send(batch: readonly Edit[]): Sent {
    const failure = this.channel.write(batch).then(
      () => undefined,
      (error: unknown) => ({ error }),
    );
    return { batch, failure };
  }

  #takeAcknowledgement(batch: readonly Edit[]): void {
    this.blockage = undefined;
    this.tables.acknowledge(batch);
    this.#batchSize = Math.min(BATCH_SIZE, this.#batchSize * 2);
  }

  /** Batches halve until the entry at fault stands alone, so that it holds up no other. */
  #takeRefusal(
    batch: readonly Edit[],
    { errors: [{ tag, appTag, message = tag }] }: RpcError,
  ): void {
    const [first] = batch;
    this.blockage = BLOCKING_TAGS.includes(tag) ? message : undefined;
    if (!this.blockage && first && batch.length === 1) {
      this.tables.refuse(first, message, appTag === COLLISION);
      this.#retryAt = Math.min(this.#retryAt, performance.now() + RETRY_REFUSED_MS);
      return;
    }
    this.tables.requeue(batch);
    if (!this.blockage) this.#batchSize = Math.ceil(batch.length / 2);
  }

  #retryRefused(): void {
    this.#retryAt = Infinity;
    this.tables.retryRefused();
  }
}
