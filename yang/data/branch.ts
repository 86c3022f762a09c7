import type {
  AnySchema,
  BranchSchema,
  ContainerSchema,
  DataSchema,
  LeafListSchema,
  LeafSchema,
  ListSchema,
} from '../schema/nodes.js';
import type { Value } from '../types/value.js';
import type { AnyContent } from './any-content.js';
import { Entries } from './entries.js';
import { type EntryKey, keyOfValue, keyOfValues } from './entry-key.js';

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
    return new Branch(this.schema, this.slots.with(child.slot, kept), this.annotations);
  }

  annotationsOf(child?: DataSchema, key?: EntryKey): Annotations | undefined {
    return this.annotations?.get(annotationTarget(child, key));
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
