// RFC 6241 6.2: which nodes an element of a subtree filter names, and when its content matches.
import { keyOfValue } from '../../yang/data/entry-key.js';
import type { Branch } from '../../yang/data/tree.js';
import type {
  BranchSchema,
  DataSchema,
  LeafListSchema,
  LeafSchema,
} from '../../yang/schema/schema.js';
import { Rejection } from '../../yang/types/rejection.js';
import { textOf, type Value } from '../../yang/types/value.js';
import type { FilterElement } from './subtree-elements.js';

/** One way for a content match node to be true. Without a namespace it may have several. */
interface Match {
  readonly node: LeafSchema | LeafListSchema;
  readonly value: Value;
}

/** For each content match node. All must be true. */
export type Conditions = readonly (readonly Match[])[];

export function nodesFor(parent: BranchSchema, element: FilterElement): DataSchema[] {
  const { name, module, hasAttributes } = element;
  // 6.2.2: no stored node has an attribute, so an attribute match is never true.
  if (module === 'none' || hasAttributes) return [];
  if (module === 'any') return parent.dataChildren.filter((node) => node.name === name);
  const node = parent.dataChild(module.name, name);
  return node ? [node] : [];
}

export function matchesFor(node: DataSchema, { text, context }: FilterElement): Match[] {
  if (node.kind !== 'leaf' && node.kind !== 'leaf-list') return [];
  const value = node.type.parse(text, context);
  return value instanceof Rejection ? [] : [{ node, value }];
}

export function areMet(conditions: Conditions, parent: Branch): boolean {
  return conditions.every((matches) =>
    matches.some(({ node, value }) => {
      if (node.kind === 'leaf-list') return parent.get(node)?.has(keyOfValue(value)) ?? false;
      const actual = parent.get(node);
      return actual !== undefined && textOf(actual) === textOf(value);
    }),
  );
}
