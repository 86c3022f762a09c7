// RFC 6241 8.9.
import { YangError } from '../../yang/error.js';
import type { Expression } from '../../yang/schema/constraints.js';
import type { BranchSchema, DataSchema } from '../../yang/schema/nodes.js';
import type { Schema } from '../../yang/schema/schema.js';
import type { PathNode, Step, XPathNode } from '../../yang/xpath/ast.js';
import { holds } from '../../yang/xpath/compile.js';
import type { Cursor } from '../../yang/xpath/cursor.js';
import { expressionOf, selectNodes } from '../../yang/xpath/evaluate.js';
import { typeOf } from '../../yang/xpath/syntax-facts.js';
import { allChildrenOf, type Filter, type FilterPlan, type Selector } from './filter.js';
import { isChildStep, isCompilable, PathCompiler } from './xpath-selectors.js';
import { operandsOfAll, reachOf, withInheritedModules } from './xpath-syntax.js';

/** A prefix that `namespaceOf` does not know is the name of a module. Throws a YangError. */
export function xpathFilter(
  text: string,
  schema: Schema,
  namespaceOf?: (prefix: string) => string | undefined,
): Filter {
  const written = expressionOf(text, (prefix) => {
    const namespace = namespaceOf?.(prefix);
    return namespace ? schema.moduleWithNamespace(namespace) : schema.moduleNamed(prefix);
  });
  const expression = { ...written, ast: withInheritedModules(written.ast) };
  return {
    planFor: (root) => planFor(root, expression, schema),
    holdsFor: (event) => holds(expression, event, event.root),
  };
}

const isLocationPath = (node: XPathNode): node is PathNode =>
  node.kind === 'path' && typeof node.start === 'string';

const staysBelow = ({ axis, predicates }: Step) =>
  ['child', 'self', 'descendant', 'descendant-or-self'].includes(axis) &&
  predicates.every((predicate) => reachOf(predicate) === 0);

function planFor(root: BranchSchema, expression: Expression, schema: Schema): FilterPlan {
  const { ast, text } = expression;
  if (typeOf(ast) !== 'nodes') {
    const message = `The XPath filter "${text}" gives a ${typeOf(ast)}, not a node-set.`;
    throw new YangError({ tag: 'invalid-value', layer: 'protocol', message });
  }
  const compiler = new PathCompiler(expression, schema);
  const operands = operandsOfAll('union', ast);
  const paths = operands.every(isLocationPath) ? operands.map(({ steps }) => steps) : undefined;
  const goesDown = paths?.every((steps) => steps.every(staysBelow)) ?? false;

  // In a predicate, current() must be the root, and only the plain evaluation has it so.
  if (paths?.every(isCompilable) && !/\bcurrent\s*\(/.test(text)) {
    const selectors = paths.flatMap((steps) => compiler.below(root, steps));
    const demand = goesDown ? selectors : allChildrenOf(root);
    return { demand, isLocal: goesDown, selectors: () => selectors };
  }
  const starts = goesDown
    ? paths?.flatMap((steps) => compiler.below(root, lead(steps)))
    : undefined;
  return {
    demand: starts ?? allChildrenOf(root),
    isLocal: false,
    selectors: (tree) => selectorsFor(root, selectNodes(expression, tree)),
  };
}

/** The first steps of a path that goes down: all that it touches is in what they select. */
function lead(steps: readonly Step[]): Step[] {
  const end = steps.findIndex((step) => !isChildStep(step));
  if (end < 0) return [...steps];
  const loosened = { ...(steps[end] as Step), predicates: [] };
  return [...steps.slice(0, end), ...(isChildStep(loosened) ? [loosened] : [])];
}

function selectorsFor(root: BranchSchema, nodes: readonly Cursor[]): Selector[] {
  const top: Selector[] = [];
  const below = new Map<Cursor, Selector[]>();
  const add = ({ schema, key, parent }: Cursor, children?: Selector[]) => {
    const entry = key === undefined ? undefined : { key };
    if (parent) siblingsUnder(parent).push({ node: schema as DataSchema, entry, children });
  };
  const siblingsUnder = (parent: Cursor): Selector[] => {
    let siblings = parent.parent ? below.get(parent) : top;
    if (!siblings) {
      below.set(parent, (siblings = []));
      add(parent, siblings);
    }
    return siblings;
  };
  for (const node of nodes) {
    if (!node.parent) top.push(...allChildrenOf(root));
    else add(node.isText ? node.parent : node);
  }
  return top;
}
