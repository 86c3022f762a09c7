// The tokens of RFC 7950 6.1.
import type { SourcePosition } from './position.js';
import { YangError } from '../error.js';

const BLANKS = /[ \t\r\n]*/y;
const WORD = /[^ \t\r\n;{}]*/y;
const COMMENT_START = /\/[/*]/;
const QUOTE_OR_BACKSLASH = /["\\]/g;
const ESCAPES = new Map([
  ['n', '\n'],
  ['t', '\t'],
  ['"', '"'],
  ['\\', '\\'],
]);
const TAB = ' '.repeat(8);

export function syntaxError(position: SourcePosition, message: string): YangError {
  return new YangError({ tag: 'invalid-value', message, position });
}

export class Scanner {
  /** YANG 1 lets these pass, and the version is known only once the file is read. */
  readonly unknownEscapes: SourcePosition[] = [];
  private offset = 0;
  private line = 1;
  private lineStart = 0;
  private lineEnd: number;

  /** Lines end in a line feed alone. */
  constructor(
    private readonly text: string,
    private readonly file: string | undefined,
  ) {
    this.lineEnd = text.indexOf('\n');
  }

  /** Skips white space and comments. Gives the character after them, or '' at the end. */
  peek(): string {
    for (;;) {
      BLANKS.lastIndex = this.offset;
      BLANKS.test(this.text);
      this.offset = BLANKS.lastIndex;
      if (this.text.startsWith('//', this.offset)) {
        const end = this.text.indexOf('\n', this.offset);
        this.offset = end < 0 ? this.text.length : end;
      } else if (this.text.startsWith('/*', this.offset)) {
        const end = this.text.indexOf('*/', this.offset + 2);
        if (end < 0) throw syntaxError(this.position(), 'This comment is never closed.');
        this.offset = end + 2;
      } else return this.text.charAt(this.offset);
    }
  }

  accept(character: string): boolean {
    if (this.peek() !== character) return false;
    this.offset++;
    return true;
  }

  /** Offsets must be asked for in rising order. */
  position(offset = this.offset): SourcePosition {
    while (this.lineEnd >= 0 && this.lineEnd < offset) {
      this.line++;
      this.lineStart = this.lineEnd + 1;
      this.lineEnd = this.text.indexOf('\n', this.lineStart);
    }
    return { file: this.file, line: this.line, column: offset - this.lineStart + 1 };
  }

  /** A keyword or an unquoted string. */
  word(): string {
    WORD.lastIndex = this.offset;
    WORD.test(this.text);
    const run = this.text.slice(this.offset, WORD.lastIndex);
    const comment = run.search(COMMENT_START);
    const word = comment < 0 ? run : run.slice(0, comment);
    this.offset += word.length;
    return word;
  }

  atQuote(): boolean {
    const next = this.peek();
    return next === '"' || next === "'";
  }

  /** One quoted string, or several joined by `+`. */
  quoted(): string {
    let joined = '';
    do {
      if (!this.atQuote()) throw syntaxError(this.position(), 'A quoted string must follow "+".');
      joined += this.peek() === '"' ? this.doubleQuoted() : this.singleQuoted();
    } while (this.accept('+'));
    return joined;
  }

  private singleQuoted(): string {
    const end = this.text.indexOf("'", this.offset + 1);
    if (end < 0) throw syntaxError(this.position(), 'This string is never closed.');
    const content = this.text.slice(this.offset + 1, end);
    this.offset = end + 1;
    return content;
  }

  private doubleQuoted(): string {
    const { offset: start, text } = this;
    const position = this.position();
    const { lineStart } = this;
    let escaped = false;
    QUOTE_OR_BACKSLASH.lastIndex = start + 1;
    for (;;) {
      if (!QUOTE_OR_BACKSLASH.test(text)) {
        throw syntaxError(position, 'This string is never closed.');
      }
      const after = QUOTE_OR_BACKSLASH.lastIndex;
      if (text[after - 1] === '"') break;
      escaped = true;
      if (!ESCAPES.has(text.charAt(after))) this.unknownEscapes.push(this.position(after - 1));
      QUOTE_OR_BACKSLASH.lastIndex++;
    }
    this.offset = QUOTE_OR_BACKSLASH.lastIndex;
    let content = text.slice(start + 1, this.offset - 1);
    if (content.includes('\n')) {
      content = withoutLayout(
        content,
        text.slice(lineStart, start + 1).replaceAll('\t', TAB).length,
      );
    }
    if (!escaped) return content;
    return content.replace(/\\(.)/g, (whole, letter: string) => ESCAPES.get(letter) ?? whole);
  }
}

/** RFC 7950 6.1.3: drops blanks before a line break, and up to `indent` columns after one. */
function withoutLayout(content: string, indent: number): string {
  const lines = content.split('\n').map((line, index, { length }) => {
    let start = 0;
    let end = line.length;
    let width = 0;
    while (index < length - 1 && isBlank(line[end - 1])) end--;
    while (index > 0 && start < end && width < indent && isBlank(line[start])) {
      width += line[start++] === '\t' ? TAB.length : 1;
    }
    const rest = line.slice(start, end);
    return width > indent ? ' '.repeat(width - indent) + rest : rest;
  });
  return lines.join('\n');
}

const isBlank = (character: string | undefined) => character === ' ' || character === '\t';
