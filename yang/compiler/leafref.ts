// The `path` of a leafref (RFC 7950 9.9.2).
import { quote } from '../syntax/problems.js';
import type { Statement } from '../syntax/statement.js';
import type { Step, XPathNode } from '../xpath/ast.js';
import type { Context } from './context.js';
import { dataChildrenOf, dataParentOf } from './data-view.js';
import {
  Draft,
  type DraftParent,
  type DraftRoot,
  isTyped,
  keyNamesOf,
  whereUsed,
} from './draft.js';
import { type DeadEnd, reportDeadEnd } from './node-id.js';
import { type LinkedModule, unitOf } from './units.js';

interface LeafrefPath {
  /** How many `..` it starts with. An absolute path has none. */
  readonly ups: number;
  readonly steps: readonly LeafrefStep[];
}

interface LeafrefStep {
  readonly module?: string;
  readonly name: string;
  readonly predicates: readonly { readonly key: LeafrefStep; readonly value: LeafrefPath }[];
}

export interface LeafrefTarget {
  readonly target: Draft;
  /** The module of the names without a prefix. */
  readonly defaultModule: LinkedModule;
}

/** Undefined if it is not in the subset of XPath that `path-arg` allows, which is reported. */
export function parseLeafrefPath(statement: Statement, context: Context): LeafrefPath | undefined {
  const ast = context.expressions.parse(statement);
  if (!ast) return undefined;
  const path =
    ast.kind === 'path' && typeof ast.start === 'string' && pathOf(ast.steps, ast.start === 'root');
  if (path) return path;
  const forms = '"/a/b" or "../a/b", with predicates only of the form [key = current()/../c]';
  context.problems
    .bearable('reference')
    .add(statement, `Invalid leafref path ${quote(statement.argument)}: expected ${forms}.`);
  return undefined;
}

export function modulesNamedIn({ steps }: LeafrefPath): string[] {
  return steps.flatMap(({ module, predicates }) => [
    ...(module === undefined ? [] : [module]),
    ...predicates.flatMap(({ value }) => modulesNamedIn(value)),
  ]);
}

function pathOf(steps: readonly Step[], absolute: boolean): LeafrefPath | undefined {
  const ups = steps.findIndex(
    ({ axis, test, predicates }) =>
      axis !== 'parent' || test.kind !== 'node' || predicates.length > 0,
  );
  if (absolute ? ups !== 0 : ups < 1) return undefined;
  const downs = steps.slice(ups).map(stepOf);
  return downs.every((step) => step !== undefined) ? { ups, steps: downs } : undefined;
}

function stepOf({ axis, test, predicates: expressions }: Step): LeafrefStep | undefined {
  if (axis !== 'child' || test.kind !== 'name' || test.name === undefined) return undefined;
  const predicates = expressions.map(predicateOf);
  if (!predicates.every((predicate) => predicate !== undefined)) return undefined;
  return { module: test.module, name: test.name, predicates };
}

function predicateOf(node: XPathNode): LeafrefStep['predicates'][number] | undefined {
  if (node.kind !== 'comparison' || node.operator !== '=') return undefined;
  const { left, right } = node;
  if (left.kind !== 'path' || left.start !== 'context' || right.kind !== 'path') return undefined;
  const { start } = right;
  if (typeof start === 'string' || start.kind !== 'call' || start.name !== 'current')
    return undefined;
  const [key, ...more] = left.steps.map(stepOf);
  const value = pathOf(right.steps, false);
  if (!key || more.length > 0 || !value) return undefined;
  return [key, ...value.steps].some((step) => step.predicates.length > 0)
    ? undefined
    : { key, value };
}

/** The leaf or leaf-list that the path leads to from `origin`. A fault is reported. */
export function findLeafrefTarget(
  statement: Statement,
  origin: Draft,
  datastore: DraftRoot,
  context: Context,
): LeafrefTarget | undefined {
  const path = parseLeafrefPath(statement, context);
  if (!path) return undefined;
  const { module: written, version } = unitOf(statement);
  // RFC 6020 left open whose a bare name in a typedef is, and modules were written both ways.
  const modules = version === '1' ? [origin.module, written] : [origin.module];
  // An absolute path in a template starts in its document, or else in the datastore.
  const { root } = origin;
  const roots = new Set([root, ...(root.purpose === 'structure' ? root.children : []), datastore]);
  let fault: DeadEnd | string | undefined;
  for (const defaultModule of modules) {
    for (const start of roots) {
      const found = walk(path, { origin, root: start, defaultModule });
      if (found instanceof Draft) return { target: found, defaultModule };
      fault ??= found;
    }
  }
  const lead = `The leafref path ${quote(statement.argument)} of the ${origin.title}`;
  const note = whereUsed(statement, origin);
  const problems = context.problems.bearable('reference');
  if (typeof fault === 'string') problems.add(statement, `${lead} ${fault}.`, { note });
  else if (fault) {
    const siblings = dataChildrenOf(fault.parent, origin);
    reportDeadEnd(statement, `${lead} leads nowhere`, fault, siblings, problems, note);
  }
  return undefined;
}

interface Walk {
  readonly origin: Draft;
  readonly root: DraftParent;
  readonly defaultModule: LinkedModule;
}

/** A string completes a sentence about the path. */
function walk(path: LeafrefPath, from: Walk): Draft | DeadEnd | string {
  let at: DraftParent | undefined = path.ups === 0 ? from.root : from.origin;
  for (let up = 0; at && up < path.ups; up++) at = dataParentOf(at);
  if (!at) return 'has too many "..": it climbs above the root';
  for (const step of path.steps) {
    const child = descend(at, step, from);
    if (!(child instanceof Draft)) return child;
    const fault = faultInPredicates(child, step, from);
    if (fault) return fault;
    at = child;
  }
  const target = at as Draft;
  return isTyped(target) ? target : `leads to the ${target.title}, not to a leaf or leaf-list`;
}

function descend(parent: DraftParent, step: LeafrefStep, from: Walk): Draft | DeadEnd {
  const { name, module = from.defaultModule.name } = step;
  const namesakes = dataChildrenOf(parent, from.origin, name).filter(
    (child) => child.module.name === module,
  );
  return (
    namesakes.find((child) => child.isPresent) ??
    namesakes[0] ?? { parent, step: { name, module: { name: module } } }
  );
}

function faultInPredicates(
  list: Draft,
  step: LeafrefStep,
  from: Walk,
): DeadEnd | string | undefined {
  const seen = new Set<Draft>();
  for (const predicate of step.predicates) {
    if (list.kind !== 'list') return `has a predicate on the ${list.title}, which is not a list`;
    const key = descend(list, predicate.key, from);
    if (!(key instanceof Draft)) return key;
    if (!keyNamesOf(list).includes(key.name))
      return `tests "${key.name}", which is not a key of the ${list.title}`;
    if (seen.has(key)) return `tests the key "${key.name}" twice`;
    seen.add(key);
    const value = walk(predicate.value, from);
    if (!(value instanceof Draft)) return value;
  }
  return undefined;
}
