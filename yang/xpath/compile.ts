// Compiles an expression to closures, once. Types are static, so each conversion is chosen here.
import { YangError } from '../error.js';
import type { Expression } from '../schema/schema.js';
import type { NavigableTree } from './navigable-tree.js';
import type { ArithmeticOperator, XPathNode } from './ast.js';
import { compileComparison } from './comparisons.js';
import { numberOfNode, numberOfText, spell, textOfNumber } from './conversions.js';
import type { Cursor } from './cursor.js';
import { inDocumentOrder } from './document-order.js';
import { compileCall } from './functions.js';
import { compilePath } from './paths.js';
import { compileFollower, type Follower } from './references.js';
import { type Compiler, type Evaluator, scopeOf, type XPathValue } from './scope.js';
import { compilePredicates } from './steps.js';
import { typeOf } from './syntax-facts.js';
import type { Typed } from './typed-value.js';

const ARITHMETIC: Readonly<Record<ArithmeticOperator, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  div: (a, b) => a / b,
  mod: (a, b) => a % b,
};

const conditions = new WeakMap<Expression, Evaluator<boolean>>();
const followers = new WeakMap<Typed, Follower>();

/** Evaluates a `must` or `when`. */
export function holds(expression: Expression, tree: NavigableTree, context: Cursor): boolean {
  let test = conditions.get(expression);
  if (!test) conditions.set(expression, (test = compilerFor(expression).boolean(expression.ast)));
  return test(context, scopeOf(tree, context));
}

export function followerFor(leaf: Typed): Follower {
  let follower = followers.get(leaf);
  if (!follower) followers.set(leaf, (follower = compileFollower(leaf, compilerFor)));
  return follower;
}

export const compilerFor = (expression: Expression): Compiler => new ClosureCompiler(expression);

class ClosureCompiler implements Compiler {
  constructor(readonly expression: Expression) {}

  of(expression: Expression): Compiler {
    return compilerFor(expression);
  }

  value(node: XPathNode): Evaluator<XPathValue> {
    const evaluate = this.unmetered(node);
    return (at, scope) => {
      scope.tree.spend(1);
      return evaluate(at, scope);
    };
  }

  nodes(node: XPathNode): Evaluator<Cursor[]> {
    const type = typeOf(node);
    if (type === 'nodes') return this.value(node) as Evaluator<Cursor[]>;
    const { text, position } = this.expression;
    const message = `The XPath expression "${text}" has a ${type} where a node-set is needed.`;
    throw new YangError({ tag: 'invalid-value', message, position });
  }

  string(node: XPathNode): Evaluator<string> {
    switch (typeOf(node)) {
      case 'string':
        return this.value(node) as Evaluator<string>;
      case 'number':
        return mapped(this.number(node), textOfNumber);
      case 'boolean':
        return mapped(this.boolean(node), String);
      case 'nodes': {
        const nodes = this.nodes(node);
        return (at, scope) => spell(nodes(at, scope)[0], scope.tree, this.expression);
      }
    }
  }

  number(node: XPathNode): Evaluator<number> {
    switch (typeOf(node)) {
      case 'number':
        return this.value(node) as Evaluator<number>;
      case 'string':
        return mapped(this.string(node), numberOfText);
      case 'boolean':
        return mapped(this.boolean(node), Number);
      case 'nodes': {
        const nodes = this.nodes(node);
        return (at, scope) => numberOfNode(nodes(at, scope)[0], scope.tree);
      }
    }
  }

  boolean(node: XPathNode): Evaluator<boolean> {
    const type = typeOf(node);
    if (type === 'boolean') return this.value(node) as Evaluator<boolean>;
    if (type !== 'nodes') return mapped(this.value(node), Boolean);
    const nodes =
      node.kind === 'path' ? compilePath(node, this, { anyOne: true }) : this.nodes(node);
    return (at, scope) => {
      scope.tree.spend(1);
      return nodes(at, scope).length > 0;
    };
  }

  targetsOf(node: Cursor, tree: NavigableTree): Cursor[] {
    return followerFor(node.schema as Typed)(node, tree) ?? [];
  }

  private unmetered(node: XPathNode): Evaluator<XPathValue> {
    switch (node.kind) {
      case 'literal':
      case 'number':
        return () => node.value;
      case 'path':
        return compilePath(node, this);
      case 'call':
        return compileCall(node, this);
      case 'comparison':
        return compileComparison(node, this);
      case 'negation':
        return mapped(this.number(node.operand), (number) => -number);
      case 'arithmetic': {
        const [left, right] = [this.number(node.left), this.number(node.right)];
        const apply = ARITHMETIC[node.operator];
        return (at, scope) => apply(left(at, scope), right(at, scope));
      }
      case 'and':
      case 'or': {
        const tests = node.operands.map((operand) => this.boolean(operand));
        const decisive = node.kind === 'or';
        return (at, scope) => {
          for (const test of tests) if (test(at, scope) === decisive) return decisive;
          return !decisive;
        };
      }
      case 'union': {
        const parts = node.operands.map((operand) => this.nodes(operand));
        return (at, scope) =>
          inDocumentOrder(
            parts.flatMap((part) => part(at, scope)),
            scope.tree,
          );
      }
      case 'filter': {
        const [nodes, filter] = [
          this.nodes(node.primary),
          compilePredicates(node.predicates, this),
        ];
        return (at, scope) => filter(nodes(at, scope), scope);
      }
    }
  }
}

function mapped<T, U>(evaluate: Evaluator<T>, convert: (value: T) => U): Evaluator<U> {
  return (at, scope) => convert(evaluate(at, scope));
}
