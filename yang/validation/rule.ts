import type { ChoiceSchema, DataSchema } from '../schema/schema.js';
import type { AccessibleTree } from '../xpath/accessible-tree.js';
import type { Cursor } from '../xpath/cursor.js';
import type { Violation } from './violation.js';

export interface Run {
  /** A check reads through this alone, so that a tracer learns all that its verdict depends on. */
  readonly tree: AccessibleTree;
  /** Whether every instance is being checked, and not only those that a change concerns. */
  readonly isFull: boolean;
  report(violation: Violation): void;
}

export type Check = (at: Cursor, run: Run) => void;

/** The checks that one kind of validation makes of a schema node. */
export interface RuleSet {
  /** Whether to look at the node, and below it, at all. */
  covers(node: DataSchema | ChoiceSchema): boolean;
  /** Made at each instance of the node's parent. */
  atParent(node: DataSchema | ChoiceSchema): Check[];
  /** Made at each entry of a list or leaf-list. */
  atEntry(node: DataSchema): Check[];
}
