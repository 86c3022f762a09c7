// Schema node identifiers (RFC 7950 6.5).
import { type Place, type Problems, quote } from '../syntax/problems.js';
import { splitName, type Statement } from '../syntax/statement.js';
import { Draft, type DraftParent, isChoiceOrCase } from './draft.js';
import { type LinkedModule, moduleOfPrefix, unitOf } from './units.js';

export interface NodeName {
  readonly module: LinkedModule;
  readonly name: string;
}

export interface NodeId {
  readonly statement: Statement;
  readonly text: string;
  readonly steps: readonly NodeName[];
}

/** Where a path breaks off. */
export interface DeadEnd {
  readonly parent: DraftParent;
  readonly step: { readonly module: { readonly name: string }; readonly name: string };
}

/**
 * In a grouping, a name without a prefix, or with the file's own, is in `localModule`, which uses
 * the grouping. Undefined if a prefix is unknown, which has been reported.
 */
export function parseNodeId(
  statement: Statement,
  problems: Problems,
  localModule = unitOf(statement).module,
  text = statement.argument,
): NodeId | undefined {
  const written = unitOf(statement).module;
  const steps: NodeName[] = [];
  for (const part of text.trim().replace(/^\//, '').split('/')) {
    const { prefix, name } = splitName(part.trim());
    const module = moduleOfPrefix(statement, prefix, problems);
    if (!module) return undefined;
    steps.push({ module: module === written ? localModule : module, name });
  }
  return { statement, text, steps };
}

/** `among` limits the first step to some of the children of `start`. */
export function follow(
  start: DraftParent,
  { steps }: NodeId,
  among?: ReadonlySet<Draft>,
): Draft | DeadEnd {
  let parent = start;
  for (const step of steps) {
    const child = parent
      .childrenNamed(step.name)
      .find(
        (child) =>
          child.module.name === step.module.name &&
          (parent !== start || (among?.has(child) ?? true)),
      );
    if (!child) return { parent, step };
    parent = child;
  }
  return parent as Draft;
}

/** As `follow`, but a dead end is reported. */
export function findTarget(
  start: DraftParent,
  id: NodeId,
  problems: Problems,
  among?: ReadonlySet<Draft>,
): Draft | undefined {
  const found = follow(start, id, among);
  if (found instanceof Draft) return found;
  const { parent, step } = found;
  const choice = parent.children.find(
    (child) => isChoiceOrCase(child) && child.childrenNamed(step.name).length > 0,
  );
  const hint = choice ? ` It is inside the ${choice.title}, which the path must name too.` : '';
  const lead = `The ${id.statement.keyword} target ${quote(id.text)} does not exist`;
  reportDeadEnd(id.statement, lead, found, choice ? [] : parent.children, problems, hint);
  return undefined;
}

/** Completes `lead` with the step that failed and the one of `siblings` that was probably meant. */
export function reportDeadEnd(
  place: Place | undefined,
  lead: string,
  { parent, step }: DeadEnd,
  siblings: readonly Draft[],
  problems: Problems,
  note?: string,
): void {
  // A module without a name is one whose import failed.
  if (parent.incomplete || step.module.name === '') return;
  const namesake = siblings.find(
    ({ name, module }) => name === step.name && module.name !== step.module.name,
  );
  const owner = parent.kind === 'root' ? `the module "${step.module.name}"` : `the ${parent.title}`;
  const message = `${lead}: ${owner} has no node "${step.name}"`;
  if (namesake) {
    const where = parent.kind === 'root' ? '' : ` of the module "${step.module.name}"`;
    const advice = `There is one of "${namesake.module.name}": use that module's prefix.`;
    problems.add(place, `${message}${where}. ${advice}`, { note });
  } else {
    const names = siblings.map(({ name }) => name);
    problems.addUnknown(place, `${message}.`, step.name, names, note);
  }
}
