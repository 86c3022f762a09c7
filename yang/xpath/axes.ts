// XPath 1.0 sections 2.2 and 2.3.
import type { Expression } from '../schema/schema.js';
import type { NavigableTree } from './navigable-tree.js';
import type { Axis, NodeTest } from './ast.js';
import { Cursor, type CursorSchema } from './cursor.js';

/** Gives the nodes in the axis's own direction, which is what positions count in. */
type Walk = (node: Cursor, tree: NavigableTree) => Iterable<Cursor>;

function children(node: Cursor, tree: NavigableTree): Iterable<Cursor> {
  if (node.branch) return tree.children(node);
  const { value } = node;
  const hasText = value !== undefined && value !== null && value !== '' && !node.isText;
  return hasText ? [new Cursor(node.schema, value, node)] : [];
}

function* subtree(node: Cursor, tree: NavigableTree): Generator<Cursor> {
  yield node;
  yield* descendants(node, tree);
}

function* descendants(node: Cursor, tree: NavigableTree): Generator<Cursor> {
  for (const child of children(node, tree)) yield* subtree(child, tree);
}

function* lineage(node: Cursor | undefined): Generator<Cursor> {
  for (; node; node = node.parent) yield node;
}

function* followingSiblings(node: Cursor, tree: NavigableTree): Generator<Cursor> {
  let passed = false;
  for (const sibling of node.parent ? children(node.parent, tree) : []) {
    if (passed) yield sibling;
    else passed = sibling.isSame(node);
  }
}

function precedingSiblings(node: Cursor, tree: NavigableTree): Cursor[] {
  const siblings: Cursor[] = [];
  for (const sibling of node.parent ? children(node.parent, tree) : []) {
    if (sibling.isSame(node)) break;
    siblings.push(sibling);
  }
  return siblings.reverse();
}

function* following(node: Cursor, tree: NavigableTree): Generator<Cursor> {
  for (const from of lineage(node)) {
    for (const sibling of followingSiblings(from, tree)) yield* subtree(sibling, tree);
  }
}

function* preceding(node: Cursor, tree: NavigableTree): Generator<Cursor> {
  for (const from of lineage(node)) {
    for (const sibling of precedingSiblings(from, tree))
      yield* [...subtree(sibling, tree)].reverse();
  }
}

export const WALKS: Readonly<Record<Axis, Walk>> = {
  self: (node) => [node],
  parent: ({ parent }) => (parent ? [parent] : []),
  ancestor: ({ parent }) => lineage(parent),
  'ancestor-or-self': lineage,
  child: children,
  descendant: descendants,
  'descendant-or-self': subtree,
  'following-sibling': followingSiblings,
  'preceding-sibling': precedingSiblings,
  following,
  preceding,
  // A YANG data tree has only elements and text.
  attribute: () => [],
  namespace: () => [],
};

export const isReverse = (axis: Axis): boolean => /^(ancestor|preceding)/.test(axis);

interface Named {
  readonly name: string;
  readonly module: { readonly name: string };
}

/**
 * In a filter, which has no default module, a bare name is in its parent's (RFC 7951 6.11), or in
 * any where it has no such parent.
 */
export function moduleOfBareNames(expression: Expression, parent?: CursorSchema) {
  return (expression.defaultModule ?? (parent?.kind === 'root' ? undefined : parent?.module))?.name;
}

export function matchesName(test: NodeTest, element: Named, defaultModule?: string): boolean {
  if (test.kind !== 'name') return test.kind === 'node';
  if (test.name !== undefined && test.name !== element.name) return false;
  const module = test.module ?? (test.name === undefined ? undefined : defaultModule);
  return module === undefined || module === element.module.name;
}

export function matches(test: NodeTest, node: Cursor, defaultModule?: string): boolean {
  if (test.kind === 'node') return true;
  if (test.kind === 'text') return node.isText;
  const { element } = node;
  return element !== undefined && matchesName(test, element, defaultModule);
}
