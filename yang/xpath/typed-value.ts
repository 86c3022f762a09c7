// A value does not record which member of a union it is, so the functions that care find out here.
import { schemaAround } from '../schema/mounts.js';
import type { Identity, LeafListSchema, LeafSchema, Schema, YangType } from '../schema/schema.js';
import { splitName } from '../syntax/statement.js';
import { alternativesOf, isValueOf } from '../types/union.js';
import type { Cursor } from './cursor.js';

export type Typed = LeafSchema | LeafListSchema;

/** A union's members, with nested unions flattened; for any other type, itself. */
export const membersOf = (type: YangType): readonly YangType[] =>
  type.kind === 'union' ? type.members.flatMap(membersOf) : [type];

export function mayBeIdentity(type: YangType): boolean {
  if (type.kind === 'leafref') return mayBeIdentity(type.target.type);
  return type.kind === 'union' ? type.members.some(mayBeIdentity) : type.kind === 'identityref';
}

/** The type of a node's value, through unions and leafrefs. */
export function actualType(node: Cursor | undefined, schema: Schema): YangType | undefined {
  const value = node?.value;
  if (value === undefined) return undefined;
  const leaf = node?.schema as Typed;
  const types = alternativesOf(leaf.type);
  return types.length === 1
    ? types[0]
    : types.find((type) => isValueOf(type, value, schemaAround(leaf, schema)));
}

function identityNamed(qualifiedName: string, schema: Schema): Identity | undefined {
  const { prefix = '', name } = splitName(qualifiedName);
  return schema.moduleNamed(prefix)?.identities.get(name);
}

export function identityIn(node: Cursor, schema: Schema): Identity | undefined {
  const { value } = node;
  if (typeof value !== 'string' || !mayBeIdentity((node.schema as Typed).type)) return undefined;
  return actualType(node, schema)?.kind === 'identityref'
    ? identityNamed(value, schemaAround(node.schema as Typed, schema))
    : undefined;
}
