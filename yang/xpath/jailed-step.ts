// A location step of a mounted module, which stays within what RFC 8528 4 lets it see.
import type { Mount } from '../schema/schema.js';
import type { Step } from './ast.js';
import { isReverse } from './axes.js';
import type { Cursor } from './cursor.js';
import { inDocumentOrder } from './document-order.js';
import { isInside, outerRoots, referencesOf, rootAt } from './jail.js';
import type { Compiler } from './scope.js';
import { compilePredicates, compileStep, type Mover, type PathOptions } from './steps.js';
import { isPositional } from './syntax-facts.js';

const DOWNWARDS = ['child', 'descendant', 'descendant-or-self'];

export function compileJailedStep(
  mount: Mount,
  [step, next]: readonly [Step, Step | undefined],
  compiler: Compiler,
  hint: PathOptions['hint'],
): Mover {
  // Positions count only the nodes that can be seen.
  const counts = step.predicates.some(isPositional);
  const move = compileStep(counts ? { ...step, predicates: [] } : step, compiler, { hint });
  const filter = compilePredicates(counts ? step.predicates : [], compiler);
  const isReferenced = referencesOf(mount, (expression) => compiler.of(expression));
  // A node can be seen if a child of it can, so the next step's test does for both.
  const isOnTheWay = !counts && next?.axis === 'child';

  return (from, scope) => {
    const { tree, current } = scope;
    const top = rootAt(mount, current, tree);
    const roots = outerRoots(mount, top, tree);
    const inParent = (origin: Cursor) =>
      move(origin, scope).flatMap((node) => {
        if (roots.some((root) => root.isSame(node))) return [top];
        return isOnTheWay || isReferenced(node, top, tree) ? [node] : [];
      });

    let found: Cursor[];
    if (!isInside(mount, from, top)) found = inParent(from);
    else found = move(from, scope).filter((node) => isInside(mount, node, top));
    if (from.isSame(top) && roots.length > 0 && DOWNWARDS.includes(step.axis)) {
      found = inDocumentOrder([...found, ...roots.flatMap(inParent)], tree);
    }
    return isReverse(step.axis) ? filter(found.reverse(), scope).reverse() : filter(found, scope);
  };
}
