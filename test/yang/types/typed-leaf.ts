import type { LeafSchema, Schema, ValueContext } from '../../../yang/schema/schema.js';
import { moduleNameContext } from '../../../yang/types/context.js';
import { Rejection } from '../../../yang/types/rejection.js';
import type { Value } from '../../../yang/types/value.js';
import { nodeAt, schemaOf } from '../../support/schema.js';

/** The module `m`, whose leaf `x` has this type. */
export const moduleWith = (type: string, definitions = '') => `module m {
  yang-version 1.1; namespace "urn:m"; prefix m;
  import ietf-inet-types { prefix inet; }
  import ietf-yang-types { prefix yang; }
  ${definitions}
  leaf x { type ${type}${type.endsWith('}') ? '' : ';'} }
}`;

/** As in an element whose default namespace is `m`'s, and that declares each module's prefix + 1. */
export const xmlContext = (schema: Schema): ValueContext => ({
  encoding: 'xml',
  schema,
  resolvePrefix: (prefix = 'm1') => schema.modules.find((module) => `${module.prefix}1` === prefix),
});

export const xmlPrefix = (module: { prefix: string }) => `${module.prefix}1`;

/** Each reader gives the value, or `{ message, …details }` for a refusal. */
export function typedLeaf(type: string, definitions = '', ...otherModules: string[]) {
  const schema = schemaOf(moduleWith(type, definitions), ...otherModules);
  const leaf = nodeAt<LeafSchema>(schema, '/m:x');
  const reader = (context: ValueContext) => (input: Value) => {
    const value = leaf.type.parse(input, context);
    return value instanceof Rejection ? { message: value.message, ...value.details } : value;
  };
  return {
    xml: reader(xmlContext(schema)),
    json: reader(moduleNameContext('json', schema, leaf.module)),
    text: reader(moduleNameContext('text', schema, leaf.module)),
    yang: reader({ ...xmlContext(schema), encoding: 'yang' }),
    format: (value: Value) => leaf.type.format(value, xmlPrefix, schema),
  };
}
