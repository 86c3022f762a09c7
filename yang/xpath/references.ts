// What a leafref or an instance-identifier points at (RFC 7950 9.9, 9.13, 10.3.1).
import type { Expression, YangType } from '../schema/schema.js';
import { moduleNameContext } from '../types/context.js';
import { parsePath } from '../types/instance-identifier.js';
import { Rejection } from '../types/rejection.js';
import { textOf, type Value } from '../types/value.js';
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
  const targetsOf =
    type.kind === 'leafref' ? compileLeafref(type, compilerFor(type.path)) : instanceNamedBy;
  return (node, tree) => {
    const targets = targetsOf(node, tree);
    return targets.length > 0 || !type.requireInstance ? targets : undefined;
  };
}

function instanceNamedBy(node: Cursor, tree: NavigableTree): Cursor[] {
  const path = parsePath(node.data as string, moduleNameContext('json', tree.schema));
  const target = path instanceof Rejection ? undefined : tree.at(path);
  return target ? [target] : [];
}
