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

/** The location paths that are evaluated in the expression's own context. */
export function pathsIn(node: XPathNode): PathNode[] {
  return node.kind === 'path' ? [node] : operandsOf(node).flatMap(pathsIn);
}

/** The operands of a chain of one operator. */
export function operandsOfAll(kind: 'and' | 'union', node: XPathNode): XPathNode[] {
  if (node.kind !== kind || !('operands' in node)) return [node];
  return node.operands.flatMap((operand) => operandsOfAll(kind, operand));
}
