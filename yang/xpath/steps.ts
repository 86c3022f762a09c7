// Location steps (XPath 1.0 section 2.1).
import type { RepeatedSchema } from '../data/tree.js';
import type { DataSchema } from '../schema/schema.js';
import type { Step, XPathNode } from './ast.js';
import { isReverse, matches, matchesName, moduleOfBareNames, WALKS } from './axes.js';
import type { Cursor, CursorSchema } from './cursor.js';
import { planLookup, type Term, termsOf } from './lookup.js';
import type { Compiler, Evaluator, Scope } from './scope.js';
import { isPositional, typeOf } from './syntax-facts.js';
import { planScan, type RememberedScan } from './remembered-scan.js';

/** What one step selects from one node, in document order. */
export type Mover = Evaluator<Cursor[]>;

export interface PathOptions {
  /** The caller asks only whether the result is empty. */
  readonly anyOne?: boolean;
  /** What the caller knows beyond the predicates about the entries that it wants. */
  readonly hint?: (step: Step, list: RepeatedSchema) => Term[];
}

/** Which of a step's candidates to keep. With `anyOne`, the first will do. */
interface Selection {
  readonly accepts?: Evaluator<boolean>;
  readonly anyOne: boolean;
}

/** The children of one schema node that a child step names. */
interface ChildPlan {
  readonly node: DataSchema;
  readonly lookup?: ReturnType<typeof planLookup>;
  readonly scan?: RememberedScan;
}

/** Section 2.4. Positions count in the order of the nodes given. */
export function compilePredicates(predicates: readonly XPathNode[], compiler: Compiler) {
  const tests = predicates.map((predicate): Evaluator<boolean> => {
    if (typeOf(predicate) !== 'number') return compiler.boolean(predicate);
    const position = compiler.number(predicate);
    return (at, scope) => position(at, scope) === scope.position;
  });
  return (nodes: Cursor[], { tree, current }: Scope): Cursor[] =>
    tests.reduce((kept, test) => {
      const size = kept.length;
      return kept.filter((node, index) => test(node, { tree, current, position: index + 1, size }));
    }, nodes);
}

export const namesChildren = ({ axis, test }: Step) => axis === 'child' && test.kind === 'name';

export const isPlain = ({ test, predicates }: Step) =>
  test.kind === 'node' && predicates.length === 0;

export function compileStep(
  step: Step,
  compiler: Compiler,
  { anyOne = false, hint }: PathOptions,
): Mover {
  const { axis, predicates } = step;
  if (axis === 'parent' && isPlain(step)) return ({ parent }) => (parent ? [parent] : []);
  const select = (selection: Selection) =>
    namesChildren(step)
      ? compileChildren(step, compiler, selection, hint)
      : compileWalk(step, compiler, selection);
  if (predicates.some(isPositional) || isReverse(axis)) {
    const [all, filter] = [select({ anyOne: false }), compilePredicates(predicates, compiler)];
    if (isReverse(axis)) return (from, scope) => filter(all(from, scope), scope).reverse();
    return (from, scope) => filter(all(from, scope), scope);
  }
  if (predicates.length === 0) return select({ anyOne });
  return select({ anyOne, accepts: compiler.boolean({ kind: 'and', operands: predicates }) });
}

function keep(nodes: Iterable<Cursor>, { accepts, anyOne }: Selection, scope: Scope): Cursor[] {
  if (!accepts && Array.isArray(nodes)) return nodes as Cursor[];
  const kept: Cursor[] = [];
  for (const node of nodes) {
    if (accepts?.(node, scope) === false) continue;
    if (anyOne) return [node];
    kept.push(node);
  }
  return kept;
}

function compileWalk({ axis, test }: Step, { expression }: Compiler, selection: Selection): Mover {
  const module = moduleOfBareNames(expression);
  const accepts: Evaluator<boolean> = (node, scope) => {
    scope.tree.spend(1);
    return matches(test, node, module) && selection.accepts?.(node, scope) !== false;
  };
  const matching = { ...selection, accepts };
  return (from, scope) => keep(WALKS[axis](from, scope.tree), matching, scope);
}

function compileChildren(
  step: Step,
  compiler: Compiler,
  selection: Selection,
  hint: PathOptions['hint'],
): Mover {
  const plansFor = childPlans(step, compiler, hint, selection);
  const select = ({ node, lookup, scan }: ChildPlan, from: Cursor, scope: Scope) => {
    const remembered = scan?.(from, scope);
    if (remembered) return remembered;
    const candidates =
      lookup && (scope.tree.indexed || !lookup.needsIndex)
        ? lookup.lookUp(from, scope, !selection.anyOne)
        : scope.tree.instances(from, node);
    return keep(candidates, selection, scope);
  };
  return (from, scope) => {
    const plans = plansFor(from.schema);
    const grafted = graftedChild(from, step, scope, compiler);
    if (plans.length === 1 && !grafted) return select(plans[0] as ChildPlan, from, scope);
    const selected: Cursor[] = [];
    for (const plan of plans) for (const node of select(plan, from, scope)) selected.push(node);
    return grafted ? [...selected, ...keep([grafted], selection, scope)] : selected;
  };
}

/** How many children a step without predicates names. */
export function compileChildCount(step: Step, compiler: Compiler): Evaluator<number> {
  const plansFor = childPlans(step, compiler);
  return (parent, scope) => {
    let count = graftedChild(parent, step, scope, compiler) ? 1 : 0;
    for (const { node } of plansFor(parent.schema)) count += scope.tree.count(parent, node);
    return count;
  };
}

function graftedChild(parent: Cursor, { test }: Step, { tree }: Scope, { expression }: Compiler) {
  const { grafted } = tree;
  if (!grafted || !parent.isSame(grafted.parent)) return undefined;
  return matches(test, grafted, moduleOfBareNames(expression)) ? grafted : undefined;
}

/** Resolves the step's name once for each schema node that it is applied to. */
function childPlans(
  step: Step,
  compiler: Compiler,
  hint?: PathOptions['hint'],
  selection?: Selection,
) {
  const plansBySchema = new Map<CursorSchema, ChildPlan[]>();
  const planFor = (node: DataSchema): ChildPlan => {
    if (node.kind !== 'list' && node.kind !== 'leaf-list') return { node };
    const terms = [...termsOf(node, step, compiler), ...(hint?.(step, node) ?? [])];
    const lookup = planLookup(node, terms);
    if (lookup || !selection?.accepts) return { node, lookup };
    return {
      node,
      scan: planScan(node, step, compiler, { ...selection, accepts: selection.accepts }),
    };
  };
  return (parent: CursorSchema): ChildPlan[] => {
    let plans = plansBySchema.get(parent);
    if (plans) return plans;
    const module = moduleOfBareNames(compiler.expression, parent);
    const children = 'dataChildren' in parent ? parent.dataChildren : [];
    plans = children.filter((node) => matchesName(step.test, node, module)).map(planFor);
    plansBySchema.set(parent, plans);
    return plans;
  };
}
