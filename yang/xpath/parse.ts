// The grammar of XPath 1.0 sections 2 and 3, by recursive descent.
import type { YangError } from '../error.js';
import { AXES, type Axis, type NodeTest, type Step, type XPathNode } from './ast.js';
import { isFunctionName, SIGNATURES } from './signatures.js';
import { syntaxError, type Token, tokenizer } from './tokens.js';

/** Bounds the depth of the syntax tree, and so of everything that recurses over it. */
export const MAX_XPATH_DEPTH = 128;
export const MAX_XPATH_LENGTH = 2 ** 20;

const NODE_TYPES = ['node', 'text', 'comment', 'processing-instruction'] as const;

const anyNode = (axis: Axis): Step => ({ axis, test: { kind: 'node' }, predicates: [] });

/** `resolvePrefix` gives the name of the module that a prefix stands for. Throws `YangError`. */
export function parseXPath(
  text: string,
  resolvePrefix: (prefix: string) => string | undefined,
): XPathNode {
  if (text.length > MAX_XPATH_LENGTH) {
    throw syntaxError(text, MAX_XPATH_LENGTH, `it is longer than ${MAX_XPATH_LENGTH} characters`);
  }
  return new Parser(text, resolvePrefix).whole();
}

class Parser {
  private readonly read: () => Token;
  private token: Token;
  private lookahead: Token;
  private depth = 0;

  constructor(
    private readonly text: string,
    private readonly resolvePrefix: (prefix: string) => string | undefined,
  ) {
    this.read = tokenizer(text);
    this.token = this.read();
    this.lookahead = this.read();
  }

  whole(): XPathNode {
    const node = this.expression();
    if (this.token.kind !== 'end') throw this.unexpected('an operator or the end');
    return node;
  }

  private expression(): XPathNode {
    this.descend();
    const node = this.series('or', 'or', () => this.series('and', 'and', () => this.equality()));
    this.depth--;
    return node;
  }

  private series(
    kind: 'or' | 'and' | 'union',
    symbol: string,
    operand: () => XPathNode,
  ): XPathNode {
    const first = operand();
    const operands = [first];
    while (this.accept(symbol)) operands.push(operand());
    return operands.length === 1 ? first : { kind, operands };
  }

  private equality(): XPathNode {
    const product = () => this.chain('arithmetic', ['*', 'div', 'mod'], () => this.unary());
    const sum = () => this.chain('arithmetic', ['+', '-'], product);
    const relation = () => this.chain('comparison', ['<', '<=', '>', '>='], sum);
    return this.chain('comparison', ['=', '!='], relation);
  }

  private chain(
    kind: 'arithmetic' | 'comparison',
    symbols: string[],
    operand: () => XPathNode,
  ): XPathNode {
    const { depth } = this;
    let left = operand();
    for (let operator; (operator = this.accept(...symbols));) {
      this.descend();
      left = { kind, operator, left, right: operand() } as XPathNode;
    }
    this.depth = depth;
    return left;
  }

  private unary(): XPathNode {
    if (!this.accept('-')) return this.series('union', '|', () => this.path());
    this.descend();
    const operand = this.unary();
    this.depth--;
    return { kind: 'negation', operand };
  }

  private path(): XPathNode {
    if (this.token.text === '/' || this.token.text === '//') {
      const alone = this.token.text === '/' && !startsStep(this.lookahead);
      if (alone) this.advance();
      return { kind: 'path', start: 'root', steps: alone ? [] : this.steps([]) };
    }
    const primary = this.primary();
    if (!primary) return { kind: 'path', start: 'context', steps: this.steps([this.step()]) };
    const predicates = this.predicates();
    const start: XPathNode = predicates.length ? { kind: 'filter', primary, predicates } : primary;
    const steps = this.steps([]);
    return steps.length === 0 ? start : { kind: 'path', start, steps };
  }

  private steps(steps: Step[]): Step[] {
    for (let separator; (separator = this.accept('/', '//'));) {
      if (separator === '//') steps.push(anyNode('descendant-or-self'));
      steps.push(this.step());
      if (steps.length > MAX_XPATH_DEPTH) {
        throw this.error(`a path has more than ${MAX_XPATH_DEPTH} steps`);
      }
    }
    return steps;
  }

  private step(): Step {
    if (this.accept('.')) return anyNode('self');
    if (this.accept('..')) return anyNode('parent');
    return { axis: this.axis(), test: this.nodeTest(), predicates: this.predicates() };
  }

  private axis(): Axis {
    if (this.accept('@')) return 'attribute';
    if (this.lookahead.text !== '::') return 'child';
    const axis = AXES.find((name) => name === this.token.text);
    if (!axis) throw this.error(`"${this.token.text}" is not an axis`);
    this.advance();
    this.advance();
    return axis;
  }

  private nodeTest(): NodeTest {
    if (this.token.kind !== 'name') throw this.unexpected('a node name or a value');
    const kind = this.nodeType();
    if (kind) {
      this.advance();
      this.advance();
      const { token } = this;
      if (kind === 'processing-instruction' && token.kind === 'literal') this.advance();
      this.expect(')');
      return { kind };
    }
    const { text } = this.token;
    const colon = text.indexOf(':');
    const module = colon < 0 ? undefined : this.resolvePrefix(text.slice(0, colon));
    if (colon >= 0 && module === undefined) {
      throw this.error(`the prefix "${text.slice(0, colon)}" is not defined`);
    }
    this.advance();
    const name = text.slice(colon + 1);
    return { kind: 'name', module, name: name === '*' ? undefined : name };
  }

  private nodeType() {
    if (this.lookahead.text !== '(') return undefined;
    return NODE_TYPES.find((name) => name === this.token.text);
  }

  private predicates(): XPathNode[] {
    const predicates: XPathNode[] = [];
    while (this.accept('[')) {
      predicates.push(this.expression());
      this.expect(']');
      if (predicates.length > MAX_XPATH_DEPTH) {
        throw this.error(`a step has more than ${MAX_XPATH_DEPTH} predicates`);
      }
    }
    return predicates;
  }

  private primary(): XPathNode | undefined {
    const { kind, text } = this.token;
    if (text === '$') throw this.error('no variables are defined');
    if (kind === 'literal') return { kind, value: this.advance().text.slice(1, -1) };
    if (kind === 'number') return { kind, value: Number(this.advance().text) };
    if (kind === 'name' && this.lookahead.text === '(' && !this.nodeType()) return this.call();
    if (!this.accept('(')) return undefined;
    const inner = this.expression();
    this.expect(')');
    return inner;
  }

  private call(): XPathNode {
    const { text: name, offset } = this.token;
    if (!isFunctionName(name)) throw this.error(`there is no function "${name}"`);
    this.advance();
    this.advance();
    const args: XPathNode[] = [];
    if (this.token.text !== ')') {
      do args.push(this.expression());
      while (this.accept(','));
    }
    this.expect(')');
    const [, fewest, most] = SIGNATURES[name];
    if (args.length < fewest || args.length > most) {
      const more = most === fewest ? '' : most === Infinity ? ' or more' : ` or ${most}`;
      const wanted = `${fewest}${more} argument${most === 1 ? '' : 's'}`;
      throw syntaxError(this.text, offset, `${name}() takes ${wanted}, not ${args.length}`);
    }
    return { kind: 'call', name, args };
  }

  private descend(): void {
    if (++this.depth <= MAX_XPATH_DEPTH) return;
    throw this.error(`it is nested more than ${MAX_XPATH_DEPTH} levels deep`);
  }

  private advance(): Token {
    const { token } = this;
    [this.token, this.lookahead] = [this.lookahead, this.read()];
    return token;
  }

  private accept(...symbols: string[]): string | undefined {
    const { kind, text } = this.token;
    return kind === 'symbol' && symbols.includes(text) ? this.advance().text : undefined;
  }

  private expect(symbol: string): void {
    if (!this.accept(symbol)) throw this.unexpected(`"${symbol}"`);
  }

  private unexpected(expected: string): YangError {
    const found = this.token.kind === 'end' ? 'the end' : `"${this.token.text.slice(0, 40)}"`;
    return this.error(`expected ${expected}, found ${found}`);
  }

  private error(problem: string): YangError {
    return syntaxError(this.text, this.token.offset, problem);
  }
}

function startsStep({ kind, text }: Token): boolean {
  return kind === 'name' || text === '.' || text === '..' || text === '@';
}
