// XPath 1.0 section 3.7.
import { YangError } from '../error.js';

export interface Token {
  /** A `name` may have a prefix and may be `*`. Operator names are `symbol`s. */
  readonly kind: 'name' | 'number' | 'literal' | 'symbol' | 'end';
  readonly text: string;
  readonly offset: number;
}

const NAME = String.raw`[\p{L}_][\p{L}\p{N}\p{M}_.\-]*`;
const SPACE = /[ \t\r\n]*/y;
const TOKEN = new RegExp(
  String.raw`(\d+(?:\.\d*)?|\.\d+)|("[^"]*"|'[^']*')|(${NAME}(?::(?:${NAME}|\*))?|\*)|` +
    String.raw`\.\.|::|//|!=|<=|>=|[()[\].@,/|+\-=<>$]`,
  'uy',
);
const OPERATOR_NAMES = new Set(['and', 'or', 'mod', 'div', '*']);
const CLOSING_SYMBOLS = new Set([')', ']', '.', '..']);
const LONGEST_QUOTE = 200;

export function syntaxError(text: string, offset: number, problem: string): YangError {
  const quoted = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text;
  const message = `Invalid XPath expression "${quoted}" at character ${offset + 1}: ${problem}.`;
  return new YangError({ tag: 'invalid-value', message });
}

function endsOperand(token: Token | undefined): boolean {
  return token !== undefined && (token.kind !== 'symbol' || CLOSING_SYMBOLS.has(token.text));
}

/** Gives one token a call, and `end` for ever after the last. */
export function tokenizer(source: string): () => Token {
  let next = 0;
  let previous: Token | undefined;
  return () => {
    SPACE.lastIndex = next;
    SPACE.test(source);
    const offset = SPACE.lastIndex;
    if (offset === source.length) return { kind: 'end', text: '', offset };
    TOKEN.lastIndex = offset;
    const match = TOKEN.exec(source);
    if (!match) {
      const character = source.charAt(offset);
      const unclosed = character === '"' || character === "'";
      const problem = unclosed ? 'the literal is not closed' : `"${character}" is not allowed`;
      throw syntaxError(source, offset, problem);
    }
    next = TOKEN.lastIndex;
    const [text, number, literal, name] = match;
    const isName = name && !(OPERATOR_NAMES.has(name) && endsOperand(previous));
    const kind = number ? 'number' : literal ? 'literal' : isName ? 'name' : 'symbol';
    return (previous = { kind, text, offset });
  };
}
