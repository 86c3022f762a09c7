// What filters need to know of an expression before it meets any data.
import type { PathNode, Step, XPathNode } from '../../yang/xpath/ast.js';
import { operandsOf } from '../../yang/xpath/syntax-facts.js';

/** RFC 7951 6.11: a name without a prefix is in the module of the step before, if there is one. */
export function withInheritedModules(node: XPathNode, outer?: string): XPathNode {
  const inner = (operand: XPathNode) => withInheritedModules(operand, outer);
  if ('operands' in node) return { ...node, operands: node.operands.map(inner) };
  if ('left' in node) return { ...node, left: inner(node.left), right: inner(node.right) };
  if (node.kind === 'call') return { ...node, args: node.args.map(inner) };
  if (node.kind === 'negation') return { ...node, operand: inner(node.operand) };
  if (node.kind === 'filter') {
    return { ...node, primary: inner(node.primary), predicates: node.predicates.map(inner) };
  }
  if (node.kind !== 'path') return node;
  let module = outer;
  const steps = node.steps.map(({ axis, test, predicates }): Step => {
    if (test.kind === 'name') module = test.module ?? (test.name && module);
    return {
      axis,
      test: test.kind === 'name' ? { ...test, module } : test,
      predicates: predicates.map((predicate) => withInheritedModules(predicate, module)),
    };
  });
  return { ...node, steps, start: typeof node.start === 'object' ? inner(node.start) : node.start };
}

/** How many levels above its context node an expression can look. Infinity: anywhere. */
export function reachOf(node: XPathNode): number {
  if (node.kind === 'path') return node.start === 'context' ? reachOfSteps(node.steps) : Infinity;
  if (node.kind === 'filter') return Infinity;
  if (node.kind === 'call' && (node.name === 'current' || node.name === 'deref')) return Infinity;
  return operandsOf(node).reduce((most, operand) => Math.max(most, reachOf(operand)), 0);
}

export function reachOfSteps(steps: readonly Step[]): number {
  let [height, reach] = [0, 0];
  for (const { axis, predicates } of steps) {
    if (axis === 'parent') height++;
    else if (axis === 'child' || axis === 'descendant') height--;
    else if (axis !== 'self' && axis !== 'descendant-or-self') return Infinity;
    reach = Math.max(reach, height);
    for (const predicate of predicates) reach = Math.max(reach, height + reachOf(predicate));
  }
  return reach;
}

/** The location paths that are evaluated in the expression's own context. */
export function pathsIn(node: XPathNode): PathNode[] {
  return node.kind === 'path' ? [node] : operandsOf(node).flatMap(pathsIn);
}

/** The operands of a chain of one operator. */
export function operandsOfAll(kind: 'and' | 'union', node: XPathNode): XPathNode[] {
  if (node.kind !== kind || !('operands' in node)) return [node];
  return node.operands.flatMap((operand) => operandsOfAll(kind, operand));
}
