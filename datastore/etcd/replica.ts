import type { IKeyValue } from 'etcd3';
import { messageOf } from '../../yang/error.js';
import { SetupError } from '../setup-error.js';
import type { Leader } from '../store/shared-store.js';
import type { RecordWrite } from '../store/store.js';
import type { Connection } from './connection.js';
import { after, found, get, type KeyRange, Layout, LAYOUT_VERSION, numberIn } from './layout.js';
import { decodeParts } from './parts.js';

const PAGE_KEYS = 64;
const PAGE_MS = 20_000;
/** About what etcd spends on a write beside its bytes: keys, revisions and their index. */
const WRITE_OVERHEAD = 1024;

type Apply = (writes: readonly RecordWrite[]) => void;

export const weightOf = (parts: readonly Buffer[]): number =>
  parts.reduce((sum, part) => sum + part.length, WRITE_OVERHEAD);

/** Every record in memory, as of one write of the log. */
export class Replica {
  records = new Map<string, string>();
  /** The number of the last write that `records` has. */
  position = 0;
  base = 0;
  /** What the log has grown by since the snapshot, as far as it was seen here. */
  logWeight = 0;
  /** The latest, which is past `storedTerm` if spare terms were taken. */
  term = 0;
  storedTerm = 0;
  firstSpare: number | undefined;
  leader: Leader | undefined;
  private isLoaded = false;

  constructor(
    private readonly connection: Connection,
    private readonly layout: Layout,
  ) {}

  advance(writes: readonly RecordWrite[], weight: number): void {
    applyTo(this.records, writes);
    this.position++;
    this.logWeight += weight;
  }

  /** Reads what was written since `position`, all as of one revision of etcd. */
  async catchUp(apply: Apply): Promise<void> {
    const { layout } = this;
    const keys = [layout.format, layout.head, layout.base, layout.term, layout.leader];
    const firstSpare = { request_range: { ...layout.range('spare', 0), limit: 1 } };
    const response = await this.connection.txn({ success: [...keys.map(get), firstSpare] });
    const [format, headPair, basePair, term, leader, spare] = found(response);
    this.checkVersion(format?.value.toString());
    const [head, base] = [numberIn(headPair), numberIn(basePair)];
    const { revision } = response.header;

    const log = this.isLoaded ? await this.readLog(this.position, head, revision) : undefined;
    for (const parts of log ?? []) {
      const writes = this.decode(parts);
      this.advance(writes, weightOf(parts));
      apply(writes);
    }
    if (!log) await this.reload(base, head, revision, apply);
    else if (base !== this.base) this.logWeight = 0;
    this.isLoaded = true;
    this.base = base;
    this.storedTerm = numberIn(term);
    this.firstSpare = spare && numberIn(spare);
    this.term = Math.max(this.storedTerm, numberIn(spare) - 1);
    this.leader = leader && (JSON.parse(leader.value.toString()) as Leader);
  }

  /** From the snapshot: at the start, and when the log no longer reaches back to `position`. */
  private async reload(base: number, head: number, revision: string, apply: Apply): Promise<void> {
    const records = new Map<string, string>();
    if (base > 0) {
      const pairs = await this.read(this.layout.range('snapshot', base, base), revision);
      if (pairs.length === 0) throw this.damaged('its snapshot is missing');
      applyTo(records, this.decode(pairs.map(({ value }) => value)));
    }
    const log = await this.readLog(base, head, revision);
    if (!log) throw this.damaged('a part of its log is missing');
    for (const parts of log) applyTo(records, this.decode(parts));

    const differences: RecordWrite[] = [];
    for (const key of this.records.keys())
      if (!records.has(key)) differences.push([key, undefined]);
    for (const record of records) {
      if (this.records.get(record[0]) !== record[1]) differences.push(record);
    }
    this.records = records;
    this.position = head;
    this.logWeight = log.reduce((sum, parts) => sum + weightOf(parts), 0);
    apply(differences);
  }

  /** The parts of each write after `position`, or undefined unless all are there. */
  private async readLog(position: number, head: number, revision: string) {
    if (head <= position) return head === position ? [] : undefined;
    const writes = new Map<number, Buffer[]>();
    const pairs = await this.read(this.layout.range('log', position + 1, head), revision);
    for (const { key, value } of pairs) {
      const number = this.layout.numberOf(key);
      if (!writes.get(number)?.push(value)) writes.set(number, [value]);
    }
    return writes.size === head - position ? [...writes.values()] : undefined;
  }

  private async read({ key, range_end }: KeyRange, revision: string): Promise<IKeyValue[]> {
    const pairs: IKeyValue[] = [];
    for (;;) {
      const request = { key, range_end, revision, limit: PAGE_KEYS };
      const { kvs, more } = await this.connection.call(
        (client, options) => client.kv.range(request, options),
        PAGE_MS,
      );
      pairs.push(...kvs);
      if (!more) return pairs;
      key = after((kvs.at(-1) as IKeyValue).key);
    }
  }

  private decode(parts: readonly Buffer[]): RecordWrite[] {
    try {
      return decodeParts(parts);
    } catch (error) {
      throw this.damaged(`a value cannot be read (${messageOf(error)})`);
    }
  }

  private checkVersion(version: string | undefined): void {
    if (version === LAYOUT_VERSION) return;
    const { url } = this.connection.settings;
    throw new SetupError(
      version === undefined
        ? `There is no store at ${url}.`
        : `${url} has format ${version}, and this yangway reads format ${LAYOUT_VERSION}. ` +
            'Run the newer yangway that wrote it.',
    );
  }

  private damaged(fault: string): SetupError {
    return new SetupError(
      `The store at ${this.connection.settings.url} is damaged: ${fault}. It was left as it is. ` +
        'Restore a backup under another prefix with "yangway restore" or "yangway import".',
    );
  }
}

function applyTo(records: Map<string, string>, writes: readonly RecordWrite[]): void {
  for (const [key, value] of writes) {
    if (value === undefined) records.delete(key);
    else records.set(key, value);
  }
}
