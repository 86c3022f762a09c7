// RFC 7950 9.4.
import { describeLength, numberTest } from './bounds.js';
import { canonicalFormOf } from './canonical-forms.js';
import { illegalCharacterIn } from './characters.js';
import { type Fault, refuse, refuseNonString, withArticle } from './explain.js';
import { detach, trimSpace } from './text.js';
import type { Bounds, Pattern } from './restrictions.js';
import type { FacetsOf, TypeBehaviour } from '../schema/schema.js';
import { Rejection } from './rejection.js';
import { textOf } from './value.js';

/** Without these, every character is legal and is one UTF-16 unit. */
const UNUSUAL = /[^\t\n\r -\ud7ff]/;
const LONGEST_PATTERN_SHOWN = 60;
/** A longer one would stay in memory after it was deleted. */
const LONGEST_REMEMBERED = 65_536;

function countCharacters(text: string): number {
  let count = text.length;
  for (let index = 0; index < text.length; index++) {
    if ((text.charCodeAt(index) & 0xfc00) === 0xdc00) count--;
  }
  return count;
}

function characterFault(text: string): Fault {
  return {
    problem: `contains ${illegalCharacterIn(text)}`,
    expected: 'no control characters, surrogates or noncharacters (RFC 7950 9.4)',
  };
}

function lengthFault(count: number, length: Bounds): Fault {
  const problem = `has ${count} character${count === 1 ? '' : 's'}`;
  return { problem, expected: describeLength(length), restriction: length };
}

function patternFault(text: string, pattern: Pattern): Fault {
  const { typedef, inverted, matches } = pattern;
  // A name says more than a screenful of regular expression.
  const shown =
    typedef && pattern.text.length > LONGEST_PATTERN_SHOWN
      ? 'the pattern of that type'
      : `the pattern '${pattern.text}'`;
  return {
    problem: typedef ? `is not ${withArticle(typedef)}` : 'has the wrong form',
    expected: `text that ${inverted ? 'does not match' : 'matches'} ${shown}`,
    advice:
      matches(trimSpace(text)) === inverted
        ? undefined
        : 'White space around a string is part of it: remove it.',
    restriction: pattern,
  };
}

function restrictionCheck({ length, patterns }: FacetsOf<'string'>) {
  const lengthFits = numberTest(length?.intervals ?? []);
  return (text: string): Rejection | undefined => {
    const unusual = UNUSUAL.test(text);
    if (unusual && illegalCharacterIn(text)) return refuse(text, () => characterFault(text));
    if (length) {
      const count = unusual ? countCharacters(text) : text.length;
      if (!lengthFits(count)) return refuse(text, () => lengthFault(count, length));
    }
    for (const pattern of patterns) {
      if (pattern.matches(text) === pattern.inverted) {
        return refuse(text, () => patternFault(text, pattern));
      }
    }
    return undefined;
  };
}

export function stringBehaviour(facets: FacetsOf<'string'>): TypeBehaviour {
  const check = restrictionCheck(facets);
  const canonicalForm = canonicalFormOf(facets.typedefs);
  // Neighbouring entries often repeat a value. They then share one string and one check.
  let latest: string | undefined;
  return {
    parse(input) {
      if (typeof input !== 'string') return refuseNonString(input, facets);
      if (input === latest) return latest;
      const canonical = check(input) ?? canonicalForm?.(input) ?? input;
      if (canonical instanceof Rejection) return canonical;
      // A derived type may forbid the canonical form, and what is stored must be accepted again.
      const value = detach(canonical === input || check(canonical) ? input : canonical);
      if (value.length <= LONGEST_REMEMBERED) latest = value;
      return value;
    },
    format: textOf,
  };
}
