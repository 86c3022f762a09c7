import {
  Branch,
  type Entries,
  type Entry,
  type Instance,
  type RepeatedSchema,
} from '../data/tree.js';
import type { EntryKey } from '../data/entry-key.js';
import { type DataPath, type PathStep, stepToEntry } from '../data/path.js';
import type { BranchSchema, DataSchema } from '../schema/schema.js';
import type { Value } from '../types/value.js';
import type { EntryIndex } from './entry-index.js';

export type CursorSchema = BranchSchema | DataSchema;

/** One node of a tree and the way back to its root, which the tree itself does not keep. */
export class Cursor {
  constructor(
    readonly schema: CursorSchema,
    /** Undefined only in the dummy that stands for a node while its `when` is evaluated. */
    readonly data: Instance | undefined,
    readonly parent?: Cursor,
    /** Set for an entry of a list or leaf-list. */
    readonly key?: EntryKey,
    /** How an expression came upon the entry, which decides what changes can concern it. */
    readonly foundBy?: EntryIndex | 'scan',
  ) {}

  get depth(): number {
    return this.parent ? this.parent.depth + 1 : 0;
  }

  /** The text node of a leaf is a cursor below it with the same schema. */
  get isText(): boolean {
    return this.parent?.schema === this.schema;
  }

  /** A default, or a non-presence container with nothing set in it. */
  get isImplied(): boolean {
    const { schema, parent } = this;
    if (!parent || !('slot' in schema)) return false;
    return this.isText ? parent.isImplied : (parent.data as Branch).get(schema) === undefined;
  }

  /** Of a leaf or a leaf-list entry. */
  get value(): Value | undefined {
    const { kind } = this.schema;
    return kind === 'leaf' || kind === 'leaf-list' ? (this.data as Value | undefined) : undefined;
  }

  get branch(): Branch | undefined {
    return this.data instanceof Branch ? this.data : undefined;
  }

  /** The schema node that names the element: for parameters, their operation. */
  get element(): PathStep['node'] | undefined {
    const { schema } = this;
    if (schema.kind === 'root' || this.isText) return undefined;
    return 'slot' in schema || schema.kind === 'notification' ? schema : schema.parent;
  }

  get path(): DataPath {
    const { element: node, key, data } = this;
    const above = this.parent?.path ?? [];
    if (!node) return above;
    const isEntry = key !== undefined;
    return [...above, isEntry ? stepToEntry(node as RepeatedSchema, key, data as Entry) : { node }];
  }

  /** A cursor on one of `entries`, which must be a child of this node and hold `key`. */
  entry(entries: Entries, key: EntryKey, foundBy?: EntryIndex | 'scan'): Cursor {
    return new Cursor(entries.schema, entries.get(key), this, key, foundBy);
  }

  isSame(other: Cursor | undefined): boolean {
    if (this === other) return true;
    if (this.schema !== other?.schema || this.key !== other.key) return false;
    return this.parent ? this.parent.isSame(other.parent) : true;
  }
}
