// RFC 7952 metadata in the data tree. A branch holds its own, and that of its other children.
import type { DataSchema } from '../schema/schema.js';
import type { Value } from '../types/value.js';
import type { EntryKey } from './entry-key.js';
import type { PathStep } from './path.js';
import {
  type Annotations,
  type AnnotationTable,
  annotationTarget,
  Branch,
  type Entries,
  type Instance,
  parseTarget,
} from './tree.js';

const NONE: Annotations = new Map();

export function sameAnnotations(a = NONE, b = NONE): boolean {
  return a === b || (a.size === b.size && [...a].every(([name, value]) => b.get(name) === value));
}

/** Each of `addition` is set, and the others stay. */
export function mergedAnnotations(
  base: Annotations | undefined,
  addition: Annotations | undefined,
) {
  return base && addition ? new Map([...base, ...addition]) : (base ?? addition);
}

export function changedTargets(before?: AnnotationTable, after?: AnnotationTable): string[] {
  if (before === after) return [];
  const targets = new Set([...(before?.keys() ?? []), ...(after?.keys() ?? [])]);
  return [...targets].filter((target) => !sameAnnotations(before?.get(target), after?.get(target)));
}

/** With exactly these at a target. Returns this same branch when nothing changes. */
export function withAnnotations(
  branch: Branch,
  target: string,
  annotations: Annotations | undefined,
): Branch {
  if (sameAnnotations(branch.annotations?.get(target), annotations)) return branch;
  const table = new Map(branch.annotations);
  if (annotations?.size) table.set(target, annotations);
  else table.delete(target);
  return new Branch(branch.schema, branch.slots, table.size > 0 ? table : undefined);
}

export interface AnnotatedChild {
  readonly step: PathStep;
  readonly key: EntryKey | undefined;
  readonly instance: Instance;
}

/** Undefined for the branch's own target, and for a child that it does not have. */
export function childAtTarget(branch: Branch, target: string): AnnotatedChild | undefined {
  if (target === annotationTarget()) return undefined;
  const { slot, key } = parseTarget(target);
  const node = branch.schema.dataChildren[slot] as DataSchema;
  const child = branch.get(node);
  const instance =
    key === undefined ? (child as Instance | undefined) : (child as Entries | undefined)?.get(key);
  if (instance === undefined) return undefined;
  return {
    step: key === undefined ? { node } : { node, keys: [instance as Value] },
    key,
    instance,
  };
}
