// What might make a `must` or a `when` true. These are guesses, of which the validator is the judge.
import type { DataSchema, Expression } from '../schema/schema.js';
import { splitName } from '../syntax/statement.js';
import type { ValueSchema } from '../types/describe.js';
import { textOf, type Value } from '../types/value.js';
import { analyse } from '../xpath/analyse.js';
import type { CursorSchema } from '../xpath/cursor.js';
import type { Draft } from './draft.js';
import type { SampleValues } from './values.js';

export type Remedy = (draft: Draft) => void;

const LITERAL = /'([^']*)'|"([^"]*)"|(?<![\w.-])(-?\d+(?:\.\d+)?)/g;
const MOST_NODES = 10;
const MOST_VALUES = 8;
const MOST_COMPUTED = 48;
const ARITHMETIC = /[+*]|\s(?:-|div\b|mod\b)/;

const hasValue = (node: DataSchema) => node.kind === 'leaf' || node.kind === 'leaf-list';

export function* remediesFor(
  expression: Expression,
  context: CursorSchema,
  draft: Draft,
  values: SampleValues,
  mayOmit: (node: DataSchema) => boolean,
): Generator<Remedy, void> {
  const reads = [...analyse(expression, context).reads].slice(-MOST_NODES);
  const leaves = reads.filter(hasValue);
  const literals = literalsIn(expression);
  const fitting = (leaf: ValueSchema, texts: string[]) =>
    texts.map((text) => values.parse(leaf, text)).filter((value) => value !== undefined);

  // All at once, for a conjunction.
  yield (next) => {
    for (const node of reads) next.require(node);
    for (const leaf of leaves) {
      const [value] = fitting(leaf, literals);
      if (value !== undefined) next.choose(leaf, value);
    }
  };
  const present = leaves.map((leaf) => textOf(draft.valueOf(leaf) ?? ''));
  const texts = [...literals, ...[...literals, ...present].flatMap(neighboursOf)];
  for (const leaf of leaves) {
    const own = [0, 1, 2].map((index) => values.at(leaf, index));
    const tried = new Set<Value | undefined>([
      ...fitting(leaf, texts).slice(0, MOST_VALUES),
      ...own,
    ]);
    for (const value of tried) if (value !== undefined) yield (next) => next.choose(leaf, value);
  }
  for (const node of reads) {
    if (node.kind === 'list' || node.kind === 'leaf-list') {
      const counts = literals.flatMap(neighboursOf).map(Number);
      for (const count of counts.filter((each) => each > 1 && each <= MOST_NODES)) {
        yield (next) => next.require(node, count);
      }
    }
    if (mayOmit(node)) yield (next) => next.omit(node);
  }
  const computed = computedFor(expression, [...literals, ...present]);
  for (const leaf of leaves) {
    for (const value of fitting(leaf, computed).slice(0, MOST_COMPUTED)) {
      yield (next) => next.choose(leaf, value);
    }
  }
}

/** For an expression that calculates: what its operands give in pairs, and texts of those lengths. */
function computedFor({ text }: Expression, operands: readonly string[]): string[] {
  const numbers = [...new Set(operands.map(Number))].filter(Number.isFinite).slice(0, MOST_VALUES);
  const lengths = text.includes('string-length(')
    ? numbers.filter((each) => each >= 1 && each < 2 ** 12)
    : [];
  const results = ARITHMETIC.test(text)
    ? numbers.flatMap((a) => numbers.flatMap((b) => [a + b, a - b, a * b, Math.round(a / b)]))
    : [];
  // The largest come first, since the small ones have been tried.
  const near = results.sort((a, b) => b - a).flatMap((each) => neighboursOf(String(each)));
  const texts = lengths.flatMap((length) => [0, 1, -1].map((more) => 'x'.repeat(length + more)));
  return [...new Set([...texts, ...near])];
}

/** The name of an identity also stands for those that derive from it. */
function literalsIn(expression: Expression): string[] {
  return [...expression.text.matchAll(LITERAL)].flatMap(([, single, double, number]) => {
    const text = single ?? double ?? number ?? '';
    const { prefix, name } = splitName(text);
    const identity = expression.resolvePrefix(prefix)?.identities.get(name);
    const family = identity ? [identity, ...identity.derived.slice(0, 2)] : [];
    return [...family.map(({ qualifiedName }) => qualifiedName), text];
  });
}

function neighboursOf(text: string): string[] {
  if (!/^-?\d+(\.\d+)?$/.test(text)) return [text];
  return [text, String(Number(text) + 1), String(Number(text) - 1)];
}
