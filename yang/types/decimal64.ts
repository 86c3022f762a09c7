// RFC 7950 9.3.
import { contains, describeIntervals } from './bounds.js';
import { nameOf, refuse, refuseNonString, withArticle } from './explain.js';
import { limitsOf, readDigits } from './integer.js';
import { detach, tokenOf } from './text.js';
import type { FacetsOf, TypeBehaviour } from '../schema/schema.js';
import { textOf } from './value.js';

const DECIMAL = /^([+-]?)(\d+)(?:\.(\d+))?$/;

/** The number times 10^fractionDigits, if the text is a decimal number and that is an integer. */
export function scaleDecimal(text: string, fractionDigits: number): bigint | undefined {
  const [, sign, whole, fraction = ''] = DECIMAL.exec(text) ?? [];
  if (whole === undefined || /[^0]/.test(fraction.slice(fractionDigits))) return undefined;
  const scaled = readDigits(whole + fraction.slice(0, fractionDigits).padEnd(fractionDigits, '0'));
  return sign === '-' ? -scaled : scaled;
}

function writeDecimal(scaled: bigint, fractionDigits: number): string {
  const digits = String(scaled < 0n ? -scaled : scaled).padStart(fractionDigits + 1, '0');
  const fraction = digits.slice(-fractionDigits).replace(/0+$/, '') || '0';
  return `${scaled < 0n ? '-' : ''}${digits.slice(0, -fractionDigits)}.${fraction}`;
}

export function decimal64Behaviour(facets: FacetsOf<'decimal64'>): TypeBehaviour {
  const { fractionDigits, range } = facets;
  const intervals = range?.intervals ?? [limitsOf('int64')];
  const write = (scaled: bigint) => writeDecimal(scaled, fractionDigits);
  return {
    parse(input, context) {
      if (typeof input !== 'string') return refuseNonString(input, facets);
      const scaled = scaleDecimal(tokenOf(input, context), fractionDigits);
      if (scaled === undefined) {
        return refuse(input, () => ({
          problem: `is not ${withArticle(nameOf(facets))}`,
          expected: `a decimal number in steps of ${write(1n)}`,
        }));
      }
      if (contains(intervals, scaled)) return detach(write(scaled));
      return refuse(input, () => ({
        problem: `is out of range for ${nameOf(facets)}`,
        expected: `a number in ${describeIntervals(intervals, write)}`,
        restriction: range,
      }));
    },
    format: textOf,
  };
}
