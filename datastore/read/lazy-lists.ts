// What a source may return in place of a list's entries, so that it makes only those that are read.
import { keyOfValues } from '../../yang/data/entry-key.js';
import type { Branch, Entries } from '../../yang/data/tree.js';
import type { Value } from '../../yang/types/value.js';

type Awaitable<T> = T | Promise<T>;
type Keys = readonly Value[];

/** For a list that is all state. The order must be the same from one request to the next. */
export interface ListByPosition<T> {
  readonly size: number;
  /** Exactly the entries from `start` up to `end`, counted from 0. */
  slice(start: number, end: number): Awaitable<Iterable<T>>;
  /** Of the entry with these keys, as text, or -1. Without it, a cursor costs the whole list. */
  indexOf?(keys: readonly string[]): Awaitable<number>;
}

/** For a list of configuration whose entries have state. */
export interface ListByKey<T> {
  /** Those of the entries that are in effect. Without it, they are the configured ones. */
  keys?(): Awaitable<Iterable<Keys>>;
  /** Those of the entries with these keys that are in effect. */
  get(keys: readonly Keys[]): Awaitable<Iterable<T>>;
}

export type LazyList<T> = ListByPosition<T> | ListByKey<T>;

/** What the survey for a page needs of a list. */
export interface ListHints {
  /** By member name, values that every entry has which is wanted. */
  readonly match?: Readonly<Record<string, Value>>;
  /** It needs to know which entries there are, and none of their state. */
  readonly isConfigEnough?: boolean;
  /** The only positions that it needs. */
  readonly rangeIn?: (list: ListByPosition<unknown>) => Promise<[number, number] | undefined>;
}

export interface ListRequest extends Omit<ListHints, 'isConfigEnough'> {
  readonly configured?: Entries<Branch>;
  /** The keys of the only entries that are wanted, if so. */
  readonly only?: readonly Keys[];
  /**
   * Set if the state of configured entries can wait. A source that takes the offer calls it, with
   * true if they are all in effect and there are no others.
   */
  readonly defer?: (isAsConfigured: boolean) => void;
}

export const isLazy = (list: object): list is LazyList<object> => !(Symbol.iterator in list);

/** The entries that the request needs. `stub` makes one that holds only its keys. */
export async function entriesOf(
  list: LazyList<object>,
  { configured, only, defer, rangeIn }: ListRequest,
  stub: (keys: Keys) => object,
): Promise<Iterable<object>> {
  if ('slice' in list) {
    const [start, end] = (await rangeIn?.(list)) ?? [0, list.size];
    return start < end ? list.slice(start, end) : [];
  }
  if (only) return list.get(only);
  defer?.(!list.keys);
  if (!list.keys) {
    return defer ? [] : list.get(Array.from(configured ?? [], (entry) => entry.keyValues));
  }
  const keys = [...(await list.keys())];
  if (!defer) return list.get(keys);
  const isConfigured = (each: Keys) => configured?.has(keyOfValues(each));
  const others = keys.filter((each) => !isConfigured(each));
  return [
    ...keys.filter(isConfigured).map(stub),
    ...(others.length > 0 ? await list.get(others) : []),
  ];
}
