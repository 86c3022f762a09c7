// Location paths (XPath 1.0 section 2).
import type { RepeatedSchema } from '../data/entries.js';
import type { DataSchema } from '../schema/nodes.js';
import type { PathNode, Step, XPathNode } from './ast.js';
import { isReverse, matches, matchesName, moduleOfBareNames, WALKS } from './axes.js';
import type { Cursor, CursorSchema } from './cursor.js';
import { inDocumentOrder } from './document-order.js';
import { planLookup, type Term, termsOf } from './lookup.js';
import type { Compiler, Evaluator, Scope } from './scope.js';
import { isPositional, typeOf } from './syntax-facts.js';

/** Appends what one step selects from one node. With `anyOne`, it may stop at the first. */
type Mover = (from: Cursor, scope: Scope, into: Cursor[], anyOne: boolean) => void;

/** The children of one schema node that a child step names. */
interface ChildPlan {
  readonly node: DataSchema;
  readonly lookup: ReturnType<typeof planLookup>;
}

export interface PathOptions {
  /** The caller asks only whether the result is empty. */
  readonly anyOne?: boolean;
  /** What the caller knows beyond the predicates about the entries that it wants. */
  readonly hint?: (list: RepeatedSchema, step: Step) => Term[];
}

export function compilePath(
  { start, steps }: PathNode,
  compiler: Compiler,
  { anyOne = false, hint }: PathOptions = {},
): Evaluator<Cursor[]> {
  const origin = typeof start === 'object' ? compiler.nodes(start) : undefined;
  const stages = steps.map((step, index) => ({
    move: compileStep(step, compiler, hint),
    keepsOrder: step.axis === 'child' || step.axis === 'self',
    mayStop: anyOne && index === steps.length - 1,
  }));
  return (at, scope) => {
    let nodes = origin ? origin(at, scope) : [start === 'root' ? scope.tree.root : at];
    for (const { move, keepsOrder, mayStop } of stages) {
      const selected: Cursor[] = [];
      for (const node of nodes) {
        move(node, scope, selected, mayStop);
        if (mayStop && selected.length > 0) return selected;
      }
      const isOrdered = nodes.length < 2 || (keepsOrder && areOfOneSchema(nodes));
      nodes = isOrdered ? selected : inDocumentOrder(selected, scope.tree);
    }
    return nodes;
  };
}

/** Then none contains another, so their children follow in the same order. */
function areOfOneSchema(nodes: Cursor[]): boolean {
  return nodes.every((node) => node.schema === nodes[0]?.schema && !node.isText);
}

/** `count(path)`, without visiting the entries of a list that ends the path. */
export function compileCount(path: XPathNode, compiler: Compiler): Evaluator<number> {
  const last = path.kind === 'path' ? path.steps.at(-1) : undefined;
  if (path.kind !== 'path' || !last || !namesChildren(last) || last.predicates.length > 0) {
    const nodes = compiler.nodes(path);
    return (at, scope) => nodes(at, scope).length;
  }
  const parents = compilePath({ ...path, steps: path.steps.slice(0, -1) }, compiler);
  const plansFor = childPlans(last, compiler);
  return (at, scope) => {
    let count = 0;
    for (const parent of parents(at, scope)) {
      for (const { node } of plansFor(parent.schema)) count += scope.tree.count(parent, node);
      if (graftedChild(parent, last, scope, compiler)) count++;
    }
    return count;
  };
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

const namesChildren = ({ axis, test }: Step) => axis === 'child' && test.kind === 'name';

function compileStep(step: Step, compiler: Compiler, hint: PathOptions['hint']): Mover {
  const { axis, test, predicates } = step;
  if (axis === 'parent' && test.kind === 'node' && predicates.length === 0) {
    return ({ parent }, _, into) => parent && into.push(parent);
  }
  const candidates = namesChildren(step)
    ? compileChildren(step, compiler, hint)
    : compileWalk(step, compiler);
  if (predicates.some(isPositional) || isReverse(axis)) {
    const filter = compilePredicates(predicates, compiler);
    return (from, scope, into) => {
      const all: Cursor[] = [];
      candidates(from, scope, all, false, undefined);
      const kept = filter(all, scope);
      for (const node of isReverse(axis) ? kept.reverse() : kept) into.push(node);
    };
  }
  const accepts =
    predicates.length > 0 ? compiler.boolean({ kind: 'and', operands: predicates }) : undefined;
  return (from, scope, into, anyOne) => candidates(from, scope, into, anyOne, accepts);
}

type Candidates = (
  from: Cursor,
  scope: Scope,
  into: Cursor[],
  anyOne: boolean,
  accepts: Evaluator<boolean> | undefined,
) => void;

function compileWalk({ axis, test }: Step, { expression }: Compiler): Candidates {
  const walk = WALKS[axis];
  const module = moduleOfBareNames(expression);
  return (from, scope, into, anyOne, accepts) => {
    for (const node of walk(from, scope.tree)) {
      scope.tree.spend(1);
      if (!matches(test, node, module) || accepts?.(node, scope) === false) continue;
      into.push(node);
      if (anyOne) return;
    }
  };
}

function compileChildren(step: Step, compiler: Compiler, hint: PathOptions['hint']): Candidates {
  const plansFor = childPlans(step, compiler, hint);
  return (from, scope, into, anyOne, accepts) => {
    const { tree } = scope;
    for (const { node, lookup } of plansFor(from.schema)) {
      if (node.kind !== 'list' && node.kind !== 'leaf-list') {
        const child = tree.child(from, node);
        if (child && accepts?.(child, scope) !== false) into.push(child);
        continue;
      }
      const canLookUp = lookup && (tree.indexed || !lookup.needsIndex);
      const entries = canLookUp ? lookup.lookUp(from, scope, !anyOne) : tree.instances(from, node);
      for (const entry of entries) {
        if (accepts?.(entry, scope) === false) continue;
        into.push(entry);
        if (anyOne) return;
      }
    }
    const grafted = graftedChild(from, step, scope, compiler);
    if (grafted && accepts?.(grafted, scope) !== false) into.push(grafted);
  };
}

function graftedChild(parent: Cursor, { test }: Step, { tree }: Scope, { expression }: Compiler) {
  const { grafted } = tree;
  if (!grafted || !parent.isSame(grafted.parent)) return undefined;
  return matches(test, grafted, moduleOfBareNames(expression)) ? grafted : undefined;
}

/** Resolves the step's name once for each schema node that it is applied to. */
function childPlans(step: Step, compiler: Compiler, hint?: PathOptions['hint']) {
  const plansBySchema = new Map<CursorSchema, ChildPlan[]>();
  const planFor = (node: DataSchema): ChildPlan => {
    if (node.kind !== 'list' && node.kind !== 'leaf-list') return { node, lookup: undefined };
    const terms = [...termsOf(node, step, compiler), ...(hint?.(node, step) ?? [])];
    return { node, lookup: planLookup(node, terms) };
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
