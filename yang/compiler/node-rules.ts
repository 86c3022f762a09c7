// The rules of RFC 7950 7 that hold for a node where it ends up, after refines and deviations.
import { locate, type Problems } from '../syntax/problems.js';
import { first, splitName, type Statement } from '../syntax/statement.js';
import { amend } from './amend.js';
import type { Context } from './context.js';
import {
  configOf,
  configWithin,
  type Draft,
  type DraftParent,
  isChoiceOrCase,
  isMessage,
  lineageOf,
  mandatoryIn,
  maxElementsOf,
  minElementsOf,
  whereUsed,
} from './draft.js';
import { checkList } from './list-rules.js';

/** A node that a feature turns off is checked too: it is there for another server. */
export function checkTree(parent: DraftParent, context: Context, outer = configOf(parent)): void {
  const { problems } = context;
  if (parent.children.length > 1 || parent.children.some(isChoiceOrCase))
    checkNames(parent, problems);
  for (const draft of parent.children) {
    if (draft.absence === 'deviation') continue;
    const config = configWithin(outer, draft);
    const stated = first(draft.properties, 'config');
    if (outer === false && stated?.argument === 'true') {
      const message = `The ${draft.title} cannot be "config true" inside state data.`;
      problems.bearable('statement').add(stated, message, { note: whereUsed(stated, draft) });
    }
    checkCounts(draft, problems);
    if (draft.kind === 'list') checkList(draft, config, context);
    if (draft.kind === 'choice') checkDefaultCase(draft, problems);
    if (draft.kind === 'action' || draft.kind === 'notification') checkPlacement(draft, problems);
    if (draft.foreignAugment && config) checkAugmented(draft, problems.bearable('statement'));
    checkTree(draft, context, config);
  }
}

/** RFC 8040 8: whichever cases are chosen, the document is exactly one container. */
export function checkYangData(statement: Statement, parent: DraftParent, problems: Problems): void {
  const [only, ...others] = parent.children;
  if (only?.kind === 'choice' && others.length === 0) {
    for (const branch of only.children) checkYangData(statement, branch, problems);
  } else if ((only?.kind !== 'container' || others.length > 0) && !parent.incomplete) {
    const place = parent.kind === 'root' ? statement : parent.statement;
    problems.add(
      place,
      `The yang-data "${statement.argument}" must result in exactly one container.`,
    );
  }
}

export function defaultCaseOf(choice: Draft): Draft | undefined {
  const reference = choice.property('default');
  if (reference === undefined) return undefined;
  const cases = choice.childrenNamed(splitName(reference).name);
  return cases.find(({ module }) => module === choice.module) ?? cases[0];
}

/** RFC 7950 6.2.1: the nodes in a choice share their names with the choice's siblings. */
function checkNames(parent: DraftParent, problems: Problems): void {
  if (parent.kind === 'case') return;
  const seen = new Map<string, Draft>();
  const claim = (draft: Draft) => {
    const key = `${draft.module.name}:${draft.name}`;
    const other = seen.get(key);
    if (!other) seen.set(key, draft);
    else if (other.statement === draft.statement) {
      const where =
        parent.kind === 'root'
          ? 'at the top level'
          : `in the ${parent.title} at ${locate(parent.statement)}`;
      problems.add(
        draft.statement,
        `The ${draft.title} is defined twice ${where}: its grouping is used twice.`,
      );
    } else {
      const holder = `the ${other.statement.keyword} at ${locate(other.statement)}`;
      const note = whereUsed(draft.statement, draft);
      problems.add(draft.statement, `The name "${draft.name}" is already that of ${holder}.`, {
        note,
      });
    }
  };
  const visit = (drafts: readonly Draft[]) => {
    for (const draft of drafts) {
      if (draft.absence === 'deviation') continue;
      if (draft.kind !== 'case') claim(draft);
      if (isChoiceOrCase(draft)) visit(draft.children);
    }
  };
  if (parent.kind === 'choice') parent.children.forEach(claim);
  else visit(parent.children);
}

function checkCounts(draft: Draft, problems: Problems): void {
  const drop = (statement: Statement | undefined, fault: string) => {
    problems.bearable('statement').add(statement, `The ${draft.title} ${fault}.`);
    if (problems.isLenient) amend(draft, ({ keyword }) => keyword === statement?.keyword, []);
  };
  const preset = first(draft.properties, 'default');
  if (preset && draft.property('mandatory') === 'true') {
    drop(preset, 'is mandatory, so it cannot have a default');
  }
  const min = minElementsOf(draft);
  if (min === 0) return;
  if (preset) drop(preset, `has min-elements ${min}, so it cannot have a default`);
  const max = maxElementsOf(draft);
  if (min > max) {
    const fault = `has min-elements ${min}, more than its max-elements ${max}`;
    drop(first(draft.properties, 'min-elements'), fault);
  }
}

/** RFC 7950 7.9.3. */
function checkDefaultCase(choice: Draft, problems: Problems): void {
  const statement = first(choice.properties, 'default');
  if (!statement) return;
  const name = statement.argument;
  const branch = defaultCaseOf(choice);
  if (!branch) {
    const cases = choice.children.map((child) => child.name);
    problems.addUnknown(
      statement,
      `The ${choice.title} has no case "${name}" to be its default.`,
      name,
      cases,
    );
  }
  for (const mandatory of branch?.children.flatMap((child) => mandatoryIn(child) ?? []) ?? []) {
    const message = `The ${mandatory.title} is mandatory, so it cannot be in the default case "${name}".`;
    problems.add(mandatory.statement, message);
  }
}

/** RFC 7950 7.15, 7.16. */
function checkPlacement(draft: Draft, problems: Problems): void {
  const { parent } = draft;
  const refuse = (where: string) => {
    const note = whereUsed(draft.statement, draft);
    problems.add(draft.statement, `The ${draft.title} cannot be ${where}.`, { note });
  };
  const ancestors = lineageOf(parent);
  const message = ancestors.find(isMessage);
  const keyless = ancestors.find(
    (each) => each.kind === 'list' && each.property('key') === undefined,
  );
  if (message) refuse(`inside the ${message.title}`);
  else if (keyless) refuse(`inside the ${keyless.title}, which has no key`);
  else if (isChoiceOrCase(parent)) refuse('directly in a choice or a case');
  else if (parent.kind === 'root' && draft.kind === 'action')
    refuse('at the top level: use an rpc');
}

/** RFC 7950 7.17: an augment must not make the other module's valid configuration invalid. */
function checkAugmented(draft: Draft, problems: Problems): void {
  const mandatory = draft.whens.length === 0 ? mandatoryIn(draft) : undefined;
  if (!mandatory || !configOf(mandatory)) return;
  const message = `This augment adds the mandatory ${mandatory.title} to another module, so it needs a "when".`;
  problems.add(draft.foreignAugment, message);
}
