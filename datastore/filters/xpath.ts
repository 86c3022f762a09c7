// RFC 6241 8.9.
import { YangError } from '../../yang/error.js';
import type { BranchSchema, DataSchema, Expression, Schema } from '../../yang/schema/schema.js';
import { analyse, type Analysis } from '../../yang/xpath/analyse.js';
import type { PathNode, XPathNode } from '../../yang/xpath/ast.js';
import { holds } from '../../yang/xpath/compile.js';
import type { Cursor } from '../../yang/xpath/cursor.js';
import { expressionOf, selectNodes } from '../../yang/xpath/evaluate.js';
import { typeOf } from '../../yang/xpath/syntax-facts.js';
import { allChildrenOf, type Filter, type FilterPlan, type Selector } from './filter.js';
import { isCompilable, PathCompiler, withoutParentSteps } from './xpath-selectors.js';
import { operandsOfAll, withInheritedModules } from './xpath-syntax.js';
import { BYTES_PER_PARSED_CHARACTER } from '../../yang/codec/costs.js';
import { Planning } from './planning.js';

const BYTES_PER_SELECTOR = 300;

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
  let bytesOfPlan = 0;
  return {
    get bytes() {
      return text.length * BYTES_PER_PARSED_CHARACTER + bytesOfPlan;
    },
    planFor(root) {
      const planning = new Planning(root, text);
      const plan = planFor(root, expression, schema, planning);
      return { ...plan, bytes: (bytesOfPlan = planning.selectors * BYTES_PER_SELECTOR) };
    },
    predicateFor: () => (event) => holds(expression, event, event.root),
  };
}

const isLocationPath = (node: XPathNode): node is PathNode =>
  node.kind === 'path' && typeof node.start === 'string';

function planFor(
  root: BranchSchema,
  expression: Expression,
  schema: Schema,
  planning: Planning,
): FilterPlan {
  const { ast, text } = expression;
  if (typeOf(ast) !== 'nodes') {
    const message = `The XPath filter "${text}" gives a ${typeOf(ast)}, not a node-set.`;
    throw new YangError({ tag: 'invalid-value', layer: 'protocol', message });
  }
  const compiler = new PathCompiler(expression, schema, planning);
  const operands = operandsOfAll('union', ast);
  const paths = operands.every(isLocationPath)
    ? operands.map(({ steps }) => withoutParentSteps(steps))
    : undefined;

  // In a predicate, current() must be the root, and only the plain evaluation has it so.
  if (!paths?.every(isCompilable) || /\bcurrent\s*\(/.test(text)) {
    return {
      demand: demandOf(root, analyse(expression, root, planning.spend)),
      isLocal: false,
      selectors: (tree) => selectorsFor(root, selectNodes(expression, tree)),
    };
  }
  const selectors = paths.flatMap((steps) => compiler.below(root, steps));
  const { isLocal } = compiler;
  const demand = isLocal ? selectors : demandOf(root, analyse(expression, root, planning.spend));
  return { demand, isLocal, selectors: () => selectors };
}

export function demandOf(parent: BranchSchema, analysis: Analysis): Selector[] {
  if (analysis.selects.has(parent)) return allChildrenOf(parent);
  return parent.dataChildren.flatMap((node) => {
    if (analysis.selects.has(node)) return [{ node }];
    const children = 'dataChildren' in node ? demandOf(node, analysis) : [];
    return children.length > 0 || analysis.reads.has(node) ? [{ node, children }] : [];
  });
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
