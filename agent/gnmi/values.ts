// 2.2.3, 2.3: data as a TypedValue, and a TypedValue as RFC 7951 text.
import { isUtf8 } from 'node:buffer';
import { status } from '@grpc/grpc-js';
import { printChildren } from '../../yang/codec/print.js';
import { type Branch, type Child, Entries } from '../../yang/data/tree.js';
import { parentOf } from '../../yang/document/resource.js';
import { JsonText } from '../../yang/json/text-cursor.js';
import { JsonPrinter } from '../../yang/json/write.js';
import type { Meter } from '../../yang/meter.js';
import type { DataSchema, RootSchema, Schema, YangType } from '../../yang/schema/schema.js';
import { moduleNameContext } from '../../yang/types/context.js';
import type { Value } from '../../yang/types/value.js';
import type { Work } from '../../yang/work.js';
import { GnmiError, invalid } from './errors.js';
import { asRfc7951, builtInTypesOf } from './loose-json.js';
import type { TypedValue } from './messages.js';
import { shortestName } from './names.js';

export const ENCODINGS = ['JSON', 'PROTO', 'JSON_IETF'] as const;
export type Encoding = (typeof ENCODINGS)[number];

export function encodingNamed(name: string | number = 'JSON'): Encoding {
  const encoding = ENCODINGS.find((each) => each === name);
  if (encoding) return encoding;
  const message = `The encoding ${name} is not supported. Those that are: ${ENCODINGS.join(', ')}.`;
  throw new GnmiError(status.UNIMPLEMENTED, message);
}

class BareNamePrinter extends JsonPrinter {
  override nameOf(node: Pick<DataSchema, 'name' | 'module'>): string {
    return 'slot' in node ? shortestName(node as DataSchema) : super.nameOf(node);
  }
}

function* piecesOf(schema: Schema, branch: Branch, encoding: Encoding): Generator<string> {
  const printer = new (encoding === 'JSON' ? BareNamePrinter : JsonPrinter)(schema, false);
  printer.begin(undefined, '{');
  yield* printChildren(branch, printer);
  printer.end('}');
  yield printer.text;
}

const asJson = (bytes: Buffer, encoding: Encoding): TypedValue =>
  encoding === 'JSON' ? { json_val: bytes } : { json_ietf_val: bytes };

/** A piece is held as bytes, in the whole value, in the message, and in the frame. */
const COPIES_OF_A_PIECE = 4;

export function* branchValue(
  schema: Schema,
  branch: Branch,
  encoding: Encoding,
  meter: Meter,
): Work<TypedValue> {
  const pieces: Buffer[] = [];
  for (const piece of piecesOf(schema, branch, encoding)) {
    meter.charge(COPIES_OF_A_PIECE * piece.length);
    pieces.push(Buffer.from(piece));
    yield;
  }
  return asJson(Buffer.concat(pieces), encoding);
}

/** Of a leaf or a whole leaf-list. Anydata, and a list without keys, are JSON in every encoding. */
export function leafValue(
  schema: Schema,
  node: DataSchema,
  child: Child,
  encoding: Encoding,
): TypedValue {
  if (node.kind !== 'leaf' && node.kind !== 'leaf-list') {
    const member = [...piecesOf(schema, parentOf({ node }, child), encoding)].join('');
    return asJson(Buffer.from(member.slice(member.indexOf('":') + 2, -1)), encoding);
  }
  const values = child instanceof Entries ? ([...child] as Value[]) : undefined;
  if (encoding !== 'PROTO') {
    return asJson(Buffer.from(JSON.stringify(values ?? child ?? [null])), encoding);
  }
  if (!values) return scalarOf(schema, node.type, child as Value);
  return { leaflist_val: { element: values.map((value) => scalarOf(schema, node.type, value)) } };
}

function scalarOf(schema: Schema, type: YangType, value: Value): TypedValue {
  if (value === null || typeof value === 'boolean') return { bool_val: value ?? true };
  const { kind } =
    type.kind === 'union' || type.kind === 'leafref' ? memberFor(schema, type, value) : type;
  if (kind.startsWith('uint')) return { uint_val: value };
  if (kind.startsWith('int')) return { int_val: value };
  if (kind === 'decimal64') return { double_val: Number(value) };
  const text = String(value);
  return kind === 'binary' ? { bytes_val: Buffer.from(text, 'base64') } : { string_val: text };
}

function memberFor(schema: Schema, type: YangType, value: Value): YangType {
  const members = builtInTypesOf(type);
  const context = moduleNameContext('json', schema);
  return (
    (members.length > 1 && members.find((each) => each.parse(value, context) === value)) ||
    (members[0] ?? type)
  );
}

/** The text for `node`, to be decoded as RFC 7951 says. */
export function jsonOf(
  schema: Schema,
  node: DataSchema | RootSchema,
  value: TypedValue,
  options: { maxDepth?: number; meter: Meter },
): string {
  const text = looseJsonOf(value);
  options.meter.charge(COPIES_OF_A_PIECE * text.length);
  if (value.json_ietf_val) return text;
  return JsonText.read(text, (cursor) => asRfc7951(schema, node, cursor), options);
}

/** All that a float of 32 bits has. */
const DIGITS_OF_FLOAT = 7;

function looseJsonOf(value: TypedValue, isElement = false): string {
  const { leaflist_val: list, decimal_val: decimal, float_val: float } = value;
  const json = value.json_val ?? value.json_ietf_val;
  if (isElement && (list ?? json))
    throw invalid('The elements of a "leaflist_val" must be scalars.');
  if (list) return `[${(list.element ?? []).map((each) => looseJsonOf(each, true)).join()}]`;
  if (json && !isUtf8(json)) throw invalid('The JSON of a value must be UTF-8.');
  if (json) return json.toString();
  if (decimal) return decimalText(decimal.digits ?? '0', decimal.precision ?? 0);
  const number =
    float === undefined ? value.double_val : Number(float.toPrecision(DIGITS_OF_FLOAT));
  const bare = value.int_val ?? value.uint_val ?? value.bool_val ?? number;
  if (bare !== undefined) return String(bare);
  const text = value.string_val ?? value.bytes_val?.toString('base64');
  if (text !== undefined) return JSON.stringify(text);
  if (!value.value)
    throw invalid('An update needs a value in "val". To remove a node, use "delete".');
  throw new GnmiError(status.UNIMPLEMENTED, `Values in "${value.value}" are not supported.`);
}

function decimalText(digits: string, precision: number): string {
  if (precision === 0) return digits;
  if (precision > 18) throw invalid('A "decimal_val" has a precision of at most 18.');
  const padded = digits.replace(/\d+/, (all) => all.padStart(precision + 1, '0'));
  return `${padded.slice(0, -precision)}.${padded.slice(-precision)}`;
}
