import { AnyContent } from '../../../yang/data/tree.js';
import { JsonText } from '../../../yang/json/text-cursor.js';
import type { AnySchema, Schema, YangType } from '../../../yang/schema/schema.js';
import { moduleNameContext } from '../../../yang/types/context.js';
import { namedValues, type ValueSchema } from '../../../yang/types/describe.js';
import { localName } from '../../../yang/types/explain.js';
import { Rejection } from '../../../yang/types/rejection.js';
import { alternativesOf, namesModules } from '../../../yang/types/union.js';
import { textOf, type Value } from '../../../yang/types/value.js';
import { formatXmlContent, parseXmlContent } from '../../../yang/xml/element.js';
import { type Choice, matching, misfit, type Reader } from './reader.js';
import { quote, Refusal, type Word } from './words.js';

interface NamedValue extends Choice {
  /** With its module, if it is an identity. */
  readonly text: string;
}

const namedByType = new WeakMap<YangType, NamedValue[]>();

/** Booleans, enums, bits and identities. An identity has its module only where it has a namesake. */
export function choicesOf(type: YangType): NamedValue[] {
  let choices = namedByType.get(type);
  if (choices) return choices;
  const named = new Map(
    alternativesOf(type).flatMap((each) =>
      namedValues(each).map(({ name: text, description: help }) => {
        const name = each.kind === 'identityref' ? localName(text) : text;
        return [text, { name, text, help }] as const;
      }),
    ),
  );
  const uses = new Map<string, number>();
  for (const { name } of named.values()) uses.set(name, (uses.get(name) ?? 0) + 1);
  choices = [...named.values()].map((each) =>
    uses.get(each.name) === 1 ? each : { ...each, name: each.text },
  );
  namedByType.set(type, choices);
  return choices;
}

export const takesNoValue = (node: ValueSchema): boolean =>
  node.kind === 'leaf' && alternativesOf(node.type).every(({ kind }) => kind === 'empty');

const parseText = (schema: Schema, node: ValueSchema, text: string) =>
  node.type.parse(text, moduleNameContext('text', schema, node.module));

/** The word as it stands, or else the one named value that it is short for. */
export function parseValue(schema: Schema, node: ValueSchema, word: Word): Value {
  const value = parseText(schema, node, word.text);
  if (!(value instanceof Rejection)) return value;
  const found = matching(word, choicesOf(node.type));
  if (found.length > 1) throw misfit(word, 'a value', [], found);
  const meant = found[0] ? parseText(schema, node, found[0].text) : value;
  if (meant instanceof Rejection) throw new Refusal(`${node.name}: ${value.message}`, word);
  return meant;
}

/** The shortest text that `parseValue` reads as this value. */
export function shortText(schema: Schema, node: ValueSchema, value: Value): string {
  const text = textOf(value);
  if (!namesModules(node.type)) return text;
  const name = choicesOf(node.type).find((each) => each.text === text)?.name ?? text;
  const literal = parseText(schema, node, name);
  return literal instanceof Rejection || literal === value ? name : text;
}

export const formatValue = (schema: Schema, node: ValueSchema, value: Value): string =>
  quote(shortText(schema, node, value));

const ENCODINGS = [
  { name: 'xml', help: 'The content as XML, in quotes' },
  { name: 'json', help: 'The content as JSON, in quotes' },
] as const;

/** An anydata or anyxml node takes its encoding, and then its text. */
export function readAny(reader: Reader, node: AnySchema): AnyContent {
  const { name: encoding } = reader.choose('"xml" or "json"', ENCODINGS);
  const { text } = reader.take(`the content of "${node.name}"`);
  if (encoding === 'xml')
    return new AnyContent({ encoding, text: formatXmlContent(parseXmlContent(text)) });
  JsonText.read(text, (cursor) => cursor.skip(), {});
  return new AnyContent({ encoding, text });
}

/** Decoded content is always text. */
export const formatAny = ({ source }: AnyContent): string =>
  'text' in source ? `${source.encoding} ${quote(source.text)}` : '';
