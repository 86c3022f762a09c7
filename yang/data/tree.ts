// The nodes of the data tree. They are declared together because each holds the others.
import type {
  AnySchema,
  BranchSchema,
  ContainerSchema,
  DataSchema,
  LeafListSchema,
  LeafSchema,
  ListSchema,
} from '../schema/schema.js';
import type { Value } from '../types/value.js';
import { type EntryKey, keyOfValue, keyOfValues } from './entry-key.js';
import { SortedMap } from './sorted-map.js';
import { UserOrder } from './user-order.js';

/** Of a list, or of a leaf-list. */
export type Entry = Branch | Value;

/** What a branch holds for one of its schema's data children. */
export type Child = Value | Branch | Entries | AnyContent;

/** One node of the data tree: like `Child`, but a single entry in place of a whole list. */
export type Instance = Value | Branch | AnyContent;

/** RFC 7952 metadata of one node, by `module:name`. */
export type Annotations = ReadonlyMap<string, Value>;

/** The metadata of a branch and of its children that are not branches, by `annotationTarget`. */
export type AnnotationTable = ReadonlyMap<string, Annotations>;

/** Without arguments, the branch itself. */
export function annotationTarget(child?: DataSchema, key?: EntryKey): string {
  if (!child) return '';
  return key === undefined ? `${child.slot}` : `${child.slot}/${key}`;
}

/** The reverse of `annotationTarget`, for a child. */
export function parseTarget(target: string): { slot: number; key?: EntryKey } {
  const slash = target.indexOf('/');
  return {
    slot: parseInt(target),
    key: slash < 0 ? undefined : keyOfValue(target.slice(slash + 1)),
  };
}

/** Annotations go with their node: the table without those of the children that `slots` lacks. */
export function heldBy(
  slots: Branch['slots'],
  table: AnnotationTable,
): AnnotationTable | undefined {
  const held = [...table].filter(([target]) => {
    if (target === annotationTarget()) return true;
    const { slot, key } = parseTarget(target);
    const child = slots[slot];
    return child !== undefined && (key === undefined || (child as Entries).has(key));
  });
  if (held.length === 0) return undefined;
  return held.length === table.size ? table : new Map(held);
}

/**
 * The root, a container, a list entry, or the body of an operation or notification. Immutable.
 *
 * It holds only what was set: no defaults, no empty list, and no empty non-presence container,
 * which means the same as an absent one (RFC 7950 7.5.1).
 */
export class Branch {
  /** Takes `slots` over: one for each of `schema.dataChildren`, with the rule above kept. */
  constructor(
    readonly schema: BranchSchema,
    readonly slots: readonly (Child | undefined)[] = emptySlots(schema),
    readonly annotations?: AnnotationTable,
  ) {}

  get isEmpty(): boolean {
    return this.annotations === undefined && this.slots.every((slot) => slot === undefined);
  }

  /** The values of a list entry's keys. */
  get keyValues(): Value[] {
    return this.slots.slice(
      0,
      this.schema.kind === 'list' ? this.schema.keys.length : 0,
    ) as Value[];
  }

  get key(): EntryKey {
    const single = this.schema.kind === 'list' && this.schema.keys.length === 1;
    return single ? keyOfValue(this.slots[0] as Value) : keyOfValues(this.keyValues);
  }

  get(child: LeafSchema): Value | undefined;
  get(child: ContainerSchema): Branch | undefined;
  get(child: ListSchema): Entries<Branch> | undefined;
  get(child: LeafListSchema): Entries<Value> | undefined;
  get(child: ListSchema | LeafListSchema): Entries | undefined;
  get(child: AnySchema): AnyContent | undefined;
  get(child: DataSchema): Child | undefined;
  get(child: DataSchema): Child | undefined {
    return this.slots[child.slot];
  }

  /** Returns this same branch when nothing changes. */
  with(child: DataSchema, value: Child | undefined): Branch {
    const kept = unlessVacant(value);
    if (this.slots[child.slot] === kept) return this;
    const slots = this.slots.with(child.slot, kept);
    const mayLose = this.annotations && (kept === undefined || child.kind === 'leaf-list');
    return new Branch(
      this.schema,
      slots,
      mayLose ? heldBy(slots, this.annotations) : this.annotations,
    );
  }

  annotationsOf(child?: DataSchema, key?: EntryKey): Annotations | undefined {
    return this.annotations?.get(annotationTarget(child, key));
  }
}

export type RepeatedSchema = ListSchema | LeafListSchema;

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

/**
 * What an anydata or anyxml node holds. Content that came as text stays in its own encoding, since
 * without a schema the other one cannot always express it (RFC 7951 5.5).
 */
export type AnySource =
  /** The node's inner XML, with every namespace that it uses declared inside it. */
  | { readonly encoding: 'xml'; readonly text: string }
  /** The node's JSON value. */
  | { readonly encoding: 'json'; readonly text: string }
  /** Modelled data, written as the children of `tree`. */
  | { readonly encoding: 'tree'; readonly tree: Branch };

export class AnyContent {
  constructor(readonly source: AnySource) {}

  equals({ source: other }: AnyContent): boolean {
    const { source } = this;
    if (source.encoding === 'tree') return other.encoding === 'tree' && source.tree === other.tree;
    return other.encoding === source.encoding && source.text === other.text;
  }
}

export function emptySlots(schema: BranchSchema): (Child | undefined)[] {
  return new Array<Child | undefined>(schema.dataChildren.length).fill(undefined);
}

/** Undefined in place of an empty list or an empty non-presence container. */
export function unlessVacant<T extends Child>(value: T | undefined): T | undefined {
  if (value instanceof Entries) return value.size === 0 ? undefined : value;
  if (!(value instanceof Branch)) return value;
  const { schema } = value;
  return schema.kind === 'container' && !schema.presence && value.isEmpty ? undefined : value;
}

/** A list entry with nothing but its keys. */
export function entryWithKeys(list: ListSchema, keys: readonly Value[]): Branch {
  return new Branch(list, Object.assign(emptySlots(list), keys));
}
