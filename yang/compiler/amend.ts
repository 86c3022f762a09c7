// `refine` (RFC 7950 7.13.2) and `deviate` (7.20.3.2) change a node by changing its statements.
import { cardinalityIn } from '../syntax/grammar.js';
import { locate, type Problems, quote } from '../syntax/problems.js';
import { all, first, isExtension, type Statement, wordsOf } from '../syntax/statement.js';
import type { Context } from './context.js';
import type { Draft } from './draft.js';
import { unitOf } from './units.js';

/** A node has these even where no statement says so. */
const ALWAYS_PRESENT = new Set(['config', 'mandatory', 'min-elements', 'max-elements']);

export function refine(target: Draft, refinement: Statement, problems: Problems): void {
  const changes = refinement.children.filter(
    (change) => change.keyword !== 'if-feature' && isApplicable(change, target, problems),
  );
  const replacements = changes.filter(
    (change) => change.keyword !== 'must' && !isExtension(change),
  );
  const replaced = new Set(replacements.map(({ keyword }) => keyword));
  amend(target, ({ keyword }) => replaced.has(keyword), changes);
}

export function deviate(target: Draft, deviation: Statement, context: Context): void {
  const problems = context.problems.bearable('statement');
  const deviates = all(deviation, 'deviate');
  for (const statement of deviates) {
    const operation = statement.argument;
    if (operation === 'not-supported') {
      if (deviates.length > 1) {
        problems.add(
          statement,
          '"deviate not-supported" must be the only deviate of its deviation.',
        );
      }
      target.absence = 'deviation';
      target.removedBy = unitOf(deviation).module;
    }
    for (const change of statement.children) {
      if (isExtension(change)) {
        const isSame = (old: Statement) =>
          old.keyword === change.keyword &&
          (operation === 'replace' || old.argument === change.argument);
        amend(target, isSame, operation === 'delete' ? [] : [change]);
      } else if (isApplicable(change, target, problems)) {
        if (operation === 'add') add(target, change, context);
        else if (operation === 'replace') replace(target, change, context);
        else remove(target, change, problems);
      }
    }
  }
}

function add(target: Draft, change: Statement, { problems }: Context): void {
  const { keyword } = change;
  const existing = first(target.properties, keyword);
  if (existing && !cardinalityIn(target.kind, keyword)?.repeatable) {
    const clash = `The ${target.title} already has a "${keyword}", at ${locate(existing)}`;
    problems.bearable('statement').add(change.position, `${clash}. Use "deviate replace".`);
    if (problems.isLenient) amend(target, (old) => old === existing, [change]);
  } else amend(target, () => false, [change]);
}

function replace(target: Draft, change: Statement, { problems, specs }: Context): void {
  const { keyword } = change;
  const inherited =
    (keyword === 'default' || keyword === 'units') && specs.in(target.properties)?.[keyword];
  if (first(target.properties, keyword) || inherited || ALWAYS_PRESENT.has(keyword)) {
    amend(target, (old) => old.keyword === keyword, [change]);
  } else {
    const message = `The ${target.title} has no "${keyword}" to replace. Use "deviate add".`;
    problems.bearable('statement').add(change.position, message);
    if (problems.isLenient) amend(target, () => false, [change]);
  }
}

function remove(target: Draft, change: Statement, problems: Problems): void {
  const { keyword, argument } = change;
  const present = all(target.properties, keyword);
  const spelling = (statement: Statement) => wordsOf(statement.argument).join(' ');
  const match = present.find((old) => spelling(old) === spelling(change));
  if (match) amend(target, (old) => old === match, []);
  else {
    const message = `The ${target.title} has no ${keyword} ${quote(argument)} to delete.`;
    problems.addUnknown(
      change,
      message,
      argument,
      present.map((old) => old.argument),
    );
  }
}

function isApplicable(change: Statement, target: Draft, problems: Problems): boolean {
  const { keyword, position, parent } = change;
  if (isExtension(change) || keyword === 'description' || keyword === 'reference') return true;
  const cardinality = cardinalityIn(target.kind, keyword);
  if (!cardinality) problems.add(position, `The ${target.title} cannot have a "${keyword}".`);
  else if (isInYang1(change, target) && !cardinalityIn(target.kind, keyword, '1')) {
    const fault = `The ${target.title} can have a "${keyword}" only in YANG 1.1.`;
    problems.add(position, `${fault} Add "yang-version 1.1;" to the module.`);
  } else if (!cardinality.repeatable && parent && first(parent, keyword) !== change) {
    problems.add(position, `The ${target.title} may have only one "${keyword}".`);
  } else return true;
  return false;
}

/** A refine makes a node of its own module. A deviation changes another's, which may be newer. */
function isInYang1(change: Statement, target: Draft): boolean {
  if (unitOf(change).version !== '1') return false;
  const isDeviation = change.parent?.keyword === 'deviate';
  return (
    !isDeviation ||
    [target.module.yangVersion, unitOf(target.statement).version].every(
      (version) => version === '1',
    )
  );
}

export function amend(
  target: Draft,
  isDropped: (old: Statement) => boolean,
  added: readonly Statement[],
) {
  const kept = target.properties.children.filter((old) => !isDropped(old));
  target.properties = { children: [...kept, ...added] };
}
