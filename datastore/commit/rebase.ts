// The update of a private candidate, and the errors that name its conflicts.
import { MAX_ERRORS } from '../../yang/codec/limits.js';
import { type DataPath, formatPath } from '../../yang/data/path.js';
import type { Branch, Child } from '../../yang/data/tree.js';
import { diff } from '../../yang/edit/diff.js';
import { type Conflict, mergeThreeWay, type Versions } from '../../yang/edit/three-way.js';
import { throwIfAny } from '../../yang/error.js';
import { quote } from '../../yang/types/explain.js';
import { textOf, type Value } from '../../yang/types/value.js';
import type { Validator } from '../../yang/validation/validator.js';
import type { Violation } from '../../yang/validation/violation.js';
import type { Work } from '../../yang/work.js';

export type ResolutionMode = 'revert-on-conflict' | 'prefer-candidate' | 'prefer-running';

/** The candidate's changes (`ours`), made to running (`theirs`). */
export function* rebased(
  versions: Versions<Branch>,
  mode: ResolutionMode,
  validator: Validator,
): Work<Branch> {
  const faults: Violation[] = [];
  const report = (path: DataPath, reason: () => string) => {
    if (mode !== 'revert-on-conflict') return;
    if (faults.push(conflictAt(path, reason())) === MAX_ERRORS) throwIfAny(faults);
  };
  const preferred = mode === 'prefer-running' ? 'theirs' : 'ours';
  const merged = yield* mergeThreeWay(versions, preferred, (conflict) =>
    report(conflict.path, () => reasonFor(conflict)),
  );
  throwIfAny(faults);
  // No `when` is false on either side alone, so what goes here would be somebody's work lost.
  const settled = yield* validator.settleInSlices(versions.theirs, merged);
  for (const { path } of diff(merged, settled)) {
    report(path, () => 'with the changes of both, a "when" is false and would delete it');
  }
  throwIfAny(faults);
  return settled;
}

const ADVICE = 'Change the candidate, or update it with "prefer-candidate" or "prefer-running".';

const conflictAt = (path: DataPath, reason: string): Violation => ({
  tag: 'operation-failed',
  appTag: 'conflict',
  path,
  message: `The candidate conflicts with running at ${formatPath(path)}: ${reason}. ${ADVICE}`,
  discreetMessage: `The candidate conflicts with running in data that you may not read. ${ADVICE}`,
});

function reasonFor({ kind, path, base, ours, theirs }: Conflict): string {
  if (kind === 'case') return 'running has another case of its choice';
  if (kind === 'order') return 'each put its entries in another order';
  if (kind === 'annotations' || ours === theirs) return 'each changed it or its annotations';
  const isLeaf = path.at(-1)?.node.kind === 'leaf';
  const deed = (now: Child | undefined) => {
    if (now === undefined) return 'deleted it';
    if (isLeaf && now !== null) return `set it to ${quote(textOf(now as Value))}`;
    return base === undefined ? 'created it' : 'changed it';
  };
  const [own, other] = [deed(ours), deed(theirs)];
  return own === other
    ? `both ${own}, in different ways`
    : `the candidate ${own}, and running ${other}`;
}
