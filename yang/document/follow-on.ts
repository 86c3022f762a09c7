// A node that could not be read is absent from the tree. What its absence violates is no fault of
// the file, and would only send the reader looking in the wrong place.
import { type DataPath, entryKeyOf, formatPath } from '../data/path.js';
import type { Diagnostic } from '../error.js';
import type { DataSchema } from '../schema/schema.js';

/** Tells the violations that may be mere consequences of the decoder's `faults`. */
export function followsFrom(faults: readonly Diagnostic[]): (violation: Diagnostic) => boolean {
  // By the list entry that they are in, so that many faults cost no more than each alone.
  const lostByEntry = new Map<string, Map<string, DataPath>>();
  for (const path of faults.flatMap(lostPaths)) {
    const entry = entriesOn(path).at(-1) ?? '';
    const lost = lostByEntry.get(entry) ?? new Map<string, DataPath>();
    lostByEntry.set(entry, lost.set(formatPath(path), path));
  }
  const values = new Set(faults.map(({ value }) => value?.trim()));
  return (violation) => {
    if (faults.length === 0) return false;
    if (violation.appTag === 'instance-required') return values.has(violation.value);
    return ['', ...entriesOn(violation.path ?? [])]
      .flatMap((entry) => [...(lostByEntry.get(entry)?.values() ?? [])])
      .some((lost) => explains(lost, violation));
  };
}

function entriesOn(path: DataPath): string[] {
  return path.flatMap((step, index) =>
    entryKeyOf(step) === undefined ? [] : formatPath(path.slice(0, index + 1)),
  );
}

/** A bad attribute or a duplicate costs no node. An unknown name costs the one that was meant. */
function lostPaths({ path = [], tag, suggestion, info }: Diagnostic): DataPath[] {
  const parent = path.at(-1)?.node;
  if (!parent || tag === 'bad-element' || tag.endsWith('-attribute')) return [];
  if (!tag.startsWith('unknown-') || 'type' in parent) return [path];
  const holders = 'input' in parent ? [parent.input, parent.output] : [parent];
  return holders
    .flatMap((holder) => ('dataChildren' in holder ? holder.dataChildren : []))
    .filter(({ name }) => name === (suggestion ?? info?.badElement))
    .map((node) => [...path, { node }]);
}

function explains(lost: DataPath, { path = [], tag, appTag, expected, info }: Diagnostic): boolean {
  const isInLine = path
    .slice(0, lost.length)
    .every((step, at) => step.node === lost[at]?.node && entryKeyOf(step) === entryKeyOf(lost[at]));
  if (info?.missingChoice !== undefined) {
    const cases = (lost[path.length]?.node as DataSchema | undefined)?.cases ?? [];
    return isInLine && cases.some(({ parent }) => parent.name === info.missingChoice);
  }
  if (tag === 'missing-element' || appTag === 'too-few-elements') return isInLine;
  if (appTag === 'too-many-elements') return false;
  // For a `must` or a `when`, `expected` is the expression.
  return expected?.split(/[^\w.-]+/).includes(lost.at(-1)?.node.name ?? '/') ?? false;
}
