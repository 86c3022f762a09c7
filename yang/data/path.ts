import type { DataSchema, NotificationSchema, OperationSchema } from '../schema/schema.js';
import { textOf, type Value } from '../types/value.js';
import { Branch, type Child, Entries, type Entry, type RepeatedSchema } from './tree.js';
import { type EntryKey, keyOfValues } from './entry-key.js';

export interface PathStep {
  /** The parameters of an operation follow it directly, with no step for input or output. */
  readonly node: DataSchema | OperationSchema | NotificationSchema;
  /** A list entry's keys in key order, or a leaf-list entry's value. Absent: every entry. */
  readonly keys?: readonly Value[];
  /** Names an entry of a list without keys, from 1. */
  readonly position?: number;
}

/** Addresses a node from the root: in errors, instance-identifiers, URLs, edits and rules. */
export type DataPath = readonly PathStep[];

/** A path that may leave single keys open, as an access rule can (RFC 8341 3.5.2). */
export type PathPattern = readonly (Omit<PathStep, 'keys'> & {
  readonly keys?: readonly (Value | undefined)[];
})[];

export function stepToEntry(node: RepeatedSchema, key: EntryKey, entry: Entry): PathStep {
  if (!(entry instanceof Branch)) return { node, keys: [entry] };
  const keys = entry.keyValues;
  return keys.length === 0 ? { node, position: Number(key) } : { node, keys };
}

/** Undefined unless the step names one entry. */
export function entryKeyOf(step: PathStep): EntryKey | undefined {
  return step.keys ? keyOfValues(step.keys) : step.position;
}

export function childAt(parent: Branch, step: PathStep): Child | undefined {
  if (!('slot' in step.node)) return undefined;
  const child = parent.get(step.node);
  const key = entryKeyOf(step);
  return child instanceof Entries && key !== undefined ? child.get(key) : child;
}

export function findAt(root: Branch, path: DataPath): Child | undefined {
  let found: Child | undefined = root;
  for (const step of path) found = found instanceof Branch ? childAt(found, step) : undefined;
  return found;
}

/** A key with both quote marks has no XPath literal, so it becomes a call of `concat`. */
export function quoteLiteral(text: string): string {
  if (!text.includes("'")) return `'${text}'`;
  if (!text.includes('"')) return `"${text}"`;
  return `concat('${text.replaceAll("'", `', "'", '`)}')`;
}

/** As an RFC 7951 6.11 instance-identifier: `/module:list[key='value']/leaf`. */
export function formatPath(path: PathPattern): string {
  const steps = path.map(({ node, keys = [], position }, index) => {
    const prefix = path[index - 1]?.node.module === node.module ? '' : `${node.module.name}:`;
    const predicates = keys.map((value, at) => {
      const name = node.kind === 'list' ? node.keys[at]?.name : '.';
      return value === undefined ? '' : `[${name}=${quoteLiteral(textOf(value))}]`;
    });
    return prefix + node.name + predicates.join('') + (position ? `[${position}]` : '');
  });
  return `/${steps.join('/')}`;
}
