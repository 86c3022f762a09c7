// RFC 8528 4: for an expression of a mounted module, the root is the instance of the mount point.
// Its children are the mounted nodes, and those that the parent references select in the parent.
import type { Expression, Mount } from '../schema/schema.js';
import type { PathNode } from './ast.js';
import { matches, moduleOfBareNames } from './axes.js';
import type { Cursor } from './cursor.js';
import type { NavigableTree } from './navigable-tree.js';
import { type Compiler, scopeOf } from './scope.js';
import { isPositional } from './syntax-facts.js';

/** Whether a parent reference at `top` selects the node, an ancestor or a descendant of it. */
type Reference = (node: Cursor, top: Cursor, tree: NavigableTree) => boolean;

export const mountOf = (expression: Expression): Mount | undefined =>
  expression.defaultModule?.mount;

/** What `/` is for an expression that is evaluated at `node`. */
export function rootAt(mount: Mount | undefined, node: Cursor, tree: NavigableTree): Cursor {
  if (!mount) return tree.root;
  let found: Cursor | undefined = node;
  while (found && found.schema !== mount.point) found = found.parent;
  return found ?? tree.root;
}

/** Where the parent's nodes hang that `top` may see: the roots of the schemas around it. */
export function outerRoots(mount: Mount, top: Cursor, tree: NavigableTree): Cursor[] {
  if (mount.parentReferences.length === 0) return [];
  const outer = mount.point.module.mount;
  const root = rootAt(outer, top, tree);
  return [root, ...(outer ? outerRoots(outer, root, tree) : [])];
}

/** Whether the node is `top` or is mounted below it. What the mount point has of its own is not. */
export function isInside(mount: Mount, node: Cursor, top: Cursor): boolean {
  const { parent } = node;
  if (node.schema === mount.point) return node.isSame(top);
  if (!parent || (parent.schema === mount.point && node.element?.module.mount !== mount))
    return false;
  return isInside(mount, parent, top);
}

const compiled = new WeakMap<Mount, Reference>();

/** Tells which of the parent's nodes are in the accessible tree. */
export function referencesOf(
  mount: Mount,
  compilerFor: (expression: Expression) => Compiler,
): Reference {
  const known = compiled.get(mount);
  if (known) return known;
  const references = mount.parentReferences.map((each) => compileReference(compilerFor(each)));
  const test: Reference = (node, top, tree) => {
    const { schema, parent } = node;
    if (schema.kind === 'root' || !isAround(schema.module.mount, mount)) return false;
    // An entry comes with its keys.
    if (parent && schema.kind === 'leaf' && schema.isKey) return test(parent, top, tree);
    const outer = mount.point.module.mount;
    // Of what lies beyond an outer mount, no more can be seen than that one sees.
    if (outer && schema.module.mount !== outer) {
      if (!referencesOf(outer, compilerFor)(node, rootAt(outer, top, tree), tree)) return false;
    }
    return references.some((covers) => covers(node, top, tree));
  };
  compiled.set(mount, test);
  return test;
}

function isAround(outer: Mount | undefined, { point }: Mount): boolean {
  const next = point.module.mount;
  return next === outer || (next !== undefined && isAround(outer, next));
}

function compileReference(compiler: Compiler): Reference {
  const { expression } = compiler;
  const { ast } = expression;
  if (ast.kind === 'path' && !mountOf(expression) && leadsStraightDown(ast))
    return matcherOf(ast, compiler);
  const select = compiler.nodes(ast);
  return (node, top, tree) =>
    tree
      .remember(expression, top, () => select(top, scopeOf(tree, top)))
      .some((selected) => isWithin(node, selected) || isWithin(selected, node));
}

const leadsStraightDown = ({ start, steps }: PathNode) =>
  start === 'root' &&
  steps.every(({ axis, predicates }) => axis === 'child' && !predicates.some(isPositional));

/** The usual case tests the node against the path, and so reads no other entry of a list. */
function matcherOf({ steps }: PathNode, compiler: Compiler): Reference {
  const module = moduleOfBareNames(compiler.expression);
  const levels = steps.map(({ test, predicates }, index) => ({
    test,
    accepts: compiler.boolean({ kind: 'and', operands: predicates }),
    goesOn: compiler.boolean({ kind: 'path', start: 'context', steps: steps.slice(index + 1) }),
  }));
  return (node, top, tree) => {
    const scope = scopeOf(tree, top);
    let depth = node.depth;
    const own = levels[depth - 1];
    for (let at = node; at.parent; at = at.parent) {
      const level = levels[--depth];
      if (level && !(matches(level.test, at, module) && level.accepts(at, scope))) return false;
    }
    return own?.goesOn(node, scope) ?? true;
  };
}

function isWithin(node: Cursor | undefined, ancestor: Cursor): boolean {
  return node !== undefined && (node.isSame(ancestor) || isWithin(node.parent, ancestor));
}
