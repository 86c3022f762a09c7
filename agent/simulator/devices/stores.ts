// Every device begins with the same records, and pays only for what it changes.
import { SUMMARIES } from '../../../datastore/history/kept-commit.js';
import { concat } from '../../../datastore/records/open-tree.js';
import { prefixOf } from '../../../datastore/records/record-key.js';
import type { RecordWrite, Store } from '../../../datastore/store/store.js';

type Visit = (key: string, value: string) => void;

/** Holds what differs from `base`, which must not change any more. */
export class MemoryStore implements Store {
  private readonly own = new Map<string, string | undefined>();

  constructor(private readonly base?: MemoryStore) {}

  *records(): Generator<[string, string], void> {
    for (const record of this.base?.records() ?? []) if (!this.own.has(record[0])) yield record;
    for (const [key, value] of this.own) if (value !== undefined) yield [key, value];
  }

  async get(key: string): Promise<string | undefined> {
    return this.own.has(key) ? this.own.get(key) : this.base?.get(key);
  }

  scan(prefix: string, visit: Visit): Promise<void> {
    for (const [key, value] of this.records()) if (key.startsWith(prefix)) visit(key, value);
    return Promise.resolve();
  }

  write(writes: Iterable<RecordWrite>): Promise<void> {
    // Whatever makes the writes may throw, and then none must have been made.
    for (const [key, value] of [...writes]) {
      if (value === undefined && !this.base?.own.has(key)) this.own.delete(key);
      else this.own.set(key, value);
    }
    return Promise.resolve();
  }

  async close(): Promise<void> {}
}

/** One device's part of a store on disk. `base` stands in for it until the device's first write. */
export class DiskShare implements Store {
  private constructor(
    private readonly disk: Store,
    private readonly prefix: string,
    private base: MemoryStore | undefined,
  ) {}

  /** The first device lies where an agent's records do, so that one device can become many. */
  static async open(disk: Store, number: number, base: MemoryStore): Promise<DiskShare> {
    const prefix = number === 1 ? '' : `device-${number}/`;
    let written = 0;
    for (const kind of [SUMMARIES, prefixOf('startup')])
      await disk.scan(prefix + kind, () => written++);
    return new DiskShare(disk, prefix, written === 0 ? base : undefined);
  }

  get isWritten(): boolean {
    return this.base === undefined;
  }

  get fault(): string | undefined {
    return this.disk.fault;
  }

  get(key: string): Promise<string | undefined> {
    return this.base ? this.base.get(key) : this.disk.get(this.prefix + key);
  }

  scan(prefix: string, visit: Visit): Promise<void> {
    if (this.base) return this.base.scan(prefix, visit);
    const { length } = this.prefix;
    return this.disk.scan(this.prefix + prefix, (key, value) => visit(key.slice(length), value));
  }

  async write(writes: Iterable<RecordWrite>): Promise<void> {
    const { base } = this;
    await this.disk.write(this.prefixed(base ? concat(base.records(), writes) : writes));
    this.base = undefined;
  }

  async recover(): Promise<void> {
    await this.disk.recover?.();
  }

  async close(): Promise<void> {}

  private *prefixed(writes: Iterable<RecordWrite>): Generator<RecordWrite, void> {
    for (const [key, value] of writes) yield [this.prefix + key, value];
  }
}
