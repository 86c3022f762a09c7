// What a test asks for comes as JSON or from plain JavaScript, so nothing about it is taken on trust.
import { describeValue, isObject, isOpaque } from '../../../yang/arguments/describe.js';
import { type Diagnostic, ERROR_TAGS, type ErrorTag, YangError } from '../../../yang/error.js';
import { closestName, didYouMean } from '../../../yang/suggest.js';

export type Rule = readonly [expected: string, holds: (value: unknown) => boolean];

export const TEXT: Rule = ['a string', (value) => typeof value === 'string'];

export const wholeNumber = (least: number, most: number): Rule => [
  `a whole number from ${least} to ${most}`,
  (value) => Number.isInteger(value) && (value as number) >= least && (value as number) <= most,
];

export const oneOf = (names: readonly string[], expected = `one of ${names.join(', ')}`): Rule => [
  expected,
  (value) => names.includes(value as string),
];

export function refuse(message: string): never {
  throw new YangError({ tag: 'invalid-value', message });
}

export function checkSettings(settings: unknown, rules: Readonly<Record<string, Rule>>): void {
  const names = Object.keys(rules);
  if (!isObject(settings) || Array.isArray(settings)) {
    refuse(`Expected an object, with any of: ${names.join(', ')}.`);
  }
  if (isOpaque(settings))
    refuse(`The settings must be an object, but are ${describeValue(settings)}`);
  for (const [name, value] of Object.entries(settings)) {
    const rule = Object.hasOwn(rules, name) ? rules[name] : undefined;
    if (!rule) {
      const hint = didYouMean(closestName(name, names)) || ` Choose from: ${names.join(', ')}.`;
      refuse(`There is no setting "${name}".${hint}`);
    }
    const [expected, holds] = rule;
    if (value !== undefined && !holds(value)) refuse(`"${name}" must be ${expected}.`);
  }
}

/** The `rpc-error` that a simulated device is to send. */
export interface SimulatedError {
  /** `operation-failed` by default. */
  readonly tag?: ErrorTag;
  readonly appTag?: string;
  readonly message?: string;
}

export const ERROR_RULES = { tag: oneOf(ERROR_TAGS), appTag: TEXT, message: TEXT };

export function diagnosticOf(error: SimulatedError): Diagnostic {
  const { tag = 'operation-failed', appTag } = error;
  return { tag, appTag, message: error.message ?? 'The simulated device was told to refuse this.' };
}
