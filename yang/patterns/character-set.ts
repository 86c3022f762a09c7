/** Code points, both ends included. */
export type Range = readonly [first: number, last: number];

/** A range, or a general category as JavaScript writes it: `\p{Lu}` or `\P{Lu}`. */
export type SetMember = Range | string;

export interface CharacterSet {
  readonly members: readonly SetMember[];
  readonly negated?: boolean;
  /** Taken away after `negated` is applied. */
  readonly without?: CharacterSet;
}

export const LAST_ASCII = 0x7f;
export const LAST_CODE_POINT = 0x10ffff;

/** Of ranges in any order, which may overlap. The result is sorted. */
export function complement(ranges: readonly Range[]): Range[] {
  const gaps: Range[] = [];
  let next = 0;
  for (const [first, last] of ranges.toSorted((a, b) => a[0] - b[0])) {
    if (first > next) gaps.push([next, first - 1]);
    next = Math.max(next, last + 1);
  }
  return next > LAST_CODE_POINT ? gaps : [...gaps, [next, LAST_CODE_POINT]];
}

const knownCategories = new Map<string, Range[]>();

/** Asks the native engine, so that both engines follow the same version of Unicode. */
function rangesOfCategory(category: string, limit: number): Range[] {
  const known = knownCategories.get(category + limit);
  if (known) return known;
  const expression = new RegExp(category, 'u');
  const ranges: [number, number][] = [];
  for (let code = 0; code <= limit; code++) {
    if (!expression.test(String.fromCodePoint(code))) continue;
    const latest = ranges.at(-1);
    if (latest?.[1] === code - 1) latest[1] = code;
    else ranges.push([code, code]);
  }
  knownCategories.set(category + limit, ranges);
  return ranges;
}

/** The set's code points up to `limit`. A category takes a scan of them all, so keep it low. */
export function rangesOf(set: CharacterSet, limit: number): Range[] {
  const listed = set.members.flatMap((member) =>
    typeof member === 'string' ? rangesOfCategory(member, limit) : [member],
  );
  return complement([
    ...(set.negated ? listed : complement(listed)),
    ...(set.without ? rangesOf(set.without, limit) : []),
    [limit + 1, Infinity],
  ]);
}

/** False only if the set is sure to hold nothing but ASCII. */
export function mayExceedAscii({ members, negated = false }: CharacterSet): boolean {
  return negated || members.some((member) => typeof member === 'string' || member[1] > LAST_ASCII);
}
