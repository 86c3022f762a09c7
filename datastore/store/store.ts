import type { Meter } from '../../yang/meter.js';

/** Without a value, the record is removed. */
export type RecordWrite = readonly [key: string, value: string | undefined];

/** Durable records. Keys are printable ASCII; keys, values and writes may be of any size. */
export interface Store {
  get(key: string): Promise<string | undefined>;
  /** Visits the records of one moment whose keys start with a short prefix, in no set order. */
  scan(prefix: string, visit: (key: string, value: string) => void): Promise<void>;
  /** All or nothing, in order, and safe from a crash once it resolves. `meter` is told of what `insist` holds. */
  write(writes: Iterable<RecordWrite>, meter?: Meter): Promise<void>;
  /** For a store that others write to: throws if they may have, so that what was read is old. */
  checkCurrent?(): Promise<void>;
  /** Why writes are likely to fail just now. */
  readonly fault?: string | undefined;
  /**
   * For work that the next start would do again, such as an undo. Its writes do not fail: what
   * cannot be stored is held in memory, where reads find it, and is stored as soon as it can be.
   */
  insist?<T>(work: () => Promise<T>): Promise<T>;
  /** Nothing more is stored until `task`, which the disk has just refused, has succeeded. */
  precedeWrites?(task: () => void): void;
  /** After a write has failed, stores what is held. Throws if the fault is still there. */
  recover?(): Promise<void>;
  close(): Promise<void>;
}

export const insisting = <T>(store: Store, work: () => Promise<T>): Promise<T> =>
  store.insist ? store.insist(work) : work();

/** The writes that remove every record under a prefix. */
export async function removalOf(store: Store, prefix: string): Promise<RecordWrite[]> {
  const writes: RecordWrite[] = [];
  await store.scan(prefix, (key) => writes.push([key, undefined]));
  return writes;
}
