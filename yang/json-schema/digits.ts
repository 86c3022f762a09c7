// A range of numbers as a regular expression, since JSON has 64-bit and decimal numbers as strings.
import type { Bounds } from '../types/restrictions.js';

/** For the spellings of RFC 7950 9.2.1 and 9.3.1. The bounds are scaled by the fraction digits. */
export function rangePattern(intervals: Bounds['intervals'], fractionDigits = 0): string {
  const alternatives = intervals.flatMap(({ min, max }) => [
    ...(max >= 0n ? [`\\+?0*${magnitudes(min > 0n ? min : 0n, max, fractionDigits)}`] : []),
    ...(min <= 0n ? [`-0*${magnitudes(max < 0n ? -max : 0n, -min, fractionDigits)}`] : []),
  ]);
  return `^${anyOf(alternatives)}$`;
}

const anyOf = (parts: readonly string[]) => `(?:${parts.join('|')})`;

/** Each alternative is some fixed digits, one of a range, and then any. */
function magnitudes(min: bigint, max: bigint, fractionDigits: number): string {
  const alternatives: string[] = [];
  for (let low = min; low <= max;) {
    let [step, free] = [1n, 0];
    // From zero, no more than the fraction is free: longer numbers have more digits.
    const mayGrow = () => low > 0n || free < fractionDigits;
    while (low % (step * 10n) === 0n && low + step * 10n - 1n <= max && mayGrow()) {
      [step, free] = [step * 10n, free + 1];
    }
    const first = (low / step) % 10n;
    const steps = (max - low + 1n) / step;
    const last = first + steps > 10n ? 9n : first + steps - 1n;
    const digits = Array.from(String(low).padStart(fractionDigits + 1, '0'));
    digits.fill('[0-9]', digits.length - free);
    if (last > first) digits[digits.length - free - 1] = `[${first}-${last}]`;
    alternatives.push(spelled(digits, fractionDigits));
    low += (last - first + 1n) * step;
  }
  return anyOf(alternatives);
}

/** Zeros at the end of a fraction may be left out, or added. */
function spelled(digits: readonly string[], fractionDigits: number): string {
  const join = (some: readonly string[]) =>
    some.join('').replace(/(?:\[0-9\]){2,}/, (run) => `[0-9]{${run.length / 5}}`);
  if (fractionDigits === 0) return join(digits);
  const fraction = digits.slice(-fractionDigits);
  const needed = fraction.findLastIndex((digit) => !/^\[?0/.test(digit)) + 1;
  const optional = fraction.slice(needed).map((digit) => `(?:${digit}|$)`);
  const rest = optional
    .join('')
    .replace(/(?:\(\?:\[0-9\]\|\$\))+$/, (run) => `[0-9]{0,${run.length / 11}}`);
  return `${join(digits.slice(0, -fractionDigits))}(?:\\.(?=[0-9])${join(fraction.slice(0, needed))}${rest}0*)${needed > 0 ? '' : '?'}`;
}
