import { type CharacterSet, LAST_ASCII, type SetMember } from './character-set.js';
import type { PatternNode } from './parse-pattern.js';

const escape = (code: number) => `\\u{${code.toString(16)}}`;

const memberSource = (member: SetMember) =>
  typeof member === 'string' ? member : member.map(escape).join('-');

function setSource({ members, negated, without }: CharacterSet): string {
  const listed = `[${negated ? '^' : ''}${members.map(memberSource).join('')}]`;
  return without ? `(?!${setSource(without)})${listed}` : listed;
}

export function sourceOf(node: PatternNode, writeSet = setSource): string {
  const inner = (part: PatternNode) => sourceOf(part, writeSet);
  switch (node.kind) {
    case 'set':
      return writeSet(node.set);
    case 'anchor':
      return node.symbol;
    case 'sequence':
      return node.parts.map(inner).join('');
    case 'choice':
      return `(?:${node.parts.map(inner).join('|')})`;
    case 'repeat':
      return `(?:${inner(node.body)}){${node.min},${node.max === Infinity ? '' : node.max}}`;
  }
}

/** The pattern for JavaScript's own engine, which is fast but backtracks. */
export function nativeMatcher(pattern: PatternNode): RegExp {
  return new RegExp(`^${sourceOf(pattern)}$`, 'u');
}

/** Whether a code point is in the set. Both engines thus follow the same version of Unicode. */
export function characterTest(set: CharacterSet): (code: number) => boolean {
  let expression: RegExp | undefined;
  const test = (code: number) =>
    (expression ??= new RegExp(setSource(set), 'u')).test(String.fromCodePoint(code));
  const ascii: (boolean | undefined)[] = [];
  return (code) => (code > LAST_ASCII ? test(code) : (ascii[code] ??= test(code)));
}
