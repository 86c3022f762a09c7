// RFC 7950 11, for types.
import type { TypeOutline } from './outline.js';

/**
 * - `narrows`: data that was valid may no longer be.
 * - `misleads`: the data stays valid, but a client that knows the older revision is misled.
 * - `formal`: the rules forbid it, though neither is so.
 */
export type Harm = 'narrows' | 'misleads' | 'formal';

export interface Finding {
  readonly harm: Harm;
  readonly what: string;
  /** The rules allow it if it relaxes a constraint, which only a reader can tell. */
  readonly isDoubtful?: boolean;
}

export const narrows = (what: string, isDoubtful?: boolean): Finding => ({
  harm: 'narrows',
  what,
  isDoubtful,
});
export const misleads = (what: string): Finding => ({ harm: 'misleads', what });
export const formal = (what: string): Finding => ({ harm: 'formal', what });

/** Those of a union, or the only type. `same` tells whether two leafref paths mean the same. */
export function* typeFindings(
  before: readonly TypeOutline[],
  after: readonly TypeOutline[],
  same: (a: string, b: string) => boolean,
): Iterable<Finding> {
  const bases = (members: readonly TypeOutline[]) => members.map(({ base }) => base).join();
  for (const member of before) {
    const attempts = after
      .filter(({ base }) => base === member.base)
      .map((each) => [...memberFindings(member, each, same)])
      .sort((a, b) => a.length - b.length);
    const changed = after.some((each) => holdsIntegers(each, member)) ? misleads : narrows;
    yield* attempts[0] ?? [changed(`the type ${member.base} is now ${bases(after)}`)];
  }
  const keepsAll = before.every(({ base }) => after.some((each) => each.base === base));
  // RFC 7950 9.12: the first member that fits decides how a value is written in JSON.
  const harm = `${bases(after)},`.startsWith(`${bases(before)},`) ? formal : misleads;
  if (keepsAll && bases(before) !== bases(after))
    yield harm(`the types were ${bases(before)} and are ${bases(after)}`);
}

/** A wider integer still reads what was stored, unless JSON has the one as a number and the other as text. */
function holdsIntegers(wide: TypeOutline, narrow: TypeOutline): boolean {
  const rangeOf = ({ base, range }: TypeOutline) => range ?? [wholeRange(base)];
  const areAlike = [/int(8|16|32)$/, /int64$/].some(
    (kind) => kind.test(wide.base) && kind.test(narrow.base),
  );
  return areAlike && covers(rangeOf(wide), rangeOf(narrow));
}

function* memberFindings(
  before: TypeOutline,
  after: TypeOutline,
  same: (a: string, b: string) => boolean,
): Iterable<Finding> {
  for (const name of ['range', 'length'] as const) {
    const [old, now] = [before[name], after[name]];
    if (
      now &&
      before.fractionDigits === after.fractionDigits &&
      !covers(now, old ?? [wholeRange(before.base)])
    )
      yield narrows(`the ${name} was ${old?.join(' | ') ?? 'not set'} and is ${now.join(' | ')}`);
  }
  if (before.fractionDigits !== after.fractionDigits) {
    yield narrows(`fraction-digits was ${before.fractionDigits} and is ${after.fractionDigits}`);
  }
  if (before.path && after.path && !same(before.path, after.path)) {
    yield narrows(`the path was ${before.path} and is ${after.path}`);
  }
  const noun = before.base === 'bits' ? 'bit' : 'enum';
  const nameOf = (numbered: string) => numbered.slice(0, numbered.lastIndexOf('='));
  for (const gone of onlyIn(before.names, after.names)) {
    const now = after.names?.find((each) => nameOf(each) === nameOf(gone));
    yield now
      ? misleads(`the ${noun} ${gone} is now ${now}`)
      : narrows(`the ${noun} ${gone} is gone`);
  }
  const replacesOne = onlyIn(before.patterns, after.patterns).length > 0;
  for (const text of onlyIn(after.patterns, before.patterns))
    yield narrows(`the pattern ${text} is new`, replacesOne);
  for (const base of onlyIn(after.bases, before.bases)) yield narrows(`the base ${base} is new`);
  if (after.requireInstance && !before.requireInstance)
    yield narrows('it now requires an instance');
}

export const onlyIn = (these: readonly string[] = [], those: readonly string[] = []) =>
  these.filter((each) => !those.includes(each));

/** Of a number's values or of a text's lengths. */
function wholeRange(base: string): string {
  const size = 2n ** BigInt(/\d+$/.exec(base)?.[0] ?? 64);
  return /^(int|decimal)/.test(base) ? `${-size / 2n}..${size / 2n - 1n}` : `0..${size - 1n}`;
}

/** Intervals ascend (RFC 7950 9.2.4), and several of `wide` may cover one of `narrow`. */
function covers(wide: readonly string[], narrow: readonly string[]): boolean {
  const bounds = (interval: string) => interval.split('..').map(BigInt) as [bigint, bigint];
  return narrow.map(bounds).every(([first, last]) => {
    let next = first;
    for (const [min, max] of wide.map(bounds)) if (min <= next && next <= max) next = max + 1n;
    return next > last;
  });
}
