// What a leafref or an instance-identifier points at (RFC 7950 9.9, 9.13, 10.3.1).
import { mountsOf, schemaAround } from '../schema/mounts.js';
import type { Expression, Schema, YangType } from '../schema/schema.js';
import { moduleNameContext } from '../types/context.js';
import { parsePath } from '../types/instance-identifier.js';
import { Rejection } from '../types/rejection.js';
import { textOf, type Value } from '../types/value.js';
import { outerRoots, referencesOf, rootAt } from './jail.js';
import type { NavigableTree } from './navigable-tree.js';
import { Cursor } from './cursor.js';
import { compileLeafref } from './leafref-search.js';
import type { Compiler } from './scope.js';
import { membersOf, type Typed } from './typed-value.js';

type CompilerFor = (expression: Expression) => Compiler;

/** Gives the targets of a node's value, or undefined if it needs one and has none. */
export type Follower = (node: Cursor, tree: NavigableTree) => Cursor[] | undefined;

/** In a union, a member that lacks its required instance gives way to the next (RFC 7950 9.12). */
export function compileFollower(leaf: Typed, compilerFor: CompilerFor): Follower {
  if (leaf.type.kind !== 'union') return followerOf(leaf, leaf.type, compilerFor);
  const members = membersOf(leaf.type).map((type) => ({
    type,
    follow: followerOf(leaf, type, compilerFor),
  }));
  return ({ data, parent, key, foundBy }, tree) => {
    const context = moduleNameContext('text', schemaAround(leaf, tree.schema), leaf.module);
    for (const { type, follow } of members) {
      const value = type.parse(textOf(data as Value), context);
      if (value instanceof Rejection) continue;
      const targets = follow(new Cursor(leaf, value, parent, key, foundBy), tree);
      if (targets) return targets;
    }
    return undefined;
  };
}

function followerOf(leaf: Typed, type: YangType, compilerFor: CompilerFor): Follower {
  if (type.kind !== 'leafref' && type.kind !== 'instance-identifier') return () => [];
  const targetsOf =
    type.kind === 'leafref'
      ? compileLeafref(type, compilerFor(type.path))
      : instanceFinder(leaf, compilerFor);
  return (node, tree) => {
    const targets = targetsOf(node, tree);
    return targets.length > 0 || !type.requireInstance ? targets : undefined;
  };
}

function instanceFinder({ module: { mount } }: Typed, compilerFor: CompilerFor) {
  return (node: Cursor, tree: NavigableTree): Cursor[] => {
    const below = (root: Cursor, schema: Schema) => {
      const path = parsePath(node.data as string, moduleNameContext('json', schema));
      const target = path instanceof Rejection ? undefined : tree.at(path, root);
      return target ? [target] : [];
    };
    const top = rootAt(mount, node, tree);
    const own = below(top, mount?.schema ?? tree.schema);
    if (!mount || own.length > 0) return own;
    const isReferenced = referencesOf(mount, compilerFor);
    const mounts = mountsOf(tree.schema);
    return outerRoots(mount, top, tree)
      .flatMap((root) =>
        below(root, mounts.find(({ point }) => point === root.schema)?.schema ?? tree.schema),
      )
      .filter((target) => isReferenced(target, top, tree));
  };
}
