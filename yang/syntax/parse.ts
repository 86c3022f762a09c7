// Text to statements (RFC 7950 6.3).
import type { SourcePosition } from './position.js';
import { isReference } from './arguments.js';
import { NODE_KEYWORDS } from './grammar.js';
import { MAX_MODULE_LENGTH, MAX_NESTING, MAX_STATEMENTS } from './limits.js';
import { Problems, quote } from './problems.js';
import { Scanner, syntaxError } from './scanner.js';
import { type Statement, versionOf } from './statement.js';

/** The complement of `yang-char` in RFC 7950 14. */
const FORBIDDEN_CHARACTER = /[^\t\n\r -\u{10FFFF}]|\p{Cs}|\p{Noncharacter_Code_Point}/u;
const BODY = new Set([
  ...NODE_KEYWORDS,
  'typedef',
  'grouping',
  'identity',
  'uses',
  'augment',
  'deviation',
]);
const NO_CHILDREN: readonly Statement[] = [];

/** The `module` or `submodule` statement, or undefined if the text cannot be read to its end. */
export function parseYang(
  source: { readonly text: string; readonly file?: string },
  problems: Problems,
): Statement | undefined {
  const { file } = source;
  if (source.text.length > MAX_MODULE_LENGTH) {
    const message = `The file is longer than the limit of ${MAX_MODULE_LENGTH} characters.`;
    throw problems.refusal({ file, line: 1, column: 1 }, message);
  }
  const text = source.text.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n');
  const scanner = new Scanner(text, file);
  const parser = new Parser(scanner);
  const root = problems.attempt(undefined, () => parser.file());
  for (const [position, message] of parser.faults) problems.add(position, message);
  if (!root) return undefined;
  // RFC 7950 1.1: what YANG 1 left open is an error in YANG 1.1.
  const strict = versionOf(root) === '1.1' ? problems : problems.warnings;
  for (const position of scanner.unknownEscapes) {
    const advice = 'Write \\\\ for a backslash, or use single quotes.';
    strict.add(position, `A backslash must be followed by n, t, " or \\. ${advice}`);
  }
  const forbidden = FORBIDDEN_CHARACTER.exec(text);
  if (forbidden) {
    const position = new Scanner(text, file).position(forbidden.index);
    strict.add(
      position,
      `The character ${codePointOf(forbidden[0])} is not allowed in a YANG module.`,
    );
  }
  return root;
}

/** The statements before the body (RFC 7950 7.1), as far as they can be read. It is quick. */
export function parseHeader(text: string): Statement | undefined {
  const parser = new Parser(
    new Scanner(text.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n'), undefined),
    true,
  );
  return new Problems().attempt(undefined, () => parser.file());
}

function codePointOf(character: string): string {
  return `U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}`;
}

class Parser {
  /** Those after which the rest can still be read. */
  readonly faults: [SourcePosition, string][] = [];
  private count = 0;

  constructor(
    private readonly scanner: Scanner,
    private readonly stopsAtBody = false,
  ) {}

  file(): Statement {
    const { scanner } = this;
    const start = scanner.peek();
    if (start === '') throw this.error('The file is empty: expected "module" or "submodule".');
    if (start === '<') throw this.error('This is XML. Expected YANG text; YIN is not supported.');
    const root = this.statement(undefined, 1);
    if (root.keyword !== 'module' && root.keyword !== 'submodule') {
      const found = quote(root.keyword);
      throw syntaxError(root.position, `Expected "module" or "submodule", found ${found}.`);
    }
    if (!this.stopsAtBody && scanner.peek() !== '') {
      throw this.error(`Text follows the end of the ${root.keyword}. Is there a "}" too many?`);
    }
    return root;
  }

  private statement(parent: Statement | undefined, depth: number): Statement {
    const { scanner } = this;
    if (depth > MAX_NESTING) {
      throw this.error(`Statements are nested deeper than the limit of ${MAX_NESTING} levels.`);
    }
    if (++this.count > MAX_STATEMENTS) {
      throw this.error(`The file has more than the limit of ${MAX_STATEMENTS} statements.`);
    }
    const position = scanner.position();
    const keyword = scanner.word();
    if (!isReference(keyword)) {
      // Text copied from a web page brings characters that cannot be seen.
      const unseen = /[\p{Z}\p{C}]/u.exec(keyword)?.[0];
      const found = unseen
        ? `the invisible character ${codePointOf(unseen)}`
        : quote(keyword || scanner.peek());
      throw syntaxError(position, `Expected a keyword, found ${found}.`);
    }
    const argumentPosition = ';{}'.includes(scanner.peek()) ? undefined : scanner.position();
    const argument = argumentPosition ? this.argument(argumentPosition) : '';
    const children = NO_CHILDREN;
    const statement = { keyword, argument, position, argumentPosition, parent, children };
    if (this.isPastHeader(statement, depth)) return statement;
    if (scanner.accept('{')) statement.children = this.block(statement, depth + 1);
    else if (!scanner.accept(';')) this.missingEnd(statement);
    return statement;
  }

  private argument(position: SourcePosition): string {
    if (this.scanner.atQuote()) return this.scanner.quoted();
    const word = this.scanner.word();
    const stray = /["']|\*\//.exec(word)?.[0];
    if (stray) this.faults.push([position, `An argument that contains ${stray} must be quoted.`]);
    return word;
  }

  private block(parent: Statement, depth: number): Statement[] {
    const children: Statement[] = [];
    while (!this.scanner.accept('}')) {
      if (this.scanner.peek() === '') {
        throw syntaxError(parent.position, `The "{" of this "${parent.keyword}" is never closed.`);
      }
      const child = this.statement(parent, depth);
      if (this.isPastHeader(child, depth)) break;
      children.push(child);
    }
    return children;
  }

  private isPastHeader({ keyword }: Statement, depth: number): boolean {
    return this.stopsAtBody && depth === 2 && BODY.has(keyword);
  }

  /** A statement that ends with its line or its block has only lost its semicolon. */
  private missingEnd(statement: Statement): void {
    const { keyword, argument, argumentPosition } = statement;
    const next = this.scanner.peek();
    const place = argumentPosition ?? statement.position;
    const lineEnded = this.scanner.position().line > place.line && !argument.includes('\n');
    if (next === '}' || (lineEnded && /[a-z]/i.test(next))) {
      this.faults.push([place, `A ";" is missing at the end of this "${keyword}" statement.`]);
      return;
    }
    const found = next === '' ? 'the end of the file' : quote(next);
    const expected = `Expected ";" or "{" after the "${keyword}" of line ${place.line}`;
    throw this.error(`${expected}, found ${found}. Is a quote mark or a semicolon missing?`);
  }

  private error(message: string) {
    return syntaxError(this.scanner.position(), message);
  }
}
