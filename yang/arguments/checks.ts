// Checks of what a program hands to a public function, since plain JavaScript has no compiler.
// What can only give a wrong result is a TypeError. What is harmless is a warning.
import { closestName, didYouMean } from '../suggest.js';
import { describeValue, isObject, isOpaque, isThenable } from './describe.js';

/** `what` starts a sentence about the value, such as `loadModel: options.files`. */
export type Check = (value: unknown, what: string) => void;

/** It does not compile until a new option has its check. */
export type ChecksOf<Options> = Readonly<Record<keyof Options, Check>>;

const MOST_WARNINGS = 1000;
const warned = new Set<string>();

/** Says each thing once. */
export function warn(message: string): void {
  if (warned.has(message) || warned.size >= MOST_WARNINGS) return;
  warned.add(message);
  const { process } = globalThis as { process?: Partial<NodeJS.Process> };
  if (process?.emitWarning) process.emitWarning(message, 'YangwayWarning');
  else console.warn(`YangwayWarning: ${message}`);
}

const complaint = (value: unknown, what: string, expected: string) =>
  `${what} must be ${expected}, but is ${describeValue(value)}`;

export function refuse(value: unknown, what: string, expected: string): never {
  throw new TypeError(complaint(value, what, expected));
}

type Test = (value: unknown) => boolean;

/** `isBearable` is for what has another type, but means the same. */
export const kind =
  (expected: string, fits: Test, isBearable?: Test): Check =>
  (value, what) => {
    if (fits(value)) return;
    if (!isBearable?.(value)) refuse(value, what, expected);
    warn(complaint(value, what, expected));
  };

export const optional =
  (check: Check): Check =>
  (value, what) => {
    if (value !== undefined && value !== null) check(value, what);
  };

/** A number, a Buffer, a URL, or whatever else knows its own text. */
const hasText: Test = (value) =>
  Array.isArray(value)
    ? value.length <= 1 && value.every((each) => typeof each === 'string')
    : isObject(value)
      ? typeof value.toString === 'function' &&
        !(value as { toString(): string }).toString().startsWith('[object ')
      : typeof value === 'bigint' || Number.isFinite(value);

export const TEXT = kind('a string', (value) => typeof value === 'string', hasText);

export const NUMBER = kind(
  'a number',
  (value) => typeof value === 'number' && !Number.isNaN(value),
  (value) =>
    typeof value === 'bigint' || (typeof value === 'string' && /^\d+(\.\d+)?$/.test(value)),
);

export const FLAG = kind(
  'true or false',
  (value) => typeof value === 'boolean',
  (value) => typeof value === 'number' || value === '' || value === 'true' || value === '1',
);

export const FUNCTION = kind('a function', (value) => typeof value === 'function');

export const OBJECT = kind(
  'an object',
  (value) => isObject(value) && !Array.isArray(value) && !isOpaque(value),
);

/** For a value that is checked where it is used. */
export const AWAITED = kind('a value', (value) => !isThenable(value));

/** `otherwise` is told of another word. By default that is refused. */
export const oneOf =
  (words: readonly string[], otherwise?: (message: string) => void): Check =>
  (value, what) => {
    if (words.includes(value as string)) return;
    const expected = `one of ${words.join(', ')}`;
    if (typeof value !== 'string') refuse(value, what, expected);
    const hint = didYouMean(closestName(value, words));
    const message = `${what} must be ${expected}, but is ${JSON.stringify(value)}.${hint}`;
    if (!otherwise) throw new TypeError(message);
    otherwise(message);
  };

const ARRAY = kind('an array', Array.isArray, (value) => value instanceof Set);

export const arrayOf =
  (check: Check): Check =>
  (value, what) => {
    ARRAY(value, what);
    [...(value as unknown[])].forEach((item, index) => check(item, `${what}[${index}]`));
  };

export const TEXTS = arrayOf(TEXT);

export const recordOf =
  (check: Check): Check =>
  (value, what) => {
    OBJECT(value, what);
    for (const [name, member] of Object.entries(value as object)) {
      check(member, `${what}[${JSON.stringify(name)}]`);
    }
  };

/** Whether `name` is so like `meant` that it cannot be a name of the program's own. */
export const isSlipFor = (name: string, meant: string): boolean =>
  name[0]?.toLowerCase() === meant[0] && Math.abs(name.length - meant.length) <= 1;

interface Rules {
  readonly required?: readonly string[];
  /** Wrong names that are to be expected, each with the right one. */
  readonly mistaken?: Readonly<Record<string, string>>;
}

/** An unknown member is a warning, unless it is a slip for one that is thereby missing. */
export function optionsOf(checks: Readonly<Record<string, Check>>, rules: Rules = {}): Check {
  const { required = [], mistaken = {} } = rules;
  const names = Object.keys(checks);
  return (value, what) => {
    if (value === undefined && required.length === 0) return;
    if (!isObject(value) || Array.isArray(value) || isThenable(value) || value instanceof Map) {
      refuse(
        value,
        what,
        `an object such as { ${(required[0] ? required : names.slice(0, 1)).join(', ')} }`,
      );
    }
    for (const name of Object.keys(value)) {
      if (Object.hasOwn(checks, name) || value[name] === undefined) continue;
      const isMistaken = Object.hasOwn(mistaken, name);
      const meant = isMistaken ? mistaken[name] : closestName(name, names);
      const message = `${what} has the unknown member ${JSON.stringify(name)}.${didYouMean(meant)}`;
      const isMissing = meant !== undefined && value[meant] === undefined;
      if (isMissing && (isMistaken || isSlipFor(name, meant))) throw new TypeError(message);
      warn(message);
    }
    for (const [name, check] of Object.entries(checks)) {
      (required.includes(name) ? check : optional(check))(value[name], `${what}.${name}`);
    }
  };
}
