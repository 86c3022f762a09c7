// OpenConfig repeats each leaf of a `config` container in the `state` container beside it.
import { protectionOf } from '../../../datastore/upgrade/protections.js';
import { anywhereIn, unlessEmptied } from '../../../datastore/filters/reshape.js';
import { EntriesBuilder } from '../../../yang/data/entries-builder.js';
import { Branch, type Child, type Entries, unlessVacant } from '../../../yang/data/tree.js';
import type {
  ContainerSchema,
  DataSchema,
  LeafListSchema,
  LeafSchema,
  Schema,
} from '../../../yang/schema/schema.js';
import { moduleNameContext } from '../../../yang/types/context.js';
import { Rejection } from '../../../yang/types/rejection.js';
import { textOf, type Value } from '../../../yang/types/value.js';

/** The `config` container that this node mirrors, if it is such a `state` container. */
export function mirroredBy(node: DataSchema): ContainerSchema | undefined {
  if (node.kind !== 'container' || node.name !== 'state' || node.config) return undefined;
  const twin = node.dataParent.dataChild(node.module.name, 'config');
  return twin?.kind === 'container' && twin.config ? twin : undefined;
}

const secrets = new WeakMap<DataSchema, boolean>();

function isSecret(node: DataSchema): boolean {
  if (!secrets.has(node)) secrets.set(node, protectionOf(node) === 'default-deny-all');
  return secrets.get(node) as boolean;
}

export const holdsMirror = anywhereIn((node) => mirroredBy(node) !== undefined);

/** What `state` has of the children of `config`. */
export function mirror(
  schema: Schema,
  state: ContainerSchema,
  config: Branch | undefined,
): Branch | undefined {
  if (!config) return undefined;
  const slots = state.dataChildren.map((node): Child | undefined => {
    const twin = config.schema.dataChild(node.module.name, node.name);
    // A copy must not show to everyone what is hidden from them.
    const isShown = twin?.kind === node.kind && (!isSecret(twin) || isSecret(node));
    const child = isShown ? config.get(twin) : undefined;
    if (child === undefined) return undefined;
    if (node.kind === 'container') return mirror(schema, node, child as Branch);
    if (node.kind === 'leaf') return retyped(schema, node, twin as LeafSchema, child as Value);
    if (node.kind !== 'leaf-list') return undefined;
    const values = new EntriesBuilder<Value>(node);
    for (const each of child as Entries<Value>) {
      const value = retyped(schema, node, twin as LeafListSchema, each);
      if (value !== undefined) values.add(value);
    }
    return unlessVacant(values.build());
  });
  return unlessEmptied(new Branch(state, slots));
}

type Typed = LeafSchema | LeafListSchema;

/** A deviation may give one of the two another type. */
function retyped(schema: Schema, node: Typed, twin: Typed, value: Value): Value | undefined {
  if (node.typeName === twin.typeName) return value;
  const parsed = node.type.parse(textOf(value), moduleNameContext('text', schema, node.module));
  return parsed instanceof Rejection ? undefined : parsed;
}
