// XML Schema Part 2, F.1.1: the escapes that stand for sets of characters.
import { complement, type Range, type SetMember } from './character-set.js';
import { UNICODE_BLOCKS } from './unicode-blocks.js';

const CATEGORY = /^(?:L[ultmo]?|M[nce]?|N[dlo]?|P[cdseifo]?|Z[slp]?|S[mcko]?|C[cfon]?)$/;

const SPACE: Range[] = [
  [0x09, 0x0a],
  [0x0d, 0x0d],
  [0x20, 0x20],
];

/** XML 1.0, production 4. */
const NAME_START: Range[] = [
  [0x3a, 0x3a],
  [0x41, 0x5a],
  [0x5f, 0x5f],
  [0x61, 0x7a],
  [0xc0, 0xd6],
  [0xd8, 0xf6],
  [0xf8, 0x2ff],
  [0x370, 0x37d],
  [0x37f, 0x1fff],
  [0x200c, 0x200d],
  [0x2070, 0x218f],
  [0x2c00, 0x2fef],
  [0x3001, 0xd7ff],
  [0xf900, 0xfdcf],
  [0xfdf0, 0xfffd],
  [0x10000, 0xeffff],
];

/** XML 1.0, production 4a. */
const NAME: Range[] = [
  ...NAME_START,
  [0x2d, 0x2e],
  [0x30, 0x39],
  [0xb7, 0xb7],
  [0x300, 0x36f],
  [0x203f, 0x2040],
];

/** By the letter after the backslash. */
export const MULTI_CHARACTER_ESCAPES = new Map<string, readonly SetMember[]>([
  ['s', SPACE],
  ['S', complement(SPACE)],
  ['i', NAME_START],
  ['I', complement(NAME_START)],
  ['c', NAME],
  ['C', complement(NAME)],
  ['d', ['\\p{Nd}']],
  ['D', ['\\P{Nd}']],
  // The underscore is punctuation, so it is not in \w.
  ['w', ['\\p{L}', '\\p{M}', '\\p{N}', '\\p{S}']],
  ['W', ['\\p{P}', '\\p{Z}', '\\p{C}']],
]);

/** What `\p{name}` or `\P{name}` stands for, if the name is that of a category or block. */
export function propertyEscape(letter: 'p' | 'P', name: string): readonly SetMember[] | undefined {
  if (CATEGORY.test(name)) return [`\\${letter}{${name}}`];
  const ranges = UNICODE_BLOCKS.filter(([block]) => `Is${block}` === name).map(
    ([, first, last]): Range => [first, last],
  );
  if (ranges.length === 0) return undefined;
  return letter === 'p' ? ranges : complement(ranges);
}
