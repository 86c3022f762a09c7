// `default` (RFC 7950 7.3.4, 7.6.1, 7.7.2).
import type { Schema, YangType } from '../schema/schema.js';
import { type Problems, quote } from '../syntax/problems.js';
import { all, first, type Statement, wordsOf } from '../syntax/statement.js';
import { Rejection } from '../types/rejection.js';
import type { Value } from '../types/value.js';
import type { Context } from './context.js';
import { configOf, type Draft, isKey, minElementsOf } from './draft.js';
import { prefixResolver } from './expressions.js';
import type { TypeSpec } from './type-specs.js';
import { unitOf } from './units.js';

/** Those of a leaf or leaf-list: its own, otherwise its type's. */
export function defaultsOf(
  draft: Draft,
  type: YangType,
  schema: Schema,
  context: Context,
): Value[] {
  const { specs } = context;
  const problems = context.problems.bearable('statement');
  const own = all(draft.properties, 'default');
  const spec = specs.in(draft.properties);
  const inherited = spec?.default;
  if (isKey(draft)) return [];
  const statements = own.length === 0 && inherited && inheritsDefault(draft) ? [inherited] : own;
  const values: Value[] = [];
  const seen = new Set<Value>();
  for (const statement of statements) {
    const user = statement === inherited ? first(draft.properties, 'type') : undefined;
    const value = parseDefault(statement, type, schema, problems, user);
    if (value === undefined) continue;
    if (spec) checkUnconditional(statement, spec, problems);
    if (seen.has(value) && configOf(draft)) {
      problems.add(
        statement,
        `The ${draft.title} has the default ${quote(statement.argument)} twice.`,
      );
    }
    seen.add(value);
    values.push(value);
  }
  return values;
}

/** `inheritor` is the `type` statement that takes the default from a typedef. */
export function parseDefault(
  statement: Statement,
  type: YangType,
  schema: Schema,
  problems: Problems,
  inheritor?: Statement,
): Value | undefined {
  const { argument } = statement;
  if (type.kind === 'empty') {
    problems.add(statement, 'The type empty cannot have a default.');
    return undefined;
  }
  const resolvePrefix = prefixResolver(statement);
  const value = type.parse(argument, { encoding: 'yang', schema, resolvePrefix });
  if (!(value instanceof Rejection)) return value;
  // Without restrictions of its own the fault is the typedef's, and is reported there once.
  const restricted = inheritor && (inheritor.children.length > 0 || type.kind === 'leafref');
  const lead = restricted ? `The default that "${inheritor.argument}" gives` : 'The default';
  const { expected, suggestion } = value.details;
  const details = { value: argument, expected, suggestion };
  problems.add(
    restricted ? inheritor : statement,
    `${lead} is not valid. ${value.message}`,
    details,
  );
  return undefined;
}

/** RFC 7950 7.6.4, 7.7.4: the default must exist whichever features are on. */
function checkUnconditional(statement: Statement, { kind, names }: TypeSpec, problems: Problems) {
  const words = kind === 'bits' ? wordsOf(statement.argument) : [statement.argument];
  const member = names?.find(({ name, conditional }) => conditional && words.includes(name));
  if (member)
    problems.add(statement, `${quote(member.name)} has an if-feature, so it cannot be a default.`);
}

function inheritsDefault(draft: Draft): boolean {
  if (draft.kind === 'leaf') return draft.property('mandatory') !== 'true';
  return unitOf(draft.statement).version === '1.1' && minElementsOf(draft) === 0;
}
