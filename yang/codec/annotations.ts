import type { Schema, ValueContext } from '../schema/schema.js';
import { closestName, didYouMean } from '../suggest.js';
import { splitName } from '../syntax/statement.js';
import { localName } from '../types/explain.js';
import { Rejection } from '../types/rejection.js';
import { textOf, type Value } from '../types/value.js';
import type { Fault } from './decoding.js';

// The protocols' own attributes, which no module defines as annotations, under their JSON names.
/** RFC 6243 6 and RFC 8040 4.8.9. Its value is `true`. */
export const DEFAULT_ANNOTATION = 'ietf-netconf-with-defaults:default';
export const OPERATION = 'ietf-netconf:operation';
export const INSERT = 'yang:insert';
export const KEY = 'yang:key';
export const VALUE = 'yang:value';
export const EDIT_ANNOTATIONS: ReadonlySet<string> = new Set([OPERATION, INSERT, KEY, VALUE]);

/** An XML attribute or a member of a JSON metadata object, not yet checked. */
export interface RawAnnotation {
  /** `module:name`. */
  readonly name: string;
  readonly input: Value;
  readonly context: ValueContext;
}

export function annotationNamed(schema: Schema, qualified: string) {
  const { prefix = '', name } = splitName(qualified);
  return schema.moduleNamed(prefix)?.annotations.get(name);
}

export function attributeFault(
  tag: Fault['tag'],
  attribute: string,
  element: string,
  message: string,
): Fault {
  return { tag, message, info: { badAttribute: localName(attribute), badElement: element } };
}

/** `element` names the node that carries the annotation. */
export function parseAnnotation(
  { name, input, context }: RawAnnotation,
  element: string,
): { readonly value: Value } | { readonly fault: Fault } {
  const value = textOf(input);
  if (name === DEFAULT_ANNOTATION) {
    if (/^(true|1|false|0)$/.test(value)) return { value: value === 'true' || value === '1' };
    const message = `"default" is "true" or "false", not "${value}".`;
    return { fault: { ...attributeFault('bad-attribute', name, element, message), value } };
  }
  const annotation = name.includes(':') ? annotationNamed(context.schema, name) : undefined;
  if (!annotation) return { fault: unknownAnnotation(context.schema, name, element) };
  const parsed = annotation.type.parse(input, context);
  if (!(parsed instanceof Rejection)) return { value: parsed };
  const fault = attributeFault('bad-attribute', name, element, `"${name}": ${parsed.message}`);
  return { fault: { ...fault, ...parsed.details, value } };
}

function unknownAnnotation(schema: Schema, name: string, element: string): Fault {
  if (EDIT_ANNOTATIONS.has(name)) {
    const message = `"${localName(name)}" belongs in an edit, and this is read as plain data.`;
    return attributeFault('unknown-attribute', name, element, message);
  }
  const known = schema.modules.flatMap((module) =>
    [...module.annotations.keys()].map((each) => `${module.name}:${each}`),
  );
  const suggestion = known.find((each) => localName(each) === name) ?? closestName(name, known);
  const message = `No module defines the annotation "${name}".${didYouMean(suggestion)}`;
  return { ...attributeFault('unknown-attribute', name, element, message), suggestion };
}
