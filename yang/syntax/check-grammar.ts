import { IDENTIFIER } from './arguments.js';
import { NODE_KEYWORDS, type Rule, ruleFor, sectionOf } from './grammar.js';
import { type Problems, quote } from './problems.js';
import { isExtension, type Statement, type YangVersion } from './statement.js';

/** The grammar wants a node in these, but published modules leave them empty. */
const NEEDS_NODES = new Set(['list', 'input', 'output', 'augment']);

const definesNodes = (keyword: string) => keyword === 'uses' || NODE_KEYWORDS.has(keyword);

/**
 * Checks a statement and all below it, apart from extensions. It drops the substatements that are
 * wrong, so later passes can trust what they find, though a required one may be missing.
 * Returns false if the statement itself is unusable.
 */
export function checkGrammar(
  statement: Statement,
  version: YangVersion,
  problems: Problems,
  rule = ruleFor(statement),
): boolean {
  if (!rule || !checkArgument(statement, rule, problems)) return false;
  const allowed = rule.substatements[version];
  if (allowed.size === 0 && statement.children.length === 0) return true;
  const seen = new Map<string, Statement>();
  statement.children = statement.children.filter((child) => {
    if (isExtension(child)) return true;
    const cardinality = allowed.get(child.keyword);
    const earlier = seen.get(child.keyword);
    if (!cardinality || (earlier && !cardinality.repeatable)) {
      reportMisplaced(child, earlier, rule, problems);
      return false;
    }
    seen.set(child.keyword, child);
    return checkGrammar(child, version, problems);
  });
  for (const keyword of rule.required) {
    if (!seen.has(keyword)) {
      problems.add(statement, `The ${title(statement)} needs a "${keyword}" statement.`);
    }
  }
  if (statement.keyword === 'deviation' && !seen.has('deviate')) {
    problems.add(statement, 'A deviation needs a "deviate" statement.');
  }
  if (NEEDS_NODES.has(statement.keyword) && ![...seen.keys()].some(definesNodes)) {
    problems.warnings.add(statement, `The ${title(statement)} must define at least one node.`);
  }
  if (version === '1' && rule.argument === IDENTIFIER && /^xml/i.test(statement.argument)) {
    problems.warnings.add(statement, 'In YANG 1 a name must not start with "xml".');
  }
  if (!statement.parent) checkSections(statement, problems);
  return true;
}

/** RFC 7950 14: the parts of a module come in a fixed order, though within each any order will do. */
function checkSections(root: Statement, problems: Problems): void {
  let latest: Statement | undefined;
  for (const statement of root.children.filter((child) => !isExtension(child))) {
    if (!latest || sectionOf(statement) > sectionOf(latest)) latest = statement;
    else if (sectionOf(statement) < sectionOf(latest)) {
      const other = `the "${latest.keyword}" on line ${latest.position.line}`;
      problems.add(statement.position, `"${statement.keyword}" must come before ${other}.`);
    }
  }
}

function checkArgument(statement: Statement, { argument: form }: Rule, problems: Problems) {
  const { keyword, argument, argumentPosition } = statement;
  if (!form) {
    if (argumentPosition) problems.add(statement, `"${keyword}" takes no argument.`);
    return true;
  }
  const { expected } = form;
  if (!argumentPosition) {
    problems.add(statement, `"${keyword}" needs an argument: ${expected}.`, { expected });
    return false;
  }
  if (form.accepts(argument)) return true;
  const message = `${quote(argument)} is not a valid argument of "${keyword}": expected ${expected}.`;
  if (form.words) problems.addUnknown(statement, message, argument, form.words);
  else problems.add(statement, message, { value: argument, expected });
  return false;
}

function reportMisplaced(
  statement: Statement,
  earlier: Statement | undefined,
  parentRule: Rule,
  problems: Problems,
): void {
  const { keyword, position, parent } = statement;
  const newest = parentRule.substatements['1.1'];
  const cardinality = newest.get(keyword);
  const remedy = cardinality && (!earlier || cardinality.repeatable) ? ' in YANG 1' : '';
  const advice = remedy && ' Add "yang-version 1.1;" to allow it.';
  const owner = parent ? title(parent) : 'file';
  if (earlier) {
    const limit = `The ${owner} may have only one "${keyword}"${remedy}`;
    problems.add(position, `${limit}; there is one on line ${earlier.position.line}.${advice}`);
  } else if (ruleFor(statement)) {
    problems.add(position, `"${keyword}" is not allowed in the ${owner}${remedy}.${advice}`);
  } else {
    problems.addUnknown(
      position,
      `${quote(keyword)} is not a YANG keyword.`,
      keyword,
      newest.keys(),
    );
  }
}

function title({ keyword, argument, argumentPosition }: Statement): string {
  return argumentPosition ? `${keyword} ${quote(argument)}` : keyword;
}
