// `default` (RFC 7950 7.3.4, 7.6.1, 7.7.2).
import type { Schema } from '../schema/schema.js';
import { type Problems, quote } from '../syntax/problems.js';
import { all, first, type Statement } from '../syntax/statement.js';
import { Rejection, type YangType } from '../types/type.js';
import type { Value } from '../types/value.js';
import type { Context } from './context.js';
import { configOf, type Draft, isKey, minElementsOf } from './draft.js';
import { prefixResolver } from './expressions.js';
import { unitOf } from './units.js';

/** Those of a leaf or leaf-list: its own, otherwise its type's. */
export function defaultsOf(
  draft: Draft,
  type: YangType,
  schema: Schema,
  context: Context,
): Value[] {
  const { problems, specs } = context;
  const own = all(draft.properties, 'default');
  const inherited = specs.in(draft.properties)?.default;
  if (isKey(draft)) return [];
  const statements = own.length === 0 && inherited && inheritsDefault(draft) ? [inherited] : own;
  const values: Value[] = [];
  const seen = new Set<Value>();
  for (const statement of statements) {
    const user = statement === inherited ? first(draft.properties, 'type') : undefined;
    const value = parseDefault(statement, type, schema, problems, user);
    if (value === undefined) continue;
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

function inheritsDefault(draft: Draft): boolean {
  if (draft.kind === 'leaf') return draft.property('mandatory') !== 'true';
  return unitOf(draft.statement).version === '1.1' && minElementsOf(draft) === 0;
}
