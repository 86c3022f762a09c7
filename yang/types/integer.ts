// RFC 7950 9.2, RFC 7951 6.1.
import { contains, describeIntervals, numberTest } from './bounds.js';
import { nameOf, refuse, refuseNonString, withArticle } from './explain.js';
import { detach, tokenOf } from './text.js';
import type { FacetsOf, IntegerKind, TypeBehaviour, ValueContext } from '../schema/schema.js';
import { textOf, type Value } from './value.js';

const DECIMAL = /^([+-]?)(\d+)$/;
const IN_MODULE = /^([+-]?)(0x[\da-fA-F]+|0[0-7]*|[1-9]\d*)$/;
const MOST_EXACT_DIGITS = 15;
/** More than any 64-bit number has in any base, and few enough to convert at once. */
const MOST_DIGITS = 30;

export function limitsOf(kind: IntegerKind): { min: bigint; max: bigint } {
  const size = 1n << BigInt(kind.slice(kind.indexOf('t') + 1));
  return kind.startsWith('u')
    ? { min: 0n, max: size - 1n }
    : { min: -size / 2n, max: size / 2n - 1n };
}

/** The usual case, read without allocating: a few digits in canonical form. Otherwise NaN. */
function readPlain(text: string): number {
  const { length } = text;
  if (length === 0 || length > MOST_EXACT_DIGITS) return NaN;
  if (length > 1 && text.charCodeAt(0) === 0x30) return NaN;
  let value = 0;
  for (let index = 0; index < length; index++) {
    const digit = text.charCodeAt(index) - 0x30;
    if (digit < 0 || digit > 9) return NaN;
    value = value * 10 + digit;
  }
  return value;
}

/** A run of digits that is too long for any type is cut short, and stays too long. */
export function readDigits(digits: string, radixPrefix = ''): bigint {
  return BigInt(`${radixPrefix}0${digits.replace(/^0+/, '').slice(0, MOST_DIGITS)}`);
}

function readInteger(input: string, context: ValueContext): bigint | undefined {
  const inModule = context.encoding === 'yang';
  const [, sign, digits] = (inModule ? IN_MODULE : DECIMAL).exec(tokenOf(input, context)) ?? [];
  if (digits === undefined) return undefined;
  const magnitude = digits.startsWith('0x')
    ? readDigits(digits.slice(2), '0x')
    : readDigits(digits, inModule && digits.startsWith('0') ? '0o' : '');
  return sign === '-' ? -magnitude : magnitude;
}

export function integerBehaviour(facets: FacetsOf<IntegerKind>): TypeBehaviour {
  const intervals = facets.range?.intervals ?? [limitsOf(facets.kind)];
  const inRange = numberTest(intervals);
  const wide = facets.kind.endsWith('64');
  const expected = () => `an integer in ${describeIntervals(intervals)}`;

  const malformed = (input: Value) =>
    refuse(input, () => ({
      problem: `is not ${withArticle(nameOf(facets))}`,
      expected: expected(),
    }));

  const outOfRange = (input: Value) =>
    refuse(input, () => ({
      problem: `is out of range for ${nameOf(facets)}`,
      expected: expected(),
      restriction: facets.range,
    }));

  const notJsonNumber = (input: Value) =>
    refuse(input, () => ({
      problem: 'is not a JSON number',
      expected: expected(),
      advice: DECIMAL.test(textOf(input)) ? 'Write it without quotes (RFC 7951 6.1).' : undefined,
    }));

  function parseNumber(input: Value) {
    if (typeof input !== 'number') return notJsonNumber(input);
    if (!Number.isInteger(input)) return malformed(input);
    // Adding zero turns -0 into 0.
    return inRange(input) ? input + 0 : outOfRange(input);
  }

  return {
    parse(input, context) {
      if (!wide && context.encoding === 'json') return parseNumber(input);
      if (typeof input !== 'string') return refuseNonString(input, facets);
      const plain = readPlain(input);
      if (inRange(plain)) return wide ? detach(input) : plain;
      const value = readInteger(input, context);
      if (value === undefined) return malformed(input);
      if (!contains(intervals, value)) return outOfRange(input);
      return wide ? String(value) : Number(value);
    },
    format: textOf,
  };
}
