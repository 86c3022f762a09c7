// Python's engine has no `\p{…}` and no `\u{…}`, and Go's no `\uXXXX`. All take the characters.
import {
  type CharacterSet,
  complement,
  LAST_CODE_POINT,
  type Range,
  rangesOf,
} from '../patterns/character-set.js';
import { sourceOf } from '../patterns/native-matcher.js';
import { parsePattern } from '../patterns/parse-pattern.js';
import { inEcmaDialect } from './value-schemas.js';

/** No text has one alone, and two that met in a pattern would be read as one character. */
const SURROGATES: Range = [0xd800, 0xdfff];

function character(code: number): string {
  const itself = String.fromCodePoint(code);
  return code > 0xff || /\w/.test(itself) ? itself : `\\x${code.toString(16).padStart(2, '0')}`;
}

const rangeSource = ([first, last]: Range) =>
  first === last ? character(first) : `${character(first)}-${character(last)}`;

export function portableSet(set: CharacterSet): string {
  const inside = rangesOf(set, LAST_CODE_POINT);
  const listed = complement([...complement(inside), SURROGATES]);
  const others = complement([...inside, SURROGATES]);
  const isNegated = listed.length === 0 || (others.length > 0 && others.length < listed.length);
  return `[${isNegated ? '^' : ''}${(isNegated ? others : listed).map(rangeSource).join('')}]`;
}

/** An XSD pattern, with its sets of characters written out as ranges if an engine needs that. */
export function portablePattern(xsd: string): string {
  const ecma = inEcmaDialect(xsd);
  return /\\[pPu]/.test(ecma) ? `^${sourceOf(parsePattern(xsd, false), portableSet)}$` : ecma;
}
