// What a leafref or an instance-identifier points at (RFC 7950 9.9, 9.13, 10.3.1).
import type { RepeatedSchema } from '../data/entries.js';
import { keyOfValue } from '../data/entry-key.js';
import type { Expression } from '../schema/constraints.js';
import type { BranchSchema, ContainerSchema, DataSchema } from '../schema/nodes.js';
import { moduleNameContext } from '../types/context.js';
import { parsePath } from '../types/instance-identifier.js';
import { Rejection, type YangType } from '../types/type.js';
import { textOf, type Value } from '../types/value.js';
import type { AccessibleTree } from './accessible-tree.js';
import { Cursor } from './cursor.js';
import { EntryIndex } from './entry-index.js';
import type { Term } from './lookup.js';
import { compilePath } from './paths.js';
import { type Compiler, type Evaluator, scopeOf } from './scope.js';
import { membersOf, type Typed } from './typed-value.js';

type Leafref = Extract<YangType, { kind: 'leafref' }>;

/** Gives the targets of a node's value, or undefined if it needs one and has none. */
export type Follower = (node: Cursor, tree: AccessibleTree) => Cursor[] | undefined;

type CompilerFor = (expression: Expression) => Compiler;

/** In a union, a member that lacks its required instance gives way to the next (RFC 7950 9.12). */
export function compileFollower(leaf: Typed, compilerFor: CompilerFor): Follower {
  if (leaf.type.kind !== 'union') return followerOf(leaf.type, compilerFor);
  const members = membersOf(leaf.type).map((type) => ({
    type,
    follow: followerOf(type, compilerFor),
  }));
  return ({ data, parent, key, foundBy }, tree) => {
    const context = moduleNameContext('text', tree.schema, leaf.module);
    for (const { type, follow } of members) {
      const value = type.parse(textOf(data as Value), context);
      if (value instanceof Rejection) continue;
      const targets = follow(new Cursor(leaf, value, parent, key, foundBy), tree);
      if (targets) return targets;
    }
    return undefined;
  };
}

function followerOf(type: YangType, compilerFor: CompilerFor): Follower {
  if (type.kind !== 'leafref' && type.kind !== 'instance-identifier') return () => [];
  const targetsOf = type.kind === 'leafref' ? (compileKeyLeafref(type) ?? compileLeafref(type, compilerFor)) : instanceNamedBy;
  return (node, tree) => {
    const targets = targetsOf(node, tree);
    return targets.length > 0 || !type.requireInstance ? targets : undefined;
  };
}

function instanceNamedBy(node: Cursor, tree: AccessibleTree): Cursor[] {
  const path = parsePath(node.data as string, moduleNameContext('json', tree.schema));
  const target = path instanceof Rejection ? undefined : tree.at(path);
  return target ? [target] : [];
}

/** Most leafrefs go through containers to the only key of a list, which takes no XPath. */
function compileKeyLeafref({ path: { ast }, target }: Leafref) {
  const list = target.dataParent;
  if (list.kind !== 'list' || list.keys.length !== 1 || list.keys[0] !== target) return undefined;
  if (ast.kind !== 'path' || typeof ast.start === 'object') return undefined;
  const ups = ast.steps.findIndex(({ axis }) => axis !== 'parent');
  const downs = ast.steps.slice(ups);
  if (downs.length < 2 || downs.some((step) => step.axis !== 'child' || step.predicates.length > 0)) {
    return undefined;
  }
  const containers: ContainerSchema[] = [];
  for (let above = list.dataParent; containers.length < downs.length - 2; above = above.dataParent) {
    if (above.kind !== 'container') return undefined;
    containers.unshift(above);
  }

  const index = EntryIndex.of(list, list.keys);
  return (node: Cursor, tree: AccessibleTree): Cursor[] => {
    let parent: Cursor | undefined = ast.start === 'root' ? tree.root : node;
    for (let up = 0; up < ups; up++) parent = parent?.parent;
    for (const container of containers) parent &&= tree.child(parent, container);
    const entry = parent && tree.entry(parent, index, keyOfValue(node.data as Value));
    const key = entry && tree.child(entry, target);
    return key ? [key] : [];
  };
}

function compileLeafref(type: Leafref, compilerFor: CompilerFor) {
  const search = compileSearch(type, compilerFor(type.path));
  return (node: Cursor, tree: AccessibleTree): Cursor[] => {
    const found = search(node, scopeOf(tree, node));
    return found.length === 1 && found[0]?.data === node.data ? found : withValueOf(node, found);
  };
}

function withValueOf({ data }: Cursor, nodes: Cursor[]): Cursor[] {
  return nodes.filter(({ value }) => value !== undefined && textOf(value) === textOf(data as Value));
}

/** The leafref's path, with its last list narrowed to the entries that hold the value. */
function compileSearch({ path, target }: Leafref, compiler: Compiler): Evaluator<Cursor[]> {
  if (path.ast.kind !== 'path') return compiler.nodes(path.ast);
  let list: DataSchema | BranchSchema = target;
  let index = path.ast.steps.length - 1;
  for (; list.kind === 'leaf' || list.kind === 'container'; index--) list = list.dataParent;
  const lastListStep = path.ast.steps[index];
  const term: Term = { leaf: target, values: (_, { current }) => [current.data as Value] };
  return compilePath(path.ast, compiler, {
    hint: (node: RepeatedSchema, step) => (node === list && step === lastListStep ? [term] : []),
  });
}
