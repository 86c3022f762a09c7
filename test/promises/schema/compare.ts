// RFC 7950 11, as far as it concerns clients: what worked against one schema works against the next.
import type { Facets, Item, Outline, TypeOutline } from './outline.js';

/** Each thing that `after` takes away or narrows, as `PATH: what`. */
export function breaksBetween(before: Outline, after: Outline): string[] {
  return Object.entries(before).flatMap(([name, item]) => itemBreaks(name, item, after[name]));
}

function itemBreaks(path: string, before: Item, after?: Item, inInput = false): string[] {
  const { kind } = before.facets;
  if (!after) return [`${path}: the ${kind} is gone`];
  if (after.facets.kind !== kind) return [`${path}: the ${kind} is now a ${after.facets.kind}`];
  const isInput = inInput || kind === 'input';
  const pathOf = (name: string) => `${path}${kind === 'module' ? ':' : '/'}${name}`;
  const demanded = Object.entries(after.children).filter(
    ([name, child]) =>
      !Object.hasOwn(before.children, name) &&
      (isInput || child.facets.config) &&
      isDemanded(child),
  );
  return [
    ...Array.from(facetChanges(before.facets, after.facets), (what) => `${path}: ${what}`),
    ...demanded.map(([name]) => `${pathOf(name)}: it is new and mandatory`),
    ...Object.entries(before.children).flatMap(([name, child]) =>
      itemBreaks(pathOf(name), child, after.children[name], isInput),
    ),
  ];
}

/** A mandatory node (RFC 7950 3), unless a `when` can spare the client (7.17). */
function isDemanded({ facets, children }: Item): boolean {
  if (facets.when) return false;
  if (facets.mandatory || facets.minElements) return true;
  const isWritten = (child: Item) => child.facets.config === facets.config;
  const inner = facets.kind === 'container' && !facets.presence ? Object.values(children) : [];
  return inner.filter(isWritten).some(isDemanded);
}

function* facetChanges(before: Facets, after: Facets): Iterable<string> {
  const changed = (name: keyof Facets) =>
    `${name} was ${String(before[name] ?? 'not set')} and is ${String(after[name] ?? 'not set')}`;
  for (const name of ['namespace', 'keys', 'presence', 'orderedByUser'] as const)
    if (before[name] !== after[name]) yield changed(name);
  for (const name of ['implemented', 'config', 'default', 'units'] as const)
    if (before[name] && before[name] !== after[name]) yield changed(name);
  for (const name of ['mandatory', 'obsolete'] as const)
    if (after[name] && !before[name]) yield `it is now ${name}`;
  if ((after.minElements ?? 0) > (before.minElements ?? 0)) yield changed('minElements');
  if ((after.maxElements ?? Infinity) < (before.maxElements ?? Infinity))
    yield changed('maxElements');
  // Whether one expression implies another cannot be told, so any other text counts as stricter.
  for (const name of ['must', 'when', 'unique'] as const)
    for (const text of onlyIn(after[name], before[name])) yield `${name} "${text}" is new`;
  for (const base of onlyIn(before.bases, after.bases)) yield `the base ${base} is gone`;
  for (const member of before.type ?? []) yield* memberBreaks(member, after.type ?? []);
}

/** One member of a union, or the only type, must still take all the values. */
function memberBreaks(before: TypeOutline, members: readonly TypeOutline[]): string[] {
  const attempts = members
    .filter(({ base }) => base === before.base)
    .map((after) => [...typeChanges(before, after)])
    .sort((a, b) => a.length - b.length);
  return (
    attempts[0] ?? [`the type ${before.base} is now ${members.map(({ base }) => base).join()}`]
  );
}

function* typeChanges(before: TypeOutline, after: TypeOutline): Iterable<string> {
  for (const name of ['range', 'length'] as const) {
    const [old, now] = [before[name], after[name]];
    if (now && !covers(now, old ?? [wholeRange(before.base)]))
      yield `the ${name} was ${old?.join(' | ') ?? 'not set'} and is ${now.join(' | ')}`;
  }
  for (const name of ['fractionDigits', 'path'] as const)
    if (before[name] !== after[name]) yield `${name} was ${before[name]} and is ${after[name]}`;
  for (const name of onlyIn(before.names, after.names))
    yield `the ${before.base === 'bits' ? 'bit' : 'enum'} ${name} is gone`;
  for (const text of onlyIn(after.patterns, before.patterns)) yield `the pattern ${text} is new`;
  for (const base of onlyIn(after.bases, before.bases)) yield `the base ${base} is new`;
  if (after.requireInstance && !before.requireInstance) yield 'it now requires an instance';
}

const onlyIn = (these: readonly string[] = [], those: readonly string[] = []) =>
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
