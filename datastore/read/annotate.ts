import { DEFAULT_ANNOTATION } from '../../yang/codec/annotations.js';
import { mergedAnnotations } from '../../yang/data/annotations.js';
import {
  type Annotations,
  annotationTarget,
  Branch,
  type Child,
  type Entries,
  type Instance,
} from '../../yang/data/tree.js';
import type { DataSchema } from '../../yang/schema/schema.js';
import type { Value } from '../../yang/types/value.js';
import { mapped } from '../filters/derived-entries.js';
import { isKey, isNonPresence, mapChildren } from '../filters/reshape.js';
import { hasDefaultValue, holdsDefaults } from './defaults.js';
import { type Origin, ORIGIN_ANNOTATION, originOf } from './origin.js';

export interface Marks {
  /** RFC 6243 3.4. */
  readonly defaults: boolean;
  /** RFC 8527 3.2.1: in `operational`, a value that a client set to its default is tagged too. */
  readonly isOperational: boolean;
  readonly origins: boolean;
  /** The level of the reply's top nodes, which have no parent in it to inherit an origin from. */
  readonly topLevel: number;
}

interface Place {
  readonly level: number;
  /** What the datastore holds here. */
  readonly stored: Branch | undefined;
  readonly origin: Origin;
}

/** Marks the values that nobody set, and each origin that differs from the parent's. */
export function annotated(root: Branch, stored: Branch, marks: Marks): Branch {
  return annotatedBranch(root, { level: 0, stored, origin: 'ietf-origin:intended' }, marks);
}

function annotatedBranch(branch: Branch, place: Place, marks: Marks, own?: Annotations): Branch {
  const table = new Map(branch.annotations);
  const add = (target: string, mark: Annotations) =>
    table.set(target, mergedAnnotations(table.get(target), mark) ?? mark);
  if (own) add(annotationTarget(), own);
  const level = place.level + 1;
  const isTop = level <= marks.topLevel;

  const originMark = (node: DataSchema, origin: Origin): [string, Value][] => {
    const isStated = isTop || (origin !== place.origin && !isKey(node));
    return marks.origins && node.config && isStated ? [[ORIGIN_ANNOTATION, origin]] : [];
  };
  const inner = (node: DataSchema, instance: Branch, stored: Child | undefined) => {
    const origin = isNonPresence(node) ? place.origin : originOf(node, instance, stored);
    const mark = originMark(node, origin);
    const below = { level, stored: stored as Branch | undefined, origin };
    return annotatedBranch(instance, below, marks, mark.length > 0 ? new Map(mark) : undefined);
  };
  const markValue = (target: string, node: DataSchema, origin: Origin, isTagged: boolean) => {
    const mark = originMark(node, origin);
    if (isTagged) mark.push([DEFAULT_ANNOTATION, true]);
    if (mark.length > 0) add(target, new Map(mark));
  };

  const { slots } = mapChildren(branch, (node, child) => {
    if (!(marks.origins && node.config) && !(marks.defaults && holdsDefaults(node))) return child;
    const stored = place.stored?.get(node);
    const entries = stored as Entries | undefined;
    if (child instanceof Branch) return inner(node, child, stored);
    if (node.kind === 'list') {
      return mapped(child as Entries<Branch>, (entry, key) =>
        inner(node, entry, entries?.get(key)),
      );
    }
    const mayBeDefault = marks.isOperational || stored === undefined;
    const isTagged = marks.defaults && mayBeDefault && hasDefaultValue(node, child);
    if (node.kind !== 'leaf-list') {
      markValue(annotationTarget(node), node, originOf(node, child as Instance, stored), isTagged);
      return child;
    }
    for (const [key, value] of (child as Entries<Value>).entries()) {
      const origin = originOf(node, value, entries?.get(key));
      markValue(annotationTarget(node, key), node, origin, isTagged);
    }
    return child;
  });
  return new Branch(branch.schema, slots, table.size > 0 ? table : undefined);
}
