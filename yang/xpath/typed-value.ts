// A value does not record which member of a union it is, so the functions that care find out here.
import type { Identity } from '../schema/module.js';
import type { LeafListSchema, LeafSchema } from '../schema/nodes.js';
import type { Schema } from '../schema/schema.js';
import { Rejection, type ValueContext, type YangType } from '../types/type.js';
import type { Value } from '../types/value.js';
import type { Cursor } from './cursor.js';

export type Typed = LeafSchema | LeafListSchema;

/** For reading a value that is already canonical. */
export function storedContext(
  schema: Schema,
  node: Typed,
  encoding: 'json' | 'text',
): ValueContext {
  return {
    encoding,
    schema,
    resolvePrefix: (prefix) => (prefix === undefined ? node.module : schema.moduleNamed(prefix)),
  };
}

/** A union's members, with nested unions flattened; for any other type, itself. */
export const membersOf = (type: YangType): readonly YangType[] =>
  type.kind === 'union' ? type.members.flatMap(membersOf) : [type];

export function mayBeIdentity(type: YangType): boolean {
  if (type.kind === 'leafref') return mayBeIdentity(type.target.type);
  return type.kind === 'union' ? type.members.some(mayBeIdentity) : type.kind === 'identityref';
}

/** The type of a node's value, through unions and leafrefs. */
export function actualType(node: Cursor | undefined, schema: Schema): YangType | undefined {
  if (node?.value === undefined) return undefined;
  const leaf = node.schema as Typed;
  let type: YangType | undefined = leaf.type;
  while (type?.kind === 'union' || type?.kind === 'leafref') {
    if (type.kind === 'leafref') type = type.target.type;
    else type = firstAccepting(type.members, node.value, storedContext(schema, leaf, 'json'));
  }
  return type;
}

function firstAccepting(types: readonly YangType[], value: Value, context: ValueContext) {
  return types.find((type) => !(type.parse(value, context) instanceof Rejection));
}

export function identityNamed(qualifiedName: string, schema: Schema): Identity | undefined {
  const colon = qualifiedName.indexOf(':');
  const module = schema.moduleNamed(qualifiedName.slice(0, colon));
  return module?.identities.get(qualifiedName.slice(colon + 1));
}

export function identityIn(node: Cursor, schema: Schema): Identity | undefined {
  const { value } = node;
  if (typeof value !== 'string' || !mayBeIdentity((node.schema as Typed).type)) return undefined;
  return actualType(node, schema)?.kind === 'identityref'
    ? identityNamed(value, schema)
    : undefined;
}
