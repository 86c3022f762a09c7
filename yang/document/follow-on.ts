// A node that could not be read is absent from the tree. What its absence violates is no fault of
// the file, and would only send the reader looking in the wrong place.
import { type DataPath, entryKeyOf } from '../data/path.js';
import type { Diagnostic } from '../error.js';
import type { DataSchema } from '../schema/nodes.js';

/** Tells the violations that may be mere consequences of the decoder's `faults`. */
export function followsFrom(faults: readonly Diagnostic[]): (violation: Diagnostic) => boolean {
  const byEntry = new Map<string, DataPath[]>();
  for (const path of faults.flatMap(lostPaths)) {
    for (const entry of new Set([entryOf(path), entryOf(path.slice(0, -1))])) {
      const known = byEntry.get(entry);
      if (known) known.push(path);
      else byEntry.set(entry, [path]);
    }
  }
  const values = new Set(faults.map(({ value }) => value?.trim()));
  return (violation) => {
    if (violation.appTag === 'instance-required' && values.has(violation.value)) return true;
    const { path = [] } = violation;
    const entries = new Set(['', ...path.map((_, index) => entryOf(path.slice(0, index + 1)))]);
    return [...entries].some((entry) =>
      byEntry.get(entry)?.some((lost) => explains(lost, violation)),
    );
  };
}

/** Identifies the innermost list entry on a path. */
function entryOf(path: DataPath): string {
  const last = path.findLastIndex((step) => entryKeyOf(step) !== undefined);
  return path
    .slice(0, last + 1)
    .map((step) => `${step.node.name}=${entryKeyOf(step)}`)
    .join('/');
}

function lostPaths({ path = [], tag, suggestion, info }: Diagnostic): DataPath[] {
  if (tag !== 'unknown-element' && tag !== 'unknown-namespace') return [path];
  const parent = path.at(-1)?.node;
  if (parent && !('dataChildren' in parent) && !('input' in parent)) return [path];
  const meant = suggestion ?? info?.badElement;
  const children = !parent
    ? []
    : 'input' in parent
      ? [...parent.input.dataChildren, ...parent.output.dataChildren]
      : parent.dataChildren;
  return children.filter(({ name }) => name === meant).map((node) => [...path, { node }]);
}

function explains(lost: DataPath, { path = [], tag, appTag, expected, info }: Diagnostic): boolean {
  const [shorter, longer] = path.length < lost.length ? [path, lost] : [lost, path];
  const isInLine = shorter.every((step, index) => {
    const other = longer[index];
    const [key, otherKey] = [entryKeyOf(step), other && entryKeyOf(other)];
    return step.node === other?.node && (key === undefined || key === otherKey);
  });
  if (info?.missingChoice !== undefined) {
    const member = lost[path.length]?.node as DataSchema | undefined;
    return (
      isInLine && (member?.cases.some(({ parent }) => parent.name === info.missingChoice) ?? false)
    );
  }
  if (tag === 'missing-element' || appTag === 'too-few-elements') {
    return isInLine && (lost.length >= path.length || !lost.at(-1)?.keys) && lost.length > 0;
  }
  // For a `must` or a `when`, `expected` is the expression.
  const name = lost.at(-1)?.node.name;
  const isCondition = tag !== 'data-missing' && appTag !== 'too-many-elements';
  return isCondition && name !== undefined && (expected?.split(/[^\w.-]+/).includes(name) ?? false);
}
