// The attributes that steer an edit: RFC 6241 7.2, RFC 7950 7.7.9 and 7.8.6.
import type { EditOperation, Placement } from '../edit/edit.js';
import type {
  DataSchema,
  LeafListSchema,
  LeafSchema,
  ListSchema,
  ValueContext,
} from '../schema/schema.js';
import { closestName } from '../suggest.js';
import { localName } from '../types/explain.js';
import { LITERAL } from '../types/path-syntax.js';
import { Rejection } from '../types/rejection.js';
import { textOf, type Value } from '../types/value.js';
import {
  attributeFault,
  EDIT_ANNOTATIONS,
  INSERT,
  KEY,
  OPERATION,
  type RawAnnotation,
  VALUE,
} from './annotations.js';
import type { Fault } from './decoding.js';

export interface EditAttributes {
  readonly operation?: EditOperation;
  readonly placement?: Placement;
  /** The annotations that are data. */
  readonly others?: readonly RawAnnotation[];
}

const OPERATIONS = ['merge', 'replace', 'create', 'delete', 'remove'] as const;
const PLACES = ['first', 'last', 'before', 'after'] as const;

// `concat` is no part of the RFC's grammar, but a key with both quote marks has no other form.
const CONCAT = String.raw`concat\(\s*(?:${LITERAL})(?:\s*,\s*(?:${LITERAL}))*\s*\)`;
const PREDICATE = new RegExp(
  String.raw`\s*\[\s*(?:([\w.-]+):)?([\w.-]+)\s*=\s*(${LITERAL}|${CONCAT})\s*\]`,
  'gy',
);

export function parseEditAttributes(
  node: DataSchema,
  raw: readonly RawAnnotation[],
  report: (fault: Fault) => void,
): EditAttributes {
  const given = (name: string) => raw.find((each) => each.name === name);
  const refuse = (tag: Fault['tag'], attribute: string, message: string): undefined => {
    report(attributeFault(tag, attribute, node.name, message));
  };

  function choose<T extends string>(name: string, allowed: readonly T[]): T | undefined {
    const written = new Set(raw.filter((each) => each.name === name).map(({ input }) => input));
    const [input, rival] = written;
    if (input === undefined) return undefined;
    if (rival !== undefined) return refuse('bad-attribute', name, `"${name}" is given twice.`);
    const value = textOf(input).trim();
    const chosen = allowed.find((each) => each === value);
    if (chosen) return chosen;
    const expected = allowed.join(', ');
    const message = `"${localName(name)}" is one of ${expected}; not "${value}".`;
    const suggestion = closestName(value, allowed);
    const fault = attributeFault('bad-attribute', name, node.name, message);
    report({ ...fault, value, expected, suggestion });
    return undefined;
  }

  function parsePlacement(): Placement | undefined {
    const anchor = node.kind === 'list' ? KEY : VALUE;
    if (!given(INSERT)) {
      const stray = given(KEY) ?? given(VALUE);
      return stray && refuse('missing-attribute', INSERT, `"${stray.name}" needs "insert" too.`);
    }
    if (!('orderedByUser' in node && node.orderedByUser)) {
      const message = `"${node.name}" is not ordered by the user: it takes no "insert".`;
      return refuse('unknown-attribute', INSERT, message);
    }
    const where = choose(INSERT, PLACES);
    if (where !== 'before' && where !== 'after') return where && { where };
    const sibling = given(anchor);
    if (!sibling) {
      const message = `insert="${where}" needs the attribute "${localName(anchor)}".`;
      return refuse('missing-attribute', anchor, message);
    }
    const point = parsePoint(node, sibling);
    if (!(point instanceof Rejection)) return { where, point };
    return refuse('bad-attribute', anchor, `"${localName(anchor)}": ${point.message}`);
  }

  const others = raw.filter(({ name }) => !EDIT_ANNOTATIONS.has(name));
  return {
    operation: choose(OPERATION, OPERATIONS),
    placement: parsePlacement(),
    others: others.length > 0 ? others : undefined,
  };
}

function parsePoint(node: ListSchema | LeafListSchema, { input, context }: RawAnnotation) {
  const texts =
    node.kind === 'list' ? keyTexts(node, textOf(input).trim(), context) : [textOf(input)];
  if (texts instanceof Rejection) return texts;
  return parseKeys(node, texts, () => ({
    encoding: 'text',
    schema: context.schema,
    resolvePrefix: (prefix) => context.resolvePrefix(prefix),
  }));
}

/** The keys of a list entry, or the value of a leaf-list entry, from one text for each. */
export function parseKeys(
  node: ListSchema | LeafListSchema,
  texts: readonly string[],
  contextFor: (leaf: LeafSchema | LeafListSchema) => ValueContext,
): Value[] | Rejection {
  const values = (node.kind === 'list' ? node.keys : [node]).map((leaf, index) =>
    leaf.type.parse(texts[index] ?? '', contextFor(leaf)),
  );
  return values.find((value) => value instanceof Rejection) ?? (values as Value[]);
}

function keyTexts(
  { keys, module }: ListSchema,
  text: string,
  context: ValueContext,
): string[] | Rejection {
  const predicates = [...text.matchAll(PREDICATE)];
  // RFC 7950 9.13.2. A name without a prefix can mean nothing but the key, so it passes.
  const [, foreign] =
    predicates.find(([, prefix]) => prefix && context.resolvePrefix(prefix) !== module) ?? [];
  if (foreign) {
    const message = `The prefix "${foreign}" does not stand for "${module.namespace}" here.`;
    return new Rejection(() => ({ message }));
  }
  const literals = keys.map((key) => predicates.find(([, , name]) => name === key.name)?.[3]);
  const complete =
    predicates.length === keys.length && predicates.map(([all]) => all).join('') === text;
  if (!complete || literals.includes(undefined)) {
    const form = keys.map(({ name }) => `[${module.prefix}:${name}='…']`).join('');
    return new Rejection(() => ({ message: `"${text}" does not have the form ${form}.` }));
  }
  const unquote = (literal = '') =>
    (literal.match(new RegExp(LITERAL, 'g')) ?? []).map((part) => part.slice(1, -1)).join('');
  return literals.map(unquote);
}
