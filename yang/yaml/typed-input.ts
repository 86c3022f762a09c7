import type { ValueContext, YangType } from '../schema/schema.js';
import { Rejection } from '../types/rejection.js';
import { alternativesOf } from '../types/union.js';
import { textOf, type Value } from '../types/value.js';

/** YAML 1.1, as Ansible reads it. */
const TRUE = /^(?:[Tt]rue|TRUE|[Yy]es|YES|[Oo]n|ON)$/;
const FALSE = /^(?:[Ff]alse|FALSE|[Nn]o|NO|[Oo]ff|OFF)$/;

/**
 * What to give a type for a YAML scalar. The spelling only chooses among the members of a union:
 * `5` prefers an integer and `"5"` a string. `written` is the text of a number.
 */
export function typedInput(
  type: YangType,
  input: Value,
  written: string | undefined,
  context: ValueContext,
): { input: Value; context: ValueContext } {
  const fits = (value: Value, within = context) =>
    !(type.parse(value, within) instanceof Rejection);
  const text = typeof input === 'number' ? (written ?? '') : textOf(input);
  if (input === null || (text === textOf(input) && fits(input))) return { input, context };
  const asText = { ...context, encoding: 'text' } as const;
  const isTrue = TRUE.test(text);
  if ((isTrue || FALSE.test(text)) && !fits(text, asText) && fits(isTrue)) {
    return { input: isTrue, context };
  }
  return { input: text, context: asText };
}

/** A key without a value, or `null`. For a string it is more often a slip than that word. */
export function nullInput(type: YangType): Value | undefined {
  return alternativesOf(type).some(({ kind }) => kind === 'empty') ? null : undefined;
}
