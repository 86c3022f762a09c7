// Between the text in a field and the value in the tree.
import { AnyContent, type Instance } from '../../../../yang/data/tree.js';
import { messageOf } from '../../../../yang/error.js';
import { childToJson } from '../../../../yang/json/objects.js';
import type { AnySchema, DataSchema, LeafSchema, Schema } from '../../../../yang/schema/schema.js';
import { moduleNameContext } from '../../../../yang/types/context.js';
import { Rejection } from '../../../../yang/types/rejection.js';
import { textOf, type Value } from '../../../../yang/types/value.js';
import { type ValueSchema, valueType } from '../../../../yang/types/describe.js';

export type FieldSchema = LeafSchema | AnySchema;

export const isField = (node: DataSchema): node is FieldSchema =>
  node.kind === 'leaf' || node.kind === 'anydata' || node.kind === 'anyxml';

/** Stands for the one value of the type `empty`. */
export const PRESENT = 'present';

export function fieldText(node: FieldSchema | ValueSchema, content: Instance | undefined): string {
  if (content === undefined) return '';
  if (content instanceof AnyContent) return JSON.stringify(childToJson(node, content), null, 2);
  return content === null ? PRESENT : textOf(content as Value);
}

export function parseValue(schema: Schema, node: ValueSchema, text: string): Value | Rejection {
  if (text === PRESENT && valueType(node.type).kind === 'empty') return null;
  const parse = (input: string) =>
    node.type.parse(input, moduleNameContext('text', schema, node.module));
  const value = parse(text);
  // A pasted address often comes with a space, which only free text can mean.
  return value instanceof Rejection ? parse(text.trim()) : value;
}

export function parseField(schema: Schema, node: FieldSchema, text: string): Instance | Rejection {
  if (node.kind === 'leaf') return parseValue(schema, node, text);
  try {
    JSON.parse(text);
    return new AnyContent({ encoding: 'json', text });
  } catch (error) {
    return new Rejection(() => ({ message: `This is not JSON: ${messageOf(error)}` }));
  }
}
