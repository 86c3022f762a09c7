/** Without a value, the record is removed. */
export type RecordWrite = readonly [key: string, value: string | undefined];

/** Durable records. Keys are printable ASCII; keys, values and writes may be of any size. */
export interface Store {
  get(key: string): Promise<string | undefined>;
  /** Visits the records of one moment whose keys start with a short prefix, in no set order. */
  scan(prefix: string, visit: (key: string, value: string) => void): Promise<void>;
  /** All or nothing, in order, and safe from a crash once it resolves. */
  write(writes: Iterable<RecordWrite>): Promise<void>;
  /** For a store that others write to: throws if they may have, so that what was read is old. */
  checkCurrent?(): Promise<void>;
  close(): Promise<void>;
}

/** The writes that remove every record under a prefix. */
export async function removalOf(store: Store, prefix: string): Promise<RecordWrite[]> {
  const writes: RecordWrite[] = [];
  await store.scan(prefix, (key) => writes.push([key, undefined]));
  return writes;
}
