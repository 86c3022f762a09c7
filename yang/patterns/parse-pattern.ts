// XML Schema Part 2, Appendix F. Beyond its grammar this takes what published modules write and
// what has only one reading: a backslash before any punctuation, and a bare "-", "]", "{" or "}".
import { YangError } from '../error.js';
import type { CharacterSet, SetMember } from './character-set.js';
import { MULTI_CHARACTER_ESCAPES, propertyEscape } from './escapes.js';

export interface Repeat {
  readonly kind: 'repeat';
  readonly body: PatternNode;
  readonly min: number;
  readonly max: number;
}

export type PatternNode =
  | Repeat
  | { readonly kind: 'set'; readonly set: CharacterSet }
  | { readonly kind: 'anchor'; readonly symbol: '^' | '$' }
  | { readonly kind: 'sequence' | 'choice'; readonly parts: readonly PatternNode[] };

const DEEPEST_NESTING = 100;
const LARGEST_COUNT = 2 ** 31 - 1;
const QUANTIFIER = /[?*+]|\{(\d+)(,?)(\d*)\}/y;
const PROPERTY_NAME = /\{([^}]*)\}/y;
const CONTROLS: Readonly<Record<string, number>> = { n: 0x0a, r: 0x0d, t: 0x09 };
const ANY_BUT_NEWLINE: CharacterSet = {
  members: [
    [0x0a, 0x0a],
    [0x0d, 0x0d],
  ],
  negated: true,
};

/** One code point, or the members of a class escape. */
type Characters = number | readonly SetMember[];

const membersOf = (characters: Characters): readonly SetMember[] =>
  typeof characters === 'number' ? [[characters, characters]] : characters;

class PatternParser {
  private offset = 0;

  constructor(
    private readonly text: string,
    private readonly anchored: boolean,
  ) {}

  pattern(): PatternNode {
    const node = this.choice(0);
    return this.atEnd ? node : this.fail('this ")" closes no group');
  }

  private choice(depth: number): PatternNode {
    const parts: PatternNode[] = [];
    do parts.push(this.sequence(depth));
    while (this.accept('|'));
    return { kind: 'choice', parts };
  }

  private sequence(depth: number): PatternNode {
    const parts: PatternNode[] = [];
    while (!this.atEnd && !this.sees('|') && !this.sees(')')) {
      parts.push(this.quantified(this.atom(depth)));
    }
    return { kind: 'sequence', parts };
  }

  private atom(depth: number): PatternNode {
    const start = this.offset;
    if (this.match(QUANTIFIER)) {
      this.fail('there is nothing to repeat (XSD has no lazy quantifiers and no "(?")', start);
    }
    if (this.accept('(')) {
      const group = this.choice(this.deeper(depth));
      return this.accept(')') ? group : this.fail('this "(" is not closed', start);
    }
    if (this.accept('[')) return { kind: 'set', set: this.characterClass(depth) };
    if (this.accept('.')) return { kind: 'set', set: ANY_BUT_NEWLINE };
    if (this.anchored && this.accept('^')) return { kind: 'anchor', symbol: '^' };
    if (this.anchored && this.accept('$')) return { kind: 'anchor', symbol: '$' };
    return { kind: 'set', set: { members: membersOf(this.characters()) } };
  }

  private quantified(body: PatternNode): PatternNode {
    const start = this.offset;
    const [symbol, least, comma, most] = this.match(QUANTIFIER) ?? [];
    if (symbol === undefined) return body;
    if (least === undefined) {
      const max = symbol === '?' ? 1 : Infinity;
      return { kind: 'repeat', body, min: symbol === '+' ? 1 : 0, max };
    }
    const min = Number(least);
    const max = most ? Number(most) : comma ? Infinity : min;
    if (Number(most || least) > LARGEST_COUNT) this.fail('the count is too large', start);
    if (min > max) this.fail(`the counts of ${symbol} are in the wrong order`, start);
    return { kind: 'repeat', body, min, max };
  }

  private characterClass(depth: number): CharacterSet {
    const start = this.offset - 1;
    const negated = this.accept('^');
    const members: SetMember[] = [];
    while (!this.atEnd && !this.sees(']') && !this.sees('-[')) members.push(...this.range());
    if (members.length === 0 && !this.atEnd) this.fail('the character class is empty', start);
    const without = this.accept('-[') ? this.characterClass(this.deeper(depth)) : undefined;
    if (!this.accept(']')) this.fail('this "[" is not closed', start);
    return { members, negated, without };
  }

  private range(): readonly SetMember[] {
    const start = this.offset;
    const first = this.characters();
    const endsClass = this.sees('-]') || this.sees('-[') || this.sees('--[');
    if (typeof first !== 'number' || endsClass || !this.accept('-')) return membersOf(first);
    const last = this.characters();
    if (typeof last !== 'number') this.fail('a range must end in a single character', start);
    if (last < first) this.fail('the ends of the range are in the wrong order', start);
    return [[first, last]];
  }

  private characters(): Characters {
    const start = this.offset;
    if (!this.accept('\\')) return this.codePoint();
    const code = this.codePoint();
    const letter = String.fromCodePoint(code);
    if (letter === 'p' || letter === 'P') {
      const name = this.match(PROPERTY_NAME)?.[1] ?? '';
      const problem = `"${name}" is not a Unicode category or block`;
      return propertyEscape(letter, name) ?? this.fail(problem, start);
    }
    if (!/[a-z\d]/i.test(letter)) return code;
    const meaning = CONTROLS[letter] ?? MULTI_CHARACTER_ESCAPES.get(letter);
    return meaning ?? this.fail(`XSD has no escape "\\${letter}"`, start);
  }

  private codePoint(): number {
    const code = this.text.codePointAt(this.offset) ?? this.fail('the pattern ends too soon');
    this.offset += code > 0xffff ? 2 : 1;
    return code;
  }

  private deeper(depth: number): number {
    if (depth === DEEPEST_NESTING) this.fail(`it nests deeper than ${DEEPEST_NESTING} levels`);
    return depth + 1;
  }

  private get atEnd(): boolean {
    return this.offset === this.text.length;
  }

  private sees(symbols: string): boolean {
    return this.text.startsWith(symbols, this.offset);
  }

  private accept(symbols: string): boolean {
    if (!this.sees(symbols)) return false;
    this.offset += symbols.length;
    return true;
  }

  private match(sticky: RegExp): RegExpExecArray | null {
    sticky.lastIndex = this.offset;
    const found = sticky.exec(this.text);
    if (found) this.offset = sticky.lastIndex;
    return found;
  }

  private fail(problem: string, offset = this.offset): never {
    const message = `Invalid pattern at character ${offset + 1}: ${problem}.`;
    throw new YangError({ tag: 'invalid-value', message, value: this.text });
  }
}

export function parsePattern(text: string, anchored: boolean): PatternNode {
  return new PatternParser(text, anchored).pattern();
}
