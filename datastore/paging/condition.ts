// The `where` parameter, bound to its list.
import type { RepeatedSchema } from '../../yang/data/tree.js';
import { memberName } from '../../yang/json/objects.js';
import type { DataSchema, Expression, Schema } from '../../yang/schema/schema.js';
import { closestName, didYouMean } from '../../yang/suggest.js';
import type { Value } from '../../yang/types/value.js';
import { analyse, type Analysis } from '../../yang/xpath/analyse.js';
import type { NodeTest, XPathNode } from '../../yang/xpath/ast.js';
import { matchesName } from '../../yang/xpath/axes.js';
import { holds } from '../../yang/xpath/compile.js';
import { expressionOf } from '../../yang/xpath/evaluate.js';
import { operandsOf } from '../../yang/xpath/syntax-facts.js';
import type { Selector } from '../filters/filter.js';
import { Planning } from '../filters/planning.js';
import { isKey } from '../filters/reshape.js';
import { PathCompiler } from '../filters/xpath-selectors.js';
import { operandsOfAll, withInheritedModules } from '../filters/xpath-syntax.js';
import { refusePage, withSelfSpelledOut } from './request.js';

export interface Condition extends Required<Pick<Selector, 'test'>>, Pick<Selector, 'entry'> {
  readonly analysis: Analysis;
  /** Values that every entry has which passes, for a source that can leave the others out. */
  readonly match: Readonly<Record<string, Value>>;
}

export function conditionOf(
  where: string,
  list: RepeatedSchema,
  { schema, hasState }: { readonly schema: Schema; readonly hasState: boolean },
): Condition {
  const written = expressionOf(withSelfSpelledOut(where), (name) => schema.moduleNamed(name));
  const operands = operandsOfAll('and', withInheritedModules(written.ast));
  const expression: Expression = { ...written, ast: { kind: 'and', operands } };
  const planning = new Planning(schema.root, where);
  const analysis = analyse(expression, list, planning.spend);
  checkNames(expression.ast, [...analysis.reads], list, hasState);

  const test: Condition['test'] = (entry, tree) => holds(expression, tree, entry);
  if (list.kind !== 'list' || analysis.reach !== list) return { test, analysis, match: {} };
  const compiler = new PathCompiler(expression, schema, planning);
  const match = list.dataChildren.flatMap((node) => {
    // An entry that its source leaves out may still be there, with its defaults and configuration.
    const isTold =
      node.kind === 'leaf' && node.default === undefined && (isKey(node) || !node.config);
    const value = isTold ? compiler.valueIn(operands, node) : undefined;
    return value === undefined ? [] : [[memberName(node), value] as const];
  });
  const entry = compiler.entryNamedBy(operands, list);
  return { test, analysis, entry, match: Object.fromEntries(match) };
}

function nodeTestsIn(node: XPathNode): NodeTest[] {
  const steps = node.kind === 'path' ? node.steps : [];
  const predicates = node.kind === 'filter' ? node.predicates : steps.flatMap((s) => s.predicates);
  const inner = [...operandsOf(node), ...predicates].flatMap(nodeTestsIn);
  return [...steps.map(({ test }) => test), ...inner];
}

/** A misspelt name would select nothing, or under `not()` everything, in silence. */
function checkNames(ast: XPathNode, reads: DataSchema[], list: RepeatedSchema, hasState: boolean) {
  for (const test of nodeTestsIn(ast)) {
    if (test.kind !== 'name' || test.name === undefined) continue;
    const { name } = test;
    const named = reads.filter((node) => matchesName(test, node));
    if (named.some(({ config }) => config || hasState)) continue;
    if (named.length > 0)
      refusePage(`"where" names "${name}", which is state. This read has none.`);
    const children = list.kind === 'list' ? list.dataChildren : [];
    const namesake = children.find((node) => node.name === name);
    const meant = namesake ? memberName(namesake) : closestName(name, children.map(memberName));
    refusePage(
      `"where" names "${name}", which is not there. Its paths start at an entry of "${list.name}", which is ".".${didYouMean(meant)}`,
    );
  }
}
