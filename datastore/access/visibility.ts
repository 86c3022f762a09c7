// How much of a change a user can tell from what they may read.
import { Branch, type Instance } from '../../yang/data/tree.js';
import { diffWithAnnotations } from '../../yang/edit/diff.js';
import { isNonPresence } from '../filters/reshape.js';
import type { Scope } from './scope.js';
import { childrenOf, readableSteps } from './writes.js';

export type Visibility = 'none' | 'part' | 'all';

/** One for each difference. */
export function* visibilities(root: Scope, before: Branch, after: Branch): Generator<Visibility> {
  for (const change of diffWithAnnotations(before, after)) {
    const { path } = change;
    const isHidden = readableSteps(root, path) < path.length;
    yield isHidden ? 'none' : ofInstance(root.at(path), change.after ?? change.before ?? null);
  }
}

/** It takes no more of the parts than the answer needs. */
export function combined(parts: Iterable<Visibility>): Visibility | undefined {
  let whole: Visibility | undefined;
  for (const part of parts) {
    if (part !== (whole ??= part) || part === 'part') return 'part';
  }
  return whole;
}

function ofInstance(scope: Scope, instance: Instance): Visibility {
  if (!scope.isReadable) return 'none';
  if (!(instance instanceof Branch) || scope.permitsAll('read')) return 'all';
  const inside = combined(ofChildren(scope, instance)) ?? 'all';
  // A non-presence container shows only through its children.
  return inside === 'none' && !isNonPresence(instance.schema) ? 'part' : inside;
}

function* ofChildren(scope: Scope, branch: Branch): Generator<Visibility> {
  for (const [step, child] of childrenOf(branch)) yield ofInstance(scope.enter(step), child);
}
