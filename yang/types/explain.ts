// The wording of refusals, which all types share.
import { didYouMean } from '../suggest.js';
import { type Explanation, Rejection } from './rejection.js';
import type { TypeFacets } from '../schema/schema.js';
import type { Value } from './value.js';

const LONGEST_QUOTE = 80;
const MOST_NAMES = 12;

/** As JSON writes it, so that white space and control characters show. */
export function quote(input: Value): string {
  if (input === null) return '[null]';
  if (typeof input !== 'string') return String(input);
  return JSON.stringify(input.length > LONGEST_QUOTE ? `${input.slice(0, LONGEST_QUOTE)}…` : input);
}

export const localName = (qualified: string) => qualified.slice(qualified.indexOf(':') + 1);

/** What a message calls a type: its nearest typedef, or else the built-in type. */
export const nameOf = ({ typedefs, kind }: TypeFacets) => localName(typedefs[0] ?? kind);

/** The "u" of uint8, uri and uuid is spoken as a consonant. */
export const withArticle = (noun: string) => `${/^[aeio]/i.test(noun) ? 'an' : 'a'} ${noun}`;

export function listOf(names: readonly string[]): string {
  const rest = names.length - MOST_NAMES;
  return rest > 1 ? `${names.slice(0, MOST_NAMES).join(', ')} and ${rest} more` : names.join(', ');
}

export interface Fault extends Omit<Explanation, 'message'> {
  /** Goes on from the value: "is out of range". */
  readonly problem: string;
  readonly expected: string;
}

function explain(input: Value, fault: Fault): Explanation {
  const { problem, expected, advice, suggestion, restriction } = fault;
  const finding = `${quote(input)} ${problem}: expected ${expected}`;
  const sentences = [
    restriction?.errorMessage ? `${restriction.errorMessage} (${finding})` : `${finding}.`,
    advice,
  ];
  const message = sentences.filter(Boolean).join(' ') + didYouMean(suggestion);
  return { ...fault, message };
}

export function refuse(input: Value, describe: () => Fault): Rejection {
  return new Rejection(() => explain(input, describe()));
}

/** For JSON of another kind where RFC 7951 6 wants a string. */
export function refuseNonString(input: Value, facets: TypeFacets): Rejection {
  return refuse(input, () => {
    // A number beyond 2^53 has lost digits by now, so it must not be offered as the mended value.
    const exact = typeof input === 'number' ? Math.abs(input) < 2 ** 53 : input !== null;
    return {
      problem: 'is not a JSON string',
      expected: `${withArticle(facets.kind)} value in quotes (RFC 7951 6)`,
      advice: exact ? `Write "${input}".` : undefined,
    };
  });
}
