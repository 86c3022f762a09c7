// `range` and `length` (RFC 7950 9.2.4, 9.4.4).
import { YangError } from '../error.js';
import { quote } from '../syntax/problems.js';
import { argumentOf, type Statement } from '../syntax/statement.js';
import { scaleDecimal } from '../types/decimal64.js';
import { limitsOf } from '../types/integer.js';
import type { Bounds, Restriction } from '../types/restrictions.js';
import type { IntegerKind } from '../schema/schema.js';

export type Limits = Pick<Bounds, 'text' | 'intervals'>;

export function restrictionOf(statement: Statement): Restriction {
  return {
    text: statement.argument,
    errorMessage: argumentOf(statement, 'error-message'),
    errorAppTag: argumentOf(statement, 'error-app-tag'),
  };
}

/** All that a built-in type holds. A decimal64 is an int64 scaled by its fraction digits. */
export function builtInLimits(kind: IntegerKind, fractionDigits = 0): Limits {
  const { min, max } = limitsOf(kind);
  const show = (value: bigint) => {
    const digits = String(value);
    const point = digits.length - fractionDigits;
    return fractionDigits === 0 ? digits : `${digits.slice(0, point)}.${digits.slice(point)}`;
  };
  return { text: `${show(min)}..${show(max)}`, intervals: [{ min, max }] };
}

/** Reads a restriction, which may only narrow `outer`. Throws `YangError`. */
export function parseBounds(statement: Statement, outer: Limits, fractionDigits = 0): Bounds {
  const invalid = (problem: string) => {
    const message = `Invalid ${statement.keyword} ${quote(statement.argument)}: ${problem}.`;
    return new YangError({ tag: 'invalid-value', message });
  };

  function boundary(text: string): bigint {
    const named = { min: outer.intervals[0]?.min, max: outer.intervals.at(-1)?.max };
    if (text === 'min' || text === 'max') return named[text] ?? 0n;
    const scaled =
      fractionDigits > 0 || !text.includes('.') ? scaleDecimal(text, fractionDigits) : undefined;
    if (scaled !== undefined) return scaled;
    const number = fractionDigits
      ? `a number with at most ${fractionDigits} fraction digits`
      : 'an integer';
    throw invalid(`${quote(text)} is not ${number}, "min" or "max"`);
  }

  const allowed = joinAdjacent(outer.intervals);
  let covering = 0;
  let previous: bigint | undefined;
  const intervals = statement.argument.split('|').map((part) => {
    const [low = '', high = low, ...extra] = part.split('..').map((text) => text.trim());
    if (extra.length > 0) throw invalid(`${quote(part.trim())} has more than two bounds`);
    const [min, max] = [boundary(low), boundary(high)];
    if (min > max) throw invalid(`${low} is greater than ${high}`);
    if (previous !== undefined && min <= previous) {
      throw invalid('its parts must be disjoint and in ascending order');
    }
    previous = max;
    while ((allowed[covering]?.max ?? max) < max) covering++;
    const cover = allowed[covering];
    if (!cover || cover.min > min) {
      throw invalid(
        `${part.trim()} is not within ${quote(outer.text)}, which the base type allows`,
      );
    }
    return { min, max };
  });
  return { ...restrictionOf(statement), intervals };
}

/** `1..4 | 5..9` allows all of `1..9`. */
function joinAdjacent(intervals: Bounds['intervals']): Bounds['intervals'] {
  const joined: { min: bigint; max: bigint }[] = [];
  for (const { min, max } of intervals) {
    const last = joined.at(-1);
    if (last?.max === min - 1n) last.max = max;
    else joined.push({ min, max });
  }
  return joined;
}
