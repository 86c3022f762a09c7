import type { Expression } from '../schema/schema.js';
import type { NavigableTree } from './navigable-tree.js';
import type { XPathNode } from './ast.js';
import type { Cursor } from './cursor.js';

/** The evaluation context of XPath 1.0 section 1, less the context node. */
export interface Scope {
  readonly tree: NavigableTree;
  /** What `current()` gives. */
  readonly current: Cursor;
  readonly position: number;
  readonly size: number;
}

export type Evaluator<T> = (node: Cursor, scope: Scope) => T;

/** A node-set is in document order. */
export type XPathValue = Cursor[] | string | number | boolean;

export const scopeOf = (tree: NavigableTree, current: Cursor): Scope => ({
  tree,
  current,
  position: 1,
  size: 1,
});

/** Turns the parts of one expression into closures, converting each to the type asked for. */
export interface Compiler {
  readonly expression: Expression;
  /** The compiler of another expression. */
  of(expression: Expression): Compiler;
  value(node: XPathNode): Evaluator<XPathValue>;
  nodes(node: XPathNode): Evaluator<Cursor[]>;
  string(node: XPathNode): Evaluator<string>;
  number(node: XPathNode): Evaluator<number>;
  boolean(node: XPathNode): Evaluator<boolean>;
  /** What `deref()` gives for a leaf or a leaf-list entry. */
  targetsOf(node: Cursor, tree: NavigableTree): Cursor[];
}
