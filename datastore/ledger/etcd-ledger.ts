import type { ICompare, IRangeRequest, IRangeResponse, IRequestOp } from 'etcd3';
import { Connection, reasonOf } from '../etcd/connection.js';
import { after, found, get, holds, Layout, numberIn, put, remove } from '../etcd/layout.js';
import { etcdSettings, type StoreOptions } from '../etcd/settings.js';
import { Space } from '../etcd/space.js';
import type { Log } from '../log.js';
import type { Ledger, LedgerWrite } from './ledger.js';

/** etcd's defaults refuse more than 128 operations in a transaction. */
const WRITES_AT_ONCE = 120;
const KEYS_PER_PAGE = 5000;
const UPKEEP_MS = 10_000;
const BYTES_BETWEEN_COMPACTIONS = 1 << 20;
/** Of etcd's quota. The rest is left to the configuration. */
const SHARE = 0.5;
/** More than an earlier writer can have had under way. */
const SEQUENCE_GAP = 1_000_000;

/** So that etcd's order of bytes is that of the numbers. */
const padded = (number: number) => String(number).padStart(16, '0');

/**
 * A key for each record. Transactions are numbered, and etcd takes one only in the writer's term and
 * above the last that it took. So one that was given up on cannot overwrite a later one.
 */
export class EtcdLedger implements Ledger {
  shortage: string | undefined;
  readonly #connection: Connection;
  readonly #space: Space;
  readonly #isInTerm: ICompare;
  readonly #counter: Buffer;
  readonly #folder: string;
  readonly #upkeep = setInterval(() => void this.#tidy(), UPKEEP_MS).unref();
  #sequence = 0;
  #revision = '0';
  #uncompacted = 0;

  constructor(
    options: StoreOptions,
    term: number,
    name: string,
    private readonly log: Log,
  ) {
    const settings = etcdSettings(options);
    this.#connection = new Connection(settings);
    this.#space = new Space(this.#connection, log);
    this.#isInTerm = holds(new Layout(settings.prefix).term, term);
    this.#counter = Buffer.from(`${settings.prefix}ledgers/${name}`);
    this.#folder = `${settings.prefix}ledgers/${name}/`;
  }

  async load(): Promise<[string, string][]> {
    const [last] = found(await this.#connection.txn({ success: [get(this.#counter)] }));
    this.#sequence = Math.max(this.#sequence, numberIn(last)) + SEQUENCE_GAP;
    await this.#transact([], { isFirst: true });

    const records: [string, string][] = [];
    const range_end = Buffer.from(this.#folder.replace(/\/$/, '0'));
    for (let key: Buffer | undefined = Buffer.from(this.#folder); key;) {
      const page: IRangeRequest = { key, range_end, limit: KEYS_PER_PAGE };
      const { kvs, more }: IRangeResponse = await this.#connection.callAny((client, options) =>
        client.kv.range(page, options),
      );
      for (const pair of kvs) {
        records.push([pair.key.toString().slice(this.#folder.length), pair.value.toString()]);
      }
      const end: Buffer | undefined = kvs.at(-1)?.key;
      key = more && end ? after(end) : undefined;
    }
    return records;
  }

  async write(writes: readonly LedgerWrite[]): Promise<void> {
    for (let at = 0; at < writes.length; at += WRITES_AT_ONCE) {
      const operations = writes.slice(at, at + WRITES_AT_ONCE).map(([name, value]) => {
        const key = Buffer.from(this.#folder + name);
        this.#uncompacted += key.length + (value?.length ?? 0);
        return value === undefined ? remove({ key }) : put(key, value);
      });
      await this.#transact(operations);
    }
  }

  close(): Promise<void> {
    clearInterval(this.#upkeep);
    return Promise.resolve(this.#connection.close());
  }

  async #transact(operations: readonly IRequestOp[], { isFirst = false } = {}): Promise<void> {
    const [key, value] = [this.#counter, Buffer.from(padded(++this.#sequence))];
    const isLatest: ICompare = { key, target: 'Value', result: 'Less', value };
    const compare = isFirst ? [this.#isInTerm] : [this.#isInTerm, isLatest];
    const { succeeded, header } = await this.#connection
      .txn({ compare, success: [...operations, put(key, value)] })
      .catch((cause: unknown) => Promise.reject(new Error(reasonOf(cause), { cause })));
    if (!succeeded) throw new Error('another agent leads now');
    this.#revision = header.revision;
  }

  /** etcd keeps every value that a key has had, until it is told not to. */
  async #tidy(): Promise<void> {
    try {
      if (this.#uncompacted >= BYTES_BETWEEN_COMPACTIONS || this.shortage) {
        this.#uncompacted = 0;
        await this.#space.compact(this.#revision);
        await this.#space.measure();
        const hasRoom = await this.#space.fits(0, SHARE);
        this.shortage = hasRoom ? undefined : 'etcd is half full; raise its --quota-backend-bytes';
      }
    } catch (error) {
      this.log.debug({ reason: reasonOf(error) }, 'etcd was not compacted');
    }
  }
}
