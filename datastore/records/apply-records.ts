import { withAnnotations } from '../../yang/data/annotations.js';
import {
  type Annotations,
  annotationTarget,
  Branch,
  type Child,
  Entries,
  type Entry,
  parseTarget,
} from '../../yang/data/tree.js';
import type { EntryKey } from '../../yang/data/entry-key.js';
import { childAt, type DataPath, entryKeyOf, type PathStep } from '../../yang/data/path.js';
import { YangError } from '../../yang/error.js';
import type { DataSchema, Schema } from '../../yang/schema/schema.js';
import { currentInstance } from './current-instance.js';
import { parseStoredPath, prefixOf, type StoredDatastore } from './record-key.js';
import { annotationsFromJson, parseRecord } from './record-value.js';

/** The last value that was written to each key. */
export type WrittenRecords = ReadonlyMap<string, string | undefined>;

/** The reverse of `changedRecords`, at the same cost. Undefined where `loadTree` would be. */
export function applyRecords(
  schema: Schema,
  datastore: StoredDatastore,
  root: Branch,
  written: WrittenRecords,
): Branch | undefined {
  const prefix = prefixOf(datastore);
  const tree = new PatchedTree(schema, root);
  // Removals free keys and ranks, and an entry's key is shorter than those of the entries in it.
  const order = ([key, record]: [string, string | undefined]) =>
    record === undefined ? 0 : key.length;
  const records = [...written].filter(([key]) => key.startsWith(prefix));
  for (const [storedKey, record] of records.sort((a, b) => order(a) - order(b))) {
    const key = storedKey.slice(prefix.length);
    try {
      if (record === undefined) tree.remove(key);
      else tree.put(key, record);
    } catch (error) {
      if (!(error instanceof YangError)) throw error;
      // What does not fit was never in the tree, so there is nothing to remove.
      if (record !== undefined) return undefined;
    }
  }
  return tree.root;
}

class PatchedTree {
  constructor(
    private readonly schema: Schema,
    public root: Branch,
  ) {}

  remove(key: string): void {
    this.change(key, (old, step) =>
      old instanceof Entries ? old.delete(entryKeyOf(step) as EntryKey) : undefined,
    );
  }

  put(key: string, record: string): void {
    const value = parseRecord(record);
    const { rank } = value;
    this.change(
      key,
      (old, step) => {
        const node = step.node as DataSchema;
        const fresh = currentInstance(this.schema, node, key, value);
        if (node.kind !== 'list' && node.kind !== 'leaf-list') {
          return fresh instanceof Branch ? withLists(fresh, old) : fresh;
        }

        const [entries, entryKey] = [
          (old ?? new Entries(node)) as Entries,
          entryKeyOf(step) as EntryKey,
        ];
        const entry =
          fresh instanceof Branch ? withLists(fresh, entries.get(entryKey)) : (fresh as Entry);
        const changed = entries.set(entryKey, entry);
        return rank === undefined ? changed : changed.ranked(entryKey, rank);
      },
      annotationsFromJson(this.schema, value.metadata),
    );
  }

  private change(key: string, change: Change, annotations?: Annotations): void {
    this.root = changedAt(this.root, parseStoredPath(this.schema, key), change, annotations);
  }
}

/** Gets and gives what the parent holds for the last step's node: for an entry, its whole list. */
type Change = (old: Child | undefined, step: PathStep) => Child | undefined;

function changedAt(
  parent: Branch,
  [first, ...rest]: DataPath,
  change: Change,
  annotations: Annotations | undefined,
): Branch {
  const step = first as PathStep;
  const node = step.node as DataSchema;
  if (rest.length === 0) {
    const changed = parent.with(node, change(parent.get(node), step));
    return withAnnotations(changed, annotationTarget(node, entryKeyOf(step)), annotations);
  }
  const child = childAt(parent, step) as Branch | undefined;
  if (node.kind === 'container') {
    const changed = changedAt(child ?? new Branch(node), rest, change, annotations);
    return child || !changed.isEmpty ? parent.with(node, changed) : parent;
  }
  // The entry has been removed, with all that was in it.
  if (!child) return parent;
  const entries = parent.get(node) as Entries;
  return parent.with(
    node,
    entries.set(entryKeyOf(step) as EntryKey, changedAt(child, rest, change, annotations)),
  );
}

/** A record leaves out the lists inside its node, so they are taken over from the old version. */
function withLists(fresh: Branch, old: Child | undefined): Branch {
  if (!(old instanceof Branch)) return fresh;
  const joined = old.schema.dataChildren.reduce((branch, node) => {
    const child = old.get(node);
    if (child instanceof Entries) return branch.with(node, child);
    if (node.kind !== 'container' || !child) return branch;
    const inner = branch.get(node) ?? (node.presence ? undefined : new Branch(node));
    return inner ? branch.with(node, withLists(inner, child)) : branch;
  }, fresh);
  const ofEntries = [...(old.annotations ?? [])].filter(
    ([target]) => parseTarget(target).key !== undefined,
  );
  if (ofEntries.length === 0) return joined;
  return new Branch(
    joined.schema,
    joined.slots,
    new Map([...(joined.annotations ?? []), ...ofEntries]),
  );
}
