import type { Value } from '../types/value.js';
import { atOnce, type Work } from '../work.js';
import { type EntryKey, keyOfValue } from './entry-key.js';
import { sortedInSlices } from './sorted-in-slices.js';
import { compareKeys, SortedMap } from './sorted-map.js';
import { type Branch, Entries, type Entry, keepsOrder, type RepeatedSchema } from './tree.js';
import { RANK_STEP, UserOrder } from './user-order.js';

/** Collects entries in place and freezes them once, in linear time if they come sorted. */
export class EntriesBuilder<T extends Entry = Entry> {
  private readonly keys: EntryKey[] = [];
  private readonly items: T[] = [];
  private readonly ranks: number[] | undefined;
  /** Made only once a key is out of order: until then none can be a duplicate. */
  private indexByKey: Map<EntryKey, number> | undefined;

  constructor(readonly schema: RepeatedSchema) {
    this.ranks = keepsOrder(schema) ? [] : undefined;
  }

  get size(): number {
    return this.keys.length;
  }

  /** Returns the entry's key, or undefined, adding nothing, if that key is taken. */
  add(item: T, rank = (this.size + 1) * RANK_STEP): EntryKey | undefined {
    let key = this.keyOf(item);
    const last = this.keys[this.keys.length - 1];
    if (this.indexByKey || (last !== undefined && compareKeys(last, key) >= 0)) {
      this.indexByKey ??= new Map(this.keys.map((known, index) => [known, index]));
      if (this.indexByKey.has(key)) {
        // RFC 7950 7.7: only a leaf-list that is configuration has distinct values.
        if (this.schema.kind === 'list' || this.schema.config) return undefined;
        key = `${key}\0${this.size}`;
      }
      this.indexByKey.set(key, this.size);
    }
    this.keys.push(key);
    this.items.push(item);
    this.ranks?.push(rank);
    return key;
  }

  build(): Entries<T> {
    return atOnce(this.buildInSlices());
  }

  *buildInSlices(): Work<Entries<T>> {
    const { keys, items, ranks, indexByKey } = this;
    const order =
      ranks && UserOrder.of(keys.map((key, index) => ({ key, rank: ranks[index] ?? 0 })));
    if (!indexByKey) return new Entries(this.schema, SortedMap.fromSorted(keys, items), order);
    const sorted = yield* sortedInSlices(keys, compareKeys);
    const sortedItems: T[] = [];
    for (const key of sorted) {
      if (sortedItems.push(items[indexByKey.get(key) ?? 0] as T) % 4096 === 0) yield;
    }
    return new Entries(this.schema, SortedMap.fromSorted(sorted, sortedItems), order);
  }

  private keyOf(item: T): EntryKey {
    if (this.schema.kind === 'leaf-list') return keyOfValue(item as Value);
    return this.schema.keys.length === 0 ? this.size + 1 : (item as Branch).key;
  }
}
