// XPath 1.0 section 3.4.
import type { NavigableTree } from './navigable-tree.js';
import type { Comparator, ComparisonNode, XPathNode } from './ast.js';
import { numberOfNode, qualify, textOfNode } from './conversions.js';
import type { Cursor } from './cursor.js';
import type { Compiler, Evaluator } from './scope.js';
import { typeOf } from './syntax-facts.js';
import { identityIn } from './typed-value.js';

const TESTS: Readonly<Record<Comparator, <T>(a: T, b: T) => boolean>> = {
  '=': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

const MIRRORED = { '=': '=', '!=': '!=', '<': '>', '<=': '>=', '>': '<', '>=': '<=' } as const;

export function compileComparison(node: ComparisonNode, compiler: Compiler): Evaluator<boolean> {
  const { operator, left, right } = node;
  const types = [typeOf(left), typeOf(right)];
  const isEquality = operator === '=' || operator === '!=';
  const both = <T>(compile: (operand: XPathNode) => Evaluator<T>): Evaluator<boolean> => {
    const [a, b, test] = [compile(left), compile(right), TESTS[operator]];
    return (at, scope) => test(a(at, scope), b(at, scope));
  };

  if (types.includes('boolean') && (isEquality || types.includes('nodes'))) {
    return both((operand) => compiler.boolean(operand));
  }
  if (!types.includes('nodes')) {
    return isEquality && !types.includes('number')
      ? both((operand) => compiler.string(operand))
      : both((operand) => compiler.number(operand));
  }
  if (types[0] !== 'nodes') {
    const mirrored = { ...node, operator: MIRRORED[operator], left: right, right: left };
    return compileComparison(mirrored, compiler);
  }
  const nodes = compiler.nodes(left);
  if (types[1] === 'nodes') {
    const [others, compare] = [compiler.nodes(right), isEquality ? equateSets : orderSets];
    return (at, scope) => compare(nodes(at, scope), operator, others(at, scope), scope.tree);
  }
  return isEquality && types[1] === 'string'
    ? withString(nodes, operator === '=', compiler.string(right), compiler)
    : withNumber(nodes, operator, compiler.number(right));
}

/** An identity equals every spelling of its name, whichever prefix that uses. */
function withString(
  nodes: Evaluator<Cursor[]>,
  wanted: boolean,
  string: Evaluator<string>,
  { expression }: Compiler,
): Evaluator<boolean> {
  return (at, scope) => {
    const { tree } = scope;
    const text = string(at, scope);
    return nodes(at, scope).some((node) => {
      const meant = identityIn(node, tree.schema) ? qualify(text, expression) : text;
      return (textOfNode(node, tree) === meant) === wanted;
    });
  };
}

function withNumber(
  nodes: Evaluator<Cursor[]>,
  operator: Comparator,
  number: Evaluator<number>,
): Evaluator<boolean> {
  const test = TESTS[operator];
  return (at, scope) => {
    const other = number(at, scope);
    return nodes(at, scope).some((node) => test(numberOfNode(node, scope.tree), other));
  };
}

function equateSets(a: Cursor[], operator: Comparator, b: Cursor[], tree: NavigableTree): boolean {
  if (a.length === 0 || b.length === 0) return false;
  if (b.length === 1) {
    const text = textOfNode(b[0] as Cursor, tree);
    return a.some((node) => TESTS[operator](textOfNode(node, tree), text));
  }
  const texts = new Set(b.map((node) => textOfNode(node, tree)));
  if (operator === '=') return a.some((node) => texts.has(textOfNode(node, tree)));
  return texts.size > 1 || a.some((node) => !texts.has(textOfNode(node, tree)));
}

/** Some pair is in order exactly if the extremes are. */
function orderSets(a: Cursor[], operator: Comparator, b: Cursor[], tree: NavigableTree): boolean {
  const isLess = operator === '<' || operator === '<=';
  return TESTS[operator](extreme(a, !isLess, tree), extreme(b, isLess, tree));
}

function extreme(nodes: Cursor[], greatest: boolean, tree: NavigableTree): number {
  let best = NaN;
  for (const node of nodes) {
    const number = numberOfNode(node, tree);
    if (Number.isNaN(best) || (greatest ? number > best : number < best)) best = number;
  }
  return best;
}
