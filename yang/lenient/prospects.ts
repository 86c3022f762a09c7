// What the schema alone tells of a `must` or `when` on configuration, whatever the data.
import { YangError } from '../error.js';
import { compilePattern } from '../patterns/compile-pattern.js';
import type { Expression } from '../schema/schema.js';
import { splitName } from '../syntax/statement.js';
import type { CallNode, ComparisonNode, PathNode, Step, XPathNode } from '../xpath/ast.js';
import { compilerFor } from '../xpath/compile.js';
import type { CursorSchema } from '../xpath/cursor.js';
import { operandsOf, typeOf } from '../xpath/syntax-facts.js';

/** The node whose instances a path selects. Undefined where that is not known. */
type Reach = CursorSchema | 'nothing' | undefined;
/** Undefined if it depends on the data. */
type Constant = boolean | number | string | undefined;

const COMPARISONS: Record<ComparisonNode['operator'], (a: number, b: number) => boolean> = {
  '=': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

function equality({ operator }: ComparisonNode, left: Constant, right: Constant): Constant {
  if (left === undefined || right === undefined) return undefined;
  return operator === '=' || operator === '!='
    ? (left === right) === (operator === '=')
    : undefined;
}

/** Why the condition can never be evaluated or met, to complete a sentence about it. */
export function whyHopeless(condition: Expression, context: CursorSchema): string | undefined {
  const prospects = new Prospects(condition, context);
  try {
    compilerFor(condition).boolean(condition.ast);
    if (prospects.truthOf(condition.ast) !== false) return undefined;
  } catch (error) {
    if (!(error instanceof YangError)) throw error;
    return `cannot be evaluated. ${error.message}`;
  }
  return `is never true${prospects.cause ? `: ${prospects.cause}` : ''}.`;
}

class Prospects {
  /** The first thing that was found missing. */
  cause?: string;

  constructor(
    private readonly expression: Expression,
    private readonly context: CursorSchema,
  ) {}

  truthOf(node: XPathNode): boolean | undefined {
    if (typeOf(node) === 'nodes') return this.isEmpty(node) ? false : undefined;
    const value = this.valueOf(node);
    return value === undefined ? undefined : Boolean(value);
  }

  private valueOf(node: XPathNode): Constant {
    if (node.kind === 'literal' || node.kind === 'number') return node.value;
    if (node.kind === 'call') return this.call(node);
    if (node.kind === 'comparison') return this.comparison(node);
    if (node.kind !== 'and' && node.kind !== 'or') return undefined;
    const decisive = node.kind === 'or';
    const truths = node.operands.map((operand) => this.truthOf(operand));
    if (truths.includes(decisive)) return decisive;
    return truths.includes(undefined) ? undefined : !decisive;
  }

  /** XPath 1.0 3.4. */
  private comparison(node: ComparisonNode): Constant {
    const operands = operandsOf(node);
    const types = operands.map(typeOf);
    const compare = COMPARISONS[node.operator];
    if (types.includes('boolean')) {
      const [left, right] = operands.map((operand) => this.truthOf(operand));
      return equality(node, left, right);
    }
    if (operands.some((operand) => this.isEmpty(operand))) return false;
    const [left, right] = operands.map((operand) => this.valueOf(operand));
    if (typeof left === 'number' && typeof right === 'number') return compare(left, right);
    return typeof left === typeof right ? equality(node, left, right) : undefined;
  }

  private call({ name, args: [first, second] }: CallNode): Constant {
    if (name === 'true' || name === 'false') return name === 'true';
    if (!first) return undefined;
    if (name === 'boolean' || name === 'not') {
      const truth = this.truthOf(first);
      return truth === undefined ? undefined : truth === (name === 'boolean');
    }
    if (name === 'count') return this.isEmpty(first) ? 0 : undefined;
    const literal = second?.kind === 'literal' ? second.value : undefined;
    if (name === 're-match' && literal !== undefined) compilePattern(literal);
    if (name.startsWith('derived-from') && literal !== undefined && !this.isIdentity(literal)) {
      this.cause ??= `there is no identity "${literal}"`;
      return false;
    }
    const needsNode = name.startsWith('derived-from') || name === 'bit-is-set';
    return needsNode && this.isEmpty(first) ? false : undefined;
  }

  private isIdentity(reference: string): boolean {
    const { prefix, name } = splitName(reference);
    return this.expression.resolvePrefix(prefix)?.identities.has(name) ?? false;
  }

  private isEmpty(node: XPathNode): boolean {
    return this.reachOf(node) === 'nothing';
  }

  private reachOf(node: XPathNode): Reach {
    if (node.kind === 'path') {
      return node.steps.reduce<Reach>((at, step) => this.step(at, step), this.startOf(node));
    }
    if (node.kind === 'filter') return this.reachOf(node.primary);
    if (node.kind === 'union' && node.operands.every((each) => this.isEmpty(each)))
      return 'nothing';
    return node.kind === 'call' && node.name === 'current' ? this.context : undefined;
  }

  private startOf({ start }: PathNode): Reach {
    if (typeof start === 'object') return this.reachOf(start);
    let at = this.context;
    while (start === 'root' && at.kind !== 'root') at = at.dataParent;
    return at;
  }

  private step(at: Reach, { axis, test }: Step): Reach {
    if (at === undefined || at === 'nothing' || axis === 'self') return at;
    if (axis === 'parent')
      return at.kind === 'root' ? this.lacks('it climbs above the root') : at.dataParent;
    if (axis !== 'child' || test.kind !== 'name' || test.name === undefined) return undefined;
    const { name, module = this.expression.defaultModule?.name ?? '' } = test;
    const child = 'dataChild' in at ? at.dataChild(module, name) : undefined;
    if (!child) return this.lacks(`the schema has no "${name}" there`);
    // RFC 7950 6.4.1.
    return child.config ? child : this.lacks(`"${name}" is state, which configuration cannot read`);
  }

  private lacks(cause: string): Reach {
    this.cause ??= cause;
    return 'nothing';
  }
}
