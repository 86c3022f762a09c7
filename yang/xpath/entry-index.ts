import type { Branch, Child, Difference, Entries, Entry, RepeatedSchema } from '../data/tree.js';
import { type EntryKey, keyOfValue, keyOfValues } from '../data/entry-key.js';
import type { Key } from '../data/sorted-map.js';
import type { BranchSchema, DataSchema, LeafSchema } from '../schema/schema.js';
import type { Value } from '../types/value.js';
import { atOnce, type Work } from '../work.js';
import { casesAreInUse, standInFor } from './defaults.js';
import { type MultiMap, MultiMapBuilder, type Pair } from './multi-map.js';

/** A list this short keeps no table: building one again costs less than the memory. */
const LONGEST_UNINDEXED = 8;
const ENTRIES_PER_STEP = 4096;

const indexesByList = new WeakMap<RepeatedSchema, EntryIndex[]>();

/** The nodes that lead from `ancestor`, which is left out, down to `node`. */
export function descent(ancestor: BranchSchema | DataSchema, node: DataSchema): DataSchema[] {
  if (node === ancestor) return [];
  return [...descent(ancestor, node.dataParent as DataSchema), node];
}

/**
 * Finds the entries of a list by the values of some of their leaves, defaults included. A table is
 * built on first use and belongs to one immutable version of the list; `carry` derives the next.
 */
export class EntryIndex {
  /** The list's own keys, which need no table. */
  readonly isPrimary: boolean;
  /** The nodes of an entry that its value depends on. */
  readonly inputs: readonly DataSchema[];
  /** False where a `when` governs a default: then the entry alone does not tell its value. */
  readonly isSelfContained: boolean;
  private readonly descents: readonly DataSchema[][];
  private readonly tables = new WeakMap<Entries, MultiMap>();
  private latestShort: { readonly entries: Entries; readonly table: MultiMap } | undefined;

  private constructor(
    readonly list: RepeatedSchema,
    readonly leaves: readonly LeafSchema[],
  ) {
    this.isPrimary = list.kind === 'leaf-list' || sameItems(leaves, list.keys);
    this.descents = leaves.map((leaf) => descent(list, leaf));
    const inputsOf = (nodes: DataSchema[]) =>
      nodes.flatMap((node) => node.cases[0]?.parent.dataChildren ?? [node]);
    this.inputs = this.isPrimary ? [] : this.descents.flatMap(inputsOf);
    this.isSelfContained = leaves.every(
      (leaf) =>
        leaf.default === undefined ||
        inputsOf(descent(list, leaf)).every((node) => node.whens.length === 0),
    );
  }

  /** The same object for the same leaves. A leaf-list is indexed by its values, with no leaves. */
  static of(list: RepeatedSchema, leaves: readonly LeafSchema[]): EntryIndex {
    const known = indexesByList.get(list) ?? [];
    let index = known.find((other) => sameItems(other.leaves, leaves));
    if (!index) indexesByList.set(list, [...known, (index = new EntryIndex(list, leaves))]);
    return index;
  }

  /** Gives `after` every table that `before` has, at the cost of their differences. */
  static carry(before: Entries, after: Entries, differences: readonly Difference[]): void {
    // Past this many changes, building afresh is quicker.
    if (differences.length > LONGEST_UNINDEXED + after.size / 2) return;
    for (const index of indexesByList.get(after.schema) ?? []) {
      index.carry(before, after, differences);
    }
  }

  /** Undefined when the entry lacks one of the leaves. */
  valueOf(key: EntryKey, entry: Entry): Key | undefined {
    if (this.isPrimary) return key;
    const { descents } = this;
    if (descents.length === 1) {
      const value = valueAt(entry as Branch, descents[0] as DataSchema[]);
      return value === undefined ? undefined : keyOfValue(value);
    }
    let values: Value[] | undefined;
    for (const nodes of descents) {
      const value = valueAt(entry as Branch, nodes);
      if (value === undefined) return undefined;
      (values ??= []).push(value);
    }
    return keyOfValues(values ?? []);
  }

  /** The keys of the entries with that value, in `compareKeys` order. */
  find(entries: Entries, value: Key): Iterable<EntryKey> {
    return this.tableOf(entries).membersOf(value);
  }

  hasDuplicates(entries: Entries): boolean {
    return !this.isPrimary && this.tableOf(entries).sharedKeys > 0;
  }

  /** Builds in slices the table of a long list, which its first use would build in one step. */
  *prepare(entries: Entries): Work<void> {
    if (this.isPrimary || entries.size <= ENTRIES_PER_STEP || this.tables.has(entries)) return;
    yield* this.build(entries);
  }

  private tableOf(entries: Entries): MultiMap {
    if (this.latestShort?.entries === entries) return this.latestShort.table;
    return this.tables.get(entries) ?? atOnce(this.build(entries));
  }

  private *build(entries: Entries): Work<MultiMap> {
    const builder = new MultiMapBuilder(entries.size);
    let count = 0;
    for (const [key, entry] of entries.entries()) {
      const value = this.valueOf(key, entry);
      if (value !== undefined) builder.add(value, key);
      if (++count % ENTRIES_PER_STEP === 0) yield;
    }
    const table = builder.build();
    if (entries.size > LONGEST_UNINDEXED) this.tables.set(entries, table);
    else this.latestShort = { entries, table };
    return table;
  }

  private carry(before: Entries, after: Entries, differences: readonly Difference[]): void {
    let table = this.tables.get(before);
    if (!table || this.tables.has(after)) return;
    const added: Pair[] = [];
    for (const [key, was, is] of differences) {
      const oldValue = was === undefined ? undefined : this.valueOf(key, was);
      const newValue = is === undefined ? undefined : this.valueOf(key, is);
      if (oldValue === newValue) continue;
      if (oldValue !== undefined) table = table.without(oldValue, key);
      if (newValue !== undefined) added.push({ key: newValue, member: key });
    }
    this.tables.set(after, table.withAll(added));
  }
}

function sameItems<T>(a: readonly T[], b: readonly T[]): boolean {
  return a.length === b.length && a.every((item, index) => item === b[index]);
}

function valueAt(entry: Branch, nodes: readonly DataSchema[]): Value | undefined {
  let found: Child | undefined = entry;
  for (const node of nodes) {
    const parent = found as Branch;
    found = parent.get(node);
    if (found === undefined) found = impliedIn(parent, node);
    if (found === undefined) return undefined;
  }
  return found as Value;
}

function impliedIn(parent: Branch, node: DataSchema): Child | undefined {
  if (node.cases.length === 0) return standInFor(node);
  const inUse = casesAreInUse(node.cases, (other) => parent.get(other) !== undefined);
  return inUse ? standInFor(node) : undefined;
}
