// Every entry of a list may ask for the same total, such as `sum(../../port/power)`. Working it out
// once keeps a run over all of them linear.
import type { PathNode, XPathNode } from './ast.js';
import type { Cursor } from './cursor.js';
import { isInside, mountOf, rootAt } from './jail.js';
import type { Compiler, Evaluator } from './scope.js';
import { usesCurrent } from './syntax-facts.js';

/** How many `..` a path starts with. */
export function upsOf({ steps }: PathNode): number {
  const ups = steps.findIndex(
    ({ axis, test, predicates }) =>
      axis !== 'parent' || test.kind !== 'node' || predicates.length > 0,
  );
  return ups < 0 ? steps.length : ups;
}

/** Where a path turns downwards: at the root, or `ups` levels above its context. */
export function turningPoint(path: PathNode, ups: number, node: Cursor, root: Cursor) {
  let found: Cursor | undefined = path.start === 'root' ? root : node;
  for (let up = 0; up < ups; up++) found = found?.parent;
  return found;
}

/** `evaluate` depends on nothing but `path`. Contexts from which that leads to the same share it. */
export function sharing<T>(
  path: XPathNode,
  { expression }: Compiler,
  evaluate: Evaluator<T>,
): Evaluator<T> {
  if (path.kind !== 'path' || typeof path.start === 'object' || usesCurrent(path)) return evaluate;
  const ups = upsOf(path);
  if (path.start === 'context' && ups === 0) return evaluate;
  const mount = mountOf(expression);
  return (at, scope) => {
    const origin = turningPoint(path, ups, at, rootAt(mount, scope.current, scope.tree));
    if (!origin) return evaluate(at, scope);
    // What the parent's nodes show depends on the instance of the mount point that looks at them.
    if (mount && !isInside(mount, origin, rootAt(mount, scope.current, scope.tree)))
      return evaluate(at, scope);
    return scope.tree.remember(evaluate, origin, () => evaluate(at, scope));
  };
}
