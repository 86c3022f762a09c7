// `range` and `length` (RFC 7950 9.2.4, 9.4.4).
import { YangError } from '../error.js';
import { quote } from '../syntax/problems.js';
import { argumentOf, type Statement } from '../syntax/statement.js';
import type { Bounds, Restriction } from '../types/type.js';

export type Limits = Pick<Bounds, 'text' | 'intervals'>;

const NUMBER = /^([+-]?\d{1,40})(?:\.(\d{1,40}))?$/;

export function restrictionOf(statement: Statement): Restriction {
  return {
    text: statement.argument,
    errorMessage: argumentOf(statement, 'error-message'),
    errorAppTag: argumentOf(statement, 'error-app-tag'),
  };
}

/** All that an integer of this size holds; for a decimal64, scaled by its fraction digits. */
export function limitsOfInteger(signed: boolean, bits: number, fractionDigits = 0): Limits {
  const max = (1n << BigInt(signed ? bits - 1 : bits)) - 1n;
  const min = signed ? -max - 1n : 0n;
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
    const [, whole, fraction = ''] = NUMBER.exec(text) ?? [];
    if (whole === undefined || (fraction && fractionDigits === 0)) {
      throw invalid(
        `${quote(text)} is not ${fractionDigits ? 'a number' : 'an integer'}, "min" or "max"`,
      );
    }
    if (/[1-9]/.test(fraction.slice(fractionDigits))) {
      throw invalid(`${text} has more than ${fractionDigits} fraction digits`);
    }
    return BigInt(whole + fraction.slice(0, fractionDigits).padEnd(fractionDigits, '0'));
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
