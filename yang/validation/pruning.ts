import { Branch, type Entries } from '../data/tree.js';
import { childAt, type DataPath, entryKeyOf } from '../data/path.js';
import { applyEdits } from '../edit/apply.js';
import type { Edit } from '../edit/edit.js';
import type { DataSchema } from '../schema/schema.js';

const WRITES: readonly Edit['operation'][] = ['create', 'merge', 'replace', 'move'];

/** Without the node at `path`, and where that is a list, without all its entries. */
export function pruned(branch: Branch, [step, ...rest]: DataPath): Branch {
  const child = step && childAt(branch, step);
  if (!step || child === undefined) return branch;
  const node = step.node as DataSchema;
  if (rest.length === 0) return branch.with(node, undefined);
  const [key, remains] = [entryKeyOf(step), pruned(child as Branch, rest)];
  if (key === undefined) return branch.with(node, remains);
  return branch.with(node, (branch.get(node) as Entries).set(key, remains));
}

/** A tree of the nodes that a request writes, with their ancestors. */
export function writtenBy(edits: readonly Edit[], { schema }: Branch): Branch {
  const merges = edits
    .filter(({ operation }) => WRITES.includes(operation))
    .map(({ path, content }): Edit => ({ operation: 'merge', path, content }));
  return applyEdits(new Branch(schema), merges);
}
