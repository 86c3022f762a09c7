import type { LeafListSchema, ListSchema } from '../schema/nodes.js';
import type { Value } from '../types/value.js';
import type { Branch } from './branch.js';
import { type EntryKey, keyOfValue } from './entry-key.js';
import { compareKeys, SortedMap } from './sorted-map.js';
import { RANK_STEP, UserOrder } from './user-order.js';

export type RepeatedSchema = ListSchema | LeafListSchema;
export type Entry = Branch | Value;

/** An entry as it was and as it is. */
export type Difference<T = Entry> = [key: EntryKey, was: T | undefined, is: T | undefined];

/** Configuration that the system orders is sorted by key. All else stays as it was given. */
export const keepsOrder = (schema: RepeatedSchema): boolean =>
  schema.orderedByUser || !schema.config;

/** The entries of one list (branches) or leaf-list (values). Immutable; updates cost O(log n). */
export class Entries<T extends Entry = Entry> implements Iterable<T> {
  constructor(
    readonly schema: RepeatedSchema,
    private readonly items: SortedMap<T> = SortedMap.empty(),
    private readonly order = keepsOrder(schema) ? UserOrder.EMPTY : undefined,
  ) {}

  get size(): number {
    return this.items.size;
  }

  /** A subclass that computes its entries returns them here, held in maps. */
  get materialized(): Entries<T> {
    return this;
  }

  get(key: EntryKey): T | undefined {
    return this.items.get(key);
  }

  has(key: EntryKey): boolean {
    return this.items.get(key) !== undefined;
  }

  /** An entry that exists keeps its place; a new one goes last where order is kept. */
  set(key: EntryKey, item: T): Entries<T> {
    const items = this.items.set(key, item);
    if (items === this.items) return this;
    const order = items.size > this.size ? this.order?.with(key, this.size) : this.order;
    return new Entries(this.schema, items, order);
  }

  /** Like `set` for each entry of `addition`, or for what `combine` makes of it and the one here. */
  merge(addition: Entries<T>, combine: (present: T, added: T) => T): Entries<T> {
    const keys: EntryKey[] = [];
    const items: T[] = [];
    for (const [key, added] of (this.order ? addition : addition.materialized).entries()) {
      const present = this.get(key);
      const item = present === undefined ? added : combine(present, added);
      if (item === present) continue;
      keys.push(key);
      items.push(item);
    }
    if (keys.length === 0) return this;
    if (!this.order) return new Entries(this.schema, this.materialized.items.setAll(keys, items));
    return keys.reduce<Entries<T>>((all, key, index) => all.set(key, items[index] as T), this);
  }

  delete(key: EntryKey): Entries<T> {
    const items = this.items.delete(key);
    return items === this.items ? this : new Entries(this.schema, items, this.order?.without(key));
  }

  /** Moves an entry so that `indexOf` gives `index`. */
  move(key: EntryKey, index: number): Entries<T> {
    if (!this.order || !this.has(key) || this.order.indexOf(key) === index) return this;
    return new Entries(this.schema, this.items, this.order.without(key).with(key, index));
  }

  /** Repeats a move that gave an entry this `rankOf`. An entry that has the rank now goes last. */
  ranked(key: EntryKey, rank: number): Entries<T> {
    if (!this.order || this.rankOf(key) === rank) return this;
    return new Entries(this.schema, this.items, this.order.without(key).withRank(key, rank));
  }

  /** The position from 0, or -1. */
  indexOf(key: EntryKey): number {
    if (this.order) return this.order.indexOf(key);
    return this.has(key) ? this.items.countBelow(key) : -1;
  }

  keyAt(index: number): EntryKey | undefined {
    return this.order ? this.order.keyByRank.entryAt(index)?.[1] : this.items.entryAt(index)?.[0];
  }

  /** A number that orders the entry among the others and changes only when it moves, or nearly. */
  rankOf(key: EntryKey): number | undefined {
    return this.order?.rankByKey.get(key);
  }

  /** In document order, from the entry at index `start`. */
  entries(start = 0): Iterable<[EntryKey, T]> {
    return this.order ? this.inOrder(this.order, start) : this.items.entries(start);
  }

  *[Symbol.iterator](): Iterator<T> {
    for (const [, item] of this.entries()) yield item;
  }

  /** The entries that are not `===` in `newer`, in time proportional to their number. */
  differences(newer: Entries<T>): Iterable<Difference<T>> {
    return this.items.differences(newer.materialized.items);
  }

  /** Like `differences`, for ranks. Every moved entry is among these. */
  rankDifferences(newer: Entries<T>): Iterable<Difference<number>> {
    const { order } = newer.materialized;
    return this.order && order ? this.order.rankByKey.differences(order.rankByKey) : [];
  }

  private *inOrder(order: UserOrder, start: number): Generator<[EntryKey, T]> {
    for (const [, key] of order.keyByRank.entries(start)) yield [key, this.items.get(key) as T];
  }
}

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
    const { keys, items, ranks, indexByKey } = this;
    const order =
      ranks && UserOrder.of(keys.map((key, index) => ({ key, rank: ranks[index] ?? 0 })));
    if (!indexByKey) return new Entries(this.schema, SortedMap.fromSorted(keys, items), order);
    const sorted = keys.toSorted(compareKeys);
    const sortedItems = sorted.map((key) => items[indexByKey.get(key) ?? 0] as T);
    return new Entries(this.schema, SortedMap.fromSorted(sorted, sortedItems), order);
  }

  private keyOf(item: T): EntryKey {
    if (this.schema.kind === 'leaf-list') return keyOfValue(item as Value);
    return this.schema.keys.length === 0 ? this.size + 1 : (item as Branch).key;
  }
}
