// Binds the steps of an instance-identifier to the schema (RFC 7950 9.13, RFC 7951 6.11).
import type { PathPattern, PathStep } from '../data/path.js';
import type {
  BranchSchema,
  LeafListSchema,
  LeafSchema,
  Module,
  ValueContext,
} from '../schema/schema.js';
import { closestName } from '../suggest.js';
import { moduleNameContext, unknownPrefix, usesModuleNames } from './context.js';
import {
  PathProblem,
  type PredicateSyntax,
  type QualifiedName,
  type StepSyntax,
} from './path-syntax.js';
import { Rejection } from './rejection.js';
import type { Value } from './value.js';

type PathNode = PathStep['node'];

export interface Resolution {
  readonly context: ValueContext;
  /** Given for a pattern, which may also leave predicates out: the value of `$USER`. */
  readonly user?: string;
}

function branchesBelow(node: PathNode): BranchSchema[] {
  if ('input' in node) return [node.input, node.output];
  return 'dataChildren' in node ? [node] : [];
}

/** The nodes that a step after `parent` can name. */
const membersOf = (parent: PathNode | undefined, { schema }: ValueContext): PathNode[] =>
  (parent ? branchesBelow(parent) : [schema.root]).flatMap((branch) => [
    ...branch.dataChildren,
    ...branch.operations,
    ...branch.notifications,
  ]);

function moduleOf(
  { prefix, name }: QualifiedName,
  parent: PathNode | undefined,
  context: ValueContext,
): Module | PathProblem {
  if (prefix)
    return context.resolvePrefix(prefix) ?? new PathProblem(unknownPrefix(prefix, context));
  if (!usesModuleNames(context)) return new PathProblem(`"${name}" has no prefix`);
  return parent?.module ?? new PathProblem(`"${name}" lacks the name of its module`);
}

function findNode(step: StepSyntax, parent: PathNode | undefined, context: ValueContext) {
  const module = moduleOf(step, parent, context);
  if (module instanceof PathProblem) return module;
  const members = membersOf(parent, context);
  const namesakes = members.filter(({ name }) => name === step.name);
  const node = namesakes.find((member) => member.module.name === module.name);
  if (node) return node;
  const [namesake] = namesakes;
  if (namesake) return new PathProblem(`"${step.name}" is in the module ${namesake.module.name}`);
  const names = members.map(({ name }) => name);
  const clause = `${parent ? `"${parent.name}"` : module.name} has no node "${step.name}"`;
  return new PathProblem(clause, closestName(step.name, names));
}

function valueOf(
  leaf: LeafSchema | LeafListSchema,
  { literal }: PredicateSyntax,
  { context, user }: Resolution,
): Value | PathProblem {
  const keyContext: ValueContext = usesModuleNames(context)
    ? moduleNameContext('text', context.schema, leaf.module)
    : { encoding: 'xml', schema: context.schema, resolvePrefix: (p) => context.resolvePrefix(p) };
  const text = literal ?? user;
  if (text === undefined) return new PathProblem('only an access rule can use $USER');
  const value = leaf.type.parse(text, keyContext);
  if (!(value instanceof Rejection)) return value;
  // A user's name that is no valid key is not the rule's fault. It matches no entry.
  if (literal === undefined) return text;
  return new PathProblem(`for "${leaf.name}", ${value.message.replace(/\.$/, '')}`);
}

/** The leaves that predicates on the node give values for. */
export function selectorsOf(node: PathNode): readonly (LeafSchema | LeafListSchema)[] {
  return node.kind === 'list' ? node.keys : node.kind === 'leaf-list' ? [node] : [];
}

function resolveKeys(node: PathNode, step: StepSyntax, resolution: Resolution) {
  const selectors = selectorsOf(node);
  const keys = selectors.map((): Value | undefined => undefined);
  for (const predicate of step.predicates) {
    const { key } = predicate;
    const module = key ? moduleOf(key, node, resolution.context) : node.module;
    if (module instanceof PathProblem) return module;
    const index = selectors.findIndex((leaf) =>
      leaf === node ? !key : leaf.name === key?.name && leaf.module.name === module.name,
    );
    const leaf = selectors[index];
    if (!leaf) return new PathProblem(`"${key?.name ?? '.'}" is not a key of "${node.name}"`);
    if (keys[index] !== undefined) return new PathProblem(`"${leaf.name}" is given twice`);
    const value = valueOf(leaf, predicate, resolution);
    if (value instanceof PathProblem) return value;
    keys[index] = value;
  }
  const open = resolution.user === undefined && selectors[keys.indexOf(undefined)];
  if (!open) return keys;
  return new PathProblem(`"${node.name}" needs [${open === node ? '.' : open.name}='…']`);
}

export function resolveSteps(
  steps: readonly StepSyntax[],
  resolution: Resolution,
): PathPattern | PathProblem {
  const path: PathPattern[number][] = [];
  for (const step of steps) {
    const node = findNode(step, path.at(-1)?.node, resolution.context);
    if (node instanceof PathProblem) return node;
    const { position } = step;
    const keyless = node.kind === 'list' && node.keys.length === 0;
    if (position && !keyless) return new PathProblem('only a list without keys takes a position');
    if (keyless && !position && resolution.user === undefined) {
      return new PathProblem(`"${node.name}" needs a position, such as [1]`);
    }
    const keys = resolveKeys(node, step, resolution);
    if (keys instanceof PathProblem) return keys;
    path.push(
      position ? { node, position } : step.predicates.length > 0 ? { node, keys } : { node },
    );
  }
  return path;
}
