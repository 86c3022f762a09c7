// Lists that stand for a part or a variant of another, without the cost of building its maps.
import { type Branch, Entries, type Entry } from '../../yang/data/tree.js';
import { EntriesBuilder } from '../../yang/data/entries-builder.js';
import type { EntryKey } from '../../yang/data/entry-key.js';
import type { Work } from '../../yang/work.js';

/** Reading is a subclass's own. Whatever else is asked builds the maps, once. */
abstract class DerivedEntries<T extends Entry> extends Entries<T> {
  private built: Entries<T> | undefined;

  override get materialized(): Entries<T> {
    if (this.built) return this.built;
    const builder = new EntriesBuilder<T>(this.schema);
    for (const [key, entry] of this.entries()) builder.add(entry, this.rankToKeep(key));
    return (this.built = builder.build());
  }

  override has(key: EntryKey): boolean {
    return this.get(key) !== undefined;
  }

  override set(key: EntryKey, item: T): Entries<T> {
    return this.materialized.set(key, item);
  }

  override delete(key: EntryKey): Entries<T> {
    return this.materialized.delete(key);
  }

  override move(key: EntryKey, index: number): Entries<T> {
    return this.materialized.move(key, index);
  }

  override indexOf(key: EntryKey): number {
    return this.ordering.indexOf(key);
  }

  override keyAt(index: number): EntryKey | undefined {
    return this.ordering.keyAt(index);
  }

  override rankOf(key: EntryKey): number | undefined {
    return this.ordering.rankOf(key);
  }

  override differences(newer: Entries<T>) {
    return this.materialized.differences(newer);
  }

  override rankDifferences(newer: Entries<T>) {
    const other = newer instanceof DerivedEntries ? (newer.ordering as Entries<T>) : newer;
    return this.ordering.rankDifferences(other);
  }

  /** A list with the same keys in the same order. */
  protected abstract get ordering(): Entries<T>;

  protected abstract rankToKeep(key: EntryKey): number | undefined;
}

/** One map of a million entries would stop everything for 100 ms each time it grows. */
const PAGE_SIZE = 2 ** 15;

/** Entries that are collected one by one, with distinct keys, and stay in that order. */
export class EntryList<T extends Entry = Entry> extends DerivedEntries<T> {
  private readonly pages: Map<EntryKey, T>[] = [];
  private count = 0;

  /** Only until it is handed on. */
  add(key: EntryKey, entry: T): this {
    (this.pages[Math.floor(this.count++ / PAGE_SIZE)] ??= new Map<EntryKey, T>()).set(key, entry);
    return this;
  }

  /** A tree holds no empty list. */
  get unlessEmpty(): Entries<T> | undefined {
    return this.count === 0 ? undefined : this;
  }

  override get size(): number {
    return this.count;
  }

  override get(key: EntryKey): T | undefined {
    return this.pages.find((page) => page.has(key))?.get(key);
  }

  override *entries(start = 0): Iterable<[EntryKey, T]> {
    let toSkip = start % PAGE_SIZE;
    for (const page of this.pages.slice(Math.floor(start / PAGE_SIZE))) {
      for (const pair of page) if (toSkip-- <= 0) yield pair;
    }
  }

  protected get ordering(): Entries<T> {
    return this.materialized;
  }

  protected rankToKeep(): undefined {}
}

type MapEntry = (entry: Branch, key: EntryKey) => Branch;

class MappedEntries extends DerivedEntries<Branch> {
  constructor(
    readonly ordering: Entries<Branch>,
    private readonly map: MapEntry,
    private readonly rule: object,
  ) {
    super(ordering.schema);
  }

  override get size(): number {
    return this.ordering.size;
  }

  override get(key: EntryKey): Branch | undefined {
    const entry = this.ordering.get(key);
    return entry && this.map(entry, key);
  }

  override delete(key: EntryKey): Entries<Branch> {
    return new MappedEntries(this.ordering.delete(key), this.map, this.rule);
  }

  override *entries(start = 0): Iterable<[EntryKey, Branch]> {
    for (const [key, entry] of this.ordering.entries(start)) yield [key, this.map(entry, key)];
  }

  override *differences(newer: Entries<Branch>): ReturnType<Entries<Branch>['differences']> {
    if (!(newer instanceof MappedEntries && newer.rule === this.rule)) {
      yield* super.differences(newer);
      return;
    }
    for (const [key, was, is] of this.ordering.differences(newer.ordering)) {
      yield [key, was && this.map(was, key), is && newer.map(is, key)];
    }
  }

  protected rankToKeep(key: EntryKey): number | undefined {
    return this.ordering.rankOf(key);
  }
}

/**
 * Applies `map` to an entry whenever it is read, and keeps nothing. Two lists with the same `rule`
 * promise equal results for the same entry, so comparing them skips what their sources share.
 */
export function mapped(source: Entries<Branch>, map: MapEntry, rule: object = {}): Entries<Branch> {
  return new MappedEntries(source, map, rule);
}

/** `indexOf`, in the order in which the entries are read, and without building any map. */
export function* positionIn(entries: Entries, key: EntryKey): Work<number> {
  if (entries instanceof MappedEntries) return yield* positionIn(entries.ordering, key);
  if (!(entries instanceof EntryList)) return entries.indexOf(key);
  let index = 0;
  for (const [each] of entries.entries()) {
    if (each === key) return index;
    if (++index % PAGE_SIZE === 0) yield;
  }
  return -1;
}

/** Those of `keys` that the list has, in its order. */
export function inListOrder(entries: Entries, keys: Iterable<EntryKey>): EntryKey[] {
  const present = [...keys].filter((key) => entries.has(key));
  if (present.length < 2) return present;
  return present
    .map((key) => ({ key, index: entries.indexOf(key) }))
    .sort((a, b) => a.index - b.index)
    .map(({ key }) => key);
}

export function picked<T extends Entry>(
  entries: Entries<T>,
  keys: Iterable<EntryKey>,
): Entries<T> | undefined {
  const list = new EntryList<T>(entries.schema);
  for (const key of inListOrder(entries, keys)) list.add(key, entries.get(key) as T);
  return list.unlessEmpty;
}
