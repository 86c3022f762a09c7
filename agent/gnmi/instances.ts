// The nodes of a tree that a path names, and the leaves in which two trees differ.
import { isAtomic } from '../../datastore/events/changed-part.js';
import { keyOfValues } from '../../yang/data/entry-key.js';
import type { DataPath } from '../../yang/data/path.js';
import { AnyContent, Branch, type Child, Entries } from '../../yang/data/tree.js';
import { sameData } from '../../yang/edit/diff.js';
import { parentOf } from '../../yang/document/resource.js';
import type { DataSchema, ListSchema } from '../../yang/schema/schema.js';
import type { Value } from '../../yang/types/value.js';
import type { Pattern } from './paths.js';
import { hasAllKeys, matchesKeys, type PathSelection } from './selection.js';

/** Without `data`, the node is gone. */
export interface Found {
  readonly path: DataPath;
  readonly data?: Child;
}

/** No path can name an entry of any other list, nor one of a leaf-list. */
export const hasKeys = (node: DataSchema): node is ListSchema =>
  node.kind === 'list' && node.keys.length > 0;

export function* instancesOf(
  data: Child,
  pattern: Pattern,
  path: DataPath = [],
): Generator<Found, void> {
  const step = pattern[path.length];
  if (!step) {
    yield { path, data };
    return;
  }
  const { node } = step;
  const child = (data as Branch).get(node);
  if (child === undefined) return;
  if (!hasKeys(node)) return yield* instancesOf(child, pattern, [...path, { node }]);
  const entries = child as Entries<Branch>;
  for (const entry of hasAllKeys(step)
    ? [entries.get(keyOfValues(step.keys as Value[]))]
    : entries) {
    if (!entry || !matchesKeys(step, entry)) continue;
    yield* instancesOf(entry, pattern, [...path, { node, keys: entry.keyValues }]);
  }
}

function isSame(node: DataSchema, was: Child | undefined, is: Child | undefined): boolean {
  if (was === is || was === undefined || is === undefined) return was === is;
  if (was instanceof AnyContent) return was.equals(is as AnyContent);
  return was instanceof Entries && sameData(parentOf({ node }, was), parentOf({ node }, is));
}

export interface LeafOptions extends Pick<PathSelection, 'targets' | 'stateOnly'> {
  /** Also the leaves that are the same in both. */
  readonly all?: boolean;
  /** An atomic node that differs is given whole, in place of its leaves. */
  readonly atomics?: boolean;
}

/**
 * What a client that has `before` must be told to have `after`. A container without presence is never
 * deleted as a whole: it may be missing only since the trees were cut down to what changed.
 */
export function* changedLeaves(
  before: Branch | undefined,
  after: Branch | undefined,
  options: LeafOptions,
  path: DataPath = [],
): Generator<Found> {
  const { schema } = (after ?? before) as Branch;
  const { targets, all } = options;
  const isNamed = targets.has(schema) || path.some(({ node }) => targets.has(node.dataParent));
  const exists = schema.kind === 'list' || (schema.kind === 'container' && schema.presence);
  if (!after && isNamed && exists) {
    yield { path };
    return;
  }
  if (options.atomics && 'slot' in schema && isAtomic(schema)) {
    const inner = changedLeaves(before, after, { ...options, atomics: false }, path);
    if (!inner.next().done) yield { path, data: after };
    return;
  }
  for (const node of schema.dataChildren) {
    const [was, is] = [before?.get(node), after?.get(node)];
    if (was === is && (is === undefined || !all)) continue;
    if (hasKeys(node)) {
      for (const [old, entry] of pairsOf(was as Entries<Branch>, is as Entries<Branch>, all)) {
        const keys = ((entry ?? old) as Branch).keyValues;
        yield* changedLeaves(old, entry, options, [...path, { node, keys }]);
      }
    } else if ((is ?? was) instanceof Branch) {
      yield* changedLeaves(was as Branch, is as Branch, options, [...path, { node }]);
    } else if ((isNamed || targets.has(node)) && !(options.stateOnly && node.config)) {
      if (all || !isSame(node, was, is)) yield { path: [...path, { node }], data: is };
    }
  }
}

function* pairsOf(
  before: Entries<Branch> | undefined,
  after: Entries<Branch> | undefined,
  all = false,
): Generator<readonly [Branch | undefined, Branch | undefined]> {
  if (!after) for (const entry of before ?? []) yield [entry, undefined];
  else if (before)
    for (const [, was, is] of before.differences(after)) if (!all || !is) yield [was, is];
  if (after && (all || !before))
    for (const [key, entry] of after.entries()) yield [before?.get(key), entry];
}
