// RFC 7950 7.8.3.
import type { Branch, Entries } from '../data/tree.js';
import { type EntryKey, keyOfValues } from '../data/entry-key.js';
import type { ListSchema } from '../schema/schema.js';
import type { Value } from '../types/value.js';
import type { AccessibleTree } from '../xpath/accessible-tree.js';
import type { Cursor } from '../xpath/cursor.js';
import { descent, EntryIndex } from '../xpath/entry-index.js';
import type { Check, Run } from './rule.js';
import { notUnique } from './violation.js';
import type { Work } from '../work.js';

function indexesOf(list: ListSchema, withState: boolean): EntryIndex[] {
  return list.uniques
    .filter((leaves) => withState || leaves.every(({ config }) => config))
    .map((leaves) => EntryIndex.of(list, leaves));
}

export function uniqueAtEntry(list: ListSchema, withState: boolean): Check[] {
  return indexesOf(list, withState)
    .filter(({ isSelfContained }) => isSelfContained)
    .map(checkByIndex);
}

/** Call it before the entries of one list are checked. */
export function* prepareUnique(list: ListSchema, parent: Cursor): Work<void> {
  const entries = parent.branch?.get(list) as Entries;
  for (const index of indexesOf(list, false)) {
    if (index.isSelfContained) yield* index.prepare(entries);
  }
}

export function uniqueAtParent(list: ListSchema, withState: boolean): Check[] {
  return indexesOf(list, withState)
    .filter(({ isSelfContained }) => !isSelfContained)
    .map(checkByScan);
}

/** A new clash always involves an entry that changed, so an entry need watch only itself. */
function checkByIndex(index: EntryIndex): Check {
  return (entry, run) => {
    for (const node of index.inputs) run.tree.tracer?.read(entry, node);
    const parent = entry.parent as Cursor;
    const entries = parent.branch?.get(index.list) as Entries;
    if (!index.hasDuplicates(entries)) return;
    const value = index.valueOf(entry.key as EntryKey, entry.data as Branch);
    const [first, second] = value === undefined ? [] : index.find(entries, value);
    if (first === undefined || second === undefined) return;
    // In a full run the others report the first.
    if (first !== entry.key) report(index, entry, parent.entry(entries, first), run);
    else if (!run.isFull) report(index, entry, parent.entry(entries, second), run);
  };
}

function checkByScan(index: EntryIndex): Check {
  return (parent, run) => {
    const holders = new Map<EntryKey, Cursor>();
    for (const entry of run.tree.instances(parent, index.list)) {
      const leaves = leavesOf(index, entry, run.tree);
      if (leaves.length < index.leaves.length) continue;
      const value = keyOfValues(leaves.map(({ data }) => data as Value));
      const holder = holders.get(value);
      if (holder) report(index, entry, holder, run);
      else holders.set(value, entry);
    }
  };
}

function leavesOf({ list, leaves }: EntryIndex, entry: Cursor, tree: AccessibleTree): Cursor[] {
  const pathOf = (leaf: (typeof leaves)[number]) => descent(list, leaf).map((node) => ({ node }));
  return leaves.flatMap((leaf) => tree.at(pathOf(leaf), entry) ?? []);
}

function report(index: EntryIndex, entry: Cursor, other: Cursor, run: Run): void {
  const { tree } = run;
  run.report(notUnique(entry, leavesOf(index, entry, tree), other, leavesOf(index, other, tree)));
}
