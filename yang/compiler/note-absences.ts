import { noteAbsence } from '../schema/absences.js';
import type { BranchSchema } from '../schema/schema.js';
import { isReference } from '../syntax/arguments.js';
import { type Draft, isChoiceOrCase } from './draft.js';
import type { Features } from './features.js';

/** `draft` is not present. A choice or a case takes its nodes with it, for the `outer` cause. */
export function noteAbsences(
  draft: Draft,
  parent: BranchSchema,
  features: Features,
  outer?: string,
): void {
  const cause = outer ?? causeOf(draft, features);
  if (isChoiceOrCase(draft)) {
    for (const child of draft.children) noteAbsences(child, parent, features, cause);
  } else if (cause) noteAbsence(parent, draft.module, draft.name, cause);
}

function causeOf({ removedBy, ifFeatures }: Draft, features: Features): string | undefined {
  if (removedBy) return `a deviation in "${removedBy.name}" removes it`;
  const condition = ifFeatures.find((each) => !features.holds(each))?.argument.trim();
  if (condition === undefined) return undefined;
  return isReference(condition)
    ? `the feature "${condition}" is off`
    : `if-feature "${condition}" does not hold`;
}
