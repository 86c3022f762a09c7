// What the syntax of an expression tells, without a schema.
import type { PathNode, XPathNode } from './ast.js';
import { SIGNATURES, type XPathType } from './signatures.js';

/** With no variables, every expression has one type whatever the data. */
export function typeOf(node: XPathNode): XPathType {
  switch (node.kind) {
    case 'path':
    case 'filter':
    case 'union':
      return 'nodes';
    case 'literal':
      return 'string';
    case 'number':
    case 'negation':
    case 'arithmetic':
      return 'number';
    case 'call':
      return SIGNATURES[node.name][0];
    default:
      return 'boolean';
  }
}

/** The parts that are evaluated in the same context as the whole: all but predicates. */
export function operandsOf(node: XPathNode): readonly XPathNode[] {
  if ('operands' in node) return node.operands;
  if ('left' in node) return [node.left, node.right];
  if (node.kind === 'call') return node.args;
  if (node.kind === 'negation') return [node.operand];
  if (node.kind === 'filter') return [node.primary];
  return node.kind === 'path' && typeof node.start === 'object' ? [node.start] : [];
}

function usesPosition(node: XPathNode): boolean {
  if (node.kind === 'call' && (node.name === 'position' || node.name === 'last')) return true;
  return operandsOf(node).some(usesPosition);
}

export const isPositional = (predicate: XPathNode): boolean =>
  typeOf(predicate) === 'number' || usesPosition(predicate);

/** A call such as `string()`, whose missing argument is the context node. */
export function takesContextNode(node: XPathNode): boolean {
  return node.kind === 'call' && node.args.length === 0 && SIGNATURES[node.name][2] === 1;
}

function usesContextNode(node: XPathNode): boolean {
  if (node.kind === 'path' && node.start === 'context') return true;
  return takesContextNode(node) || operandsOf(node).some(usesContextNode);
}

/** Whether it has the same value for every node that a predicate tests. */
export const isContextFree = (node: XPathNode): boolean =>
  !usesContextNode(node) && !usesPosition(node);

const startsWithParent = ({ steps }: PathNode) => steps[0]?.axis === 'parent';
const isCurrent = (node: PathNode['start']) =>
  typeof node === 'object' && node.kind === 'call' && node.name === 'current';

/** Whether it leaves the initial context node at once, and so is the same for all its siblings. */
export function isSameForSiblings(node: XPathNode, inPredicate = false): boolean {
  if (isCurrent(node) || (!inPredicate && takesContextNode(node))) return false;
  if (!predicatesOf(node).every((predicate) => isSameForSiblings(predicate, true))) return false;
  if (
    node.kind === 'path' &&
    (isCurrent(node.start) || (node.start === 'context' && !inPredicate))
  ) {
    return startsWithParent(node);
  }
  return operandsOf(node).every((operand) => isSameForSiblings(operand, inPredicate));
}

function predicatesOf(node: XPathNode): readonly XPathNode[] {
  if (node.kind === 'filter') return node.predicates;
  return node.kind === 'path' ? node.steps.flatMap(({ predicates }) => predicates) : [];
}

export function usesCurrent(node: XPathNode): boolean {
  return isCurrent(node) || [...operandsOf(node), ...predicatesOf(node)].some(usesCurrent);
}
