// The draft tree as a path in the data tree sees it: without choices, cases, inputs and outputs.
import {
  type Draft,
  type DraftParent,
  isChoiceOrCase,
  isMessage,
  isOperation,
  lineageOf,
} from './draft.js';

const CHOICES = new WeakMap<DraftParent, readonly Draft[]>();

export function dataParentOf(draft: DraftParent): DraftParent | undefined {
  if (draft.kind === 'root') return undefined;
  const { parent } = draft;
  const hidden = isChoiceOrCase(parent) || parent.kind === 'input' || parent.kind === 'output';
  return hidden ? dataParentOf(parent) : parent;
}

/**
 * The children of `parent`, or those with one name, for an expression at `origin`. Of operations
 * and notifications it sees only the one that it is in (RFC 7950 6.4.1). The tree must be final.
 */
export function dataChildrenOf(parent: DraftParent, origin: Draft, name?: string): Draft[] {
  if (isOperation(parent)) {
    const parameters = lineageOf(origin).find((draft) => draft.parent === parent);
    return parameters ? dataChildrenOf(parameters, origin, name) : [];
  }
  const own = (name === undefined ? parent.children : parent.childrenNamed(name)).filter(
    (child) => !isChoiceOrCase(child) && (!isMessage(child) || lineageOf(origin).includes(child)),
  );
  return [...own, ...choicesOf(parent).flatMap((choice) => dataChildrenOf(choice, origin, name))];
}

function choicesOf(parent: DraftParent): readonly Draft[] {
  const choices = CHOICES.get(parent) ?? parent.children.filter(isChoiceOrCase);
  CHOICES.set(parent, choices);
  return choices;
}
