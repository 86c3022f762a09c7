import { YangError } from '../error.js';
import type { Expression, Module } from '../schema/schema.js';
import type { NavigableTree } from './navigable-tree.js';
import { compilerFor } from './compile.js';
import type { Cursor } from './cursor.js';
import { parseXPath } from './parse.js';
import { type Evaluator, scopeOf, type XPathValue } from './scope.js';
import { typeOf } from './syntax-facts.js';

const evaluators = new WeakMap<Expression, Evaluator<XPathValue>>();

/** An expression from outside any module, such as a filter. Throws `YangError`. */
export function expressionOf(
  text: string,
  moduleOf: (prefix: string) => Module | undefined,
): Expression {
  return {
    text,
    ast: parseXPath(text, (prefix) => moduleOf(prefix)?.name),
    resolvePrefix: (prefix) => (prefix === undefined ? undefined : moduleOf(prefix)),
  };
}

export function evaluate(
  expression: Expression,
  tree: NavigableTree,
  context: Cursor = tree.root,
): XPathValue {
  let evaluator = evaluators.get(expression);
  if (!evaluator) {
    evaluator = compilerFor(expression).value(expression.ast);
    evaluators.set(expression, evaluator);
  }
  return evaluator(context, scopeOf(tree, context));
}

/** In document order. Refuses an expression of another type, as RFC 6241 8.9.1 asks of a filter. */
export function selectNodes(
  expression: Expression,
  tree: NavigableTree,
  context: Cursor = tree.root,
): Cursor[] {
  const type = typeOf(expression.ast);
  if (type === 'nodes') return evaluate(expression, tree, context) as Cursor[];
  const message = `The XPath expression "${expression.text}" gives a ${type}, not a node-set.`;
  throw new YangError({ tag: 'invalid-value', message });
}
