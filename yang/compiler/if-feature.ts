// The expressions of RFC 7950 7.20.2.
import { YangError } from '../error.js';
import { isReference } from '../syntax/arguments.js';
import { MAX_NESTING } from '../syntax/limits.js';
import { quote } from '../syntax/problems.js';

export type FeatureExpression =
  | { readonly kind: 'feature'; readonly reference: string }
  | { readonly kind: 'not'; readonly operand: FeatureExpression }
  | { readonly kind: 'and' | 'or'; readonly operands: readonly FeatureExpression[] };

/** Throws `YangError`. */
export function parseIfFeature(text: string): FeatureExpression {
  const tokens = text.match(/[()]|[^\s()]+/g) ?? [];
  let next = 0;

  const accept = (token: string) => tokens[next] === token && ++next > 0;
  const invalid = (problem: string) =>
    new YangError({
      tag: 'invalid-value',
      message: `Invalid if-feature ${quote(text)}: ${problem}.`,
    });
  const unexpected = (expected: string) => {
    const token = tokens[next];
    return invalid(`expected ${expected}, found ${token === undefined ? 'the end' : quote(token)}`);
  };

  function series(kind: 'and' | 'or', depth: number): FeatureExpression {
    const operand = () => (kind === 'or' ? series('and', depth) : factor(depth));
    const head = operand();
    const operands = [head];
    while (accept(kind)) operands.push(operand());
    return operands.length === 1 ? head : { kind, operands };
  }

  function factor(depth: number): FeatureExpression {
    if (depth > MAX_NESTING) throw invalid(`it is nested deeper than the limit of ${MAX_NESTING}`);
    if (tokens.length > 1 && accept('not')) return { kind: 'not', operand: factor(depth + 1) };
    if (accept('(')) {
      const inner = series('or', depth + 1);
      if (!accept(')')) throw unexpected('")"');
      return inner;
    }
    const reference = tokens[next] ?? '';
    if (!isReference(reference)) throw unexpected('the name of a feature');
    next++;
    return { kind: 'feature', reference };
  }

  const expression = series('or', 1);
  if (next < tokens.length) throw unexpected('"and" or "or"');
  return expression;
}

export function referencesIn(expression: FeatureExpression): string[] {
  if (expression.kind === 'feature') return [expression.reference];
  if (expression.kind === 'not') return referencesIn(expression.operand);
  return expression.operands.flatMap(referencesIn);
}

export function isSatisfied(expression: FeatureExpression, on: ReadonlySet<string>): boolean {
  if (expression.kind === 'feature') return on.has(expression.reference);
  if (expression.kind === 'not') return !isSatisfied(expression.operand, on);
  const holds = (operand: FeatureExpression) => isSatisfied(operand, on);
  return expression.kind === 'and'
    ? expression.operands.every(holds)
    : expression.operands.some(holds);
}
