// RFC 7951 and RFC 7952 5.2.
import { attributeFault, type RawAnnotation } from '../codec/annotations.js';
import type {
  BranchBuilder,
  InnerSchema,
  Member,
  RawAnnotations,
} from '../codec/branch-builder.js';
import type { Place } from '../codec/decoding.js';
import type { AnySchema, LeafListSchema, LeafSchema, Module } from '../schema/schema.js';
import { moduleNameContext } from '../types/context.js';
import { Rejection } from '../types/rejection.js';
import type { Value } from '../types/value.js';
import { nullInput, typedInput } from '../yaml/typed-input.js';
import { readAnyContent } from './any-content.js';
import type { JsonCursor } from './cursor.js';
import { ContentMeter } from '../codec/content-meter.js';
import { BYTES_PER_JSON_VALUE } from '../codec/costs.js';

/** What a float is sure to hold. */
const EXACT_DIGITS = 15;

interface ObjectOptions {
  /** At the top of a document, every name has its module (RFC 7951 4). */
  readonly isTop?: boolean;
  /** Members that belong to an envelope. */
  readonly ignored?: readonly string[];
}

/** Decodes the members of the object at `cursor` into `builder`, which collects the faults. */
export function readObject(
  cursor: JsonCursor,
  builder: BranchBuilder,
  options?: ObjectOptions,
): void {
  if (cursor.kind() !== 'object') {
    if (!options?.isTop && takeYamlNull(cursor, builder)) return builder.close();
    const message = 'The data must be a JSON object: {"module:name": …}.';
    const place = cursor.place();
    cursor.skip();
    return builder.report({ tag: 'malformed-message', message }, place);
  }
  const metadata = cursor.metadata();
  const own = readAnnotations(metadata?.get('@'), builder);
  if (own) builder.annotateSelf(own);
  readMembers(cursor, builder, metadata, options);
}

const isYaml = ({ decoding }: BranchBuilder) => decoding.options.origin?.isYaml === true;

/** In YAML, a key with nothing below it is an empty container. */
function takeYamlNull(cursor: JsonCursor, builder: BranchBuilder): boolean {
  const isNull = isYaml(builder) && cursor.kind() === 'scalar' && cursor.fork().scalar() === null;
  if (isNull) cursor.skip();
  return isNull;
}

export type Metadata = Map<string, JsonCursor> | undefined;

function readMembers(
  cursor: JsonCursor,
  builder: BranchBuilder,
  metadata: Metadata,
  options?: ObjectOptions,
): void {
  const { dataChildren } = builder.schema;
  const inherited = inheritedModule(builder, options);
  // Members mostly come in the order of the schema, which spares a look-up.
  let nextSlot = 0;
  cursor.members((name, place) => {
    if ((metadata && name[0] === '@') || options?.ignored?.includes(name)) return cursor.skip();
    const expected = dataChildren[nextSlot];
    const node =
      expected?.name === name && expected.module === inherited
        ? builder.admits(expected, place) && expected
        : findMember(builder, name, inherited, place);
    if (node) {
      if ('slot' in node) nextSlot = node.slot + 1;
      readMember(cursor, builder, node, place, metadata?.get(`@${name}`));
    } else {
      cursor.skip();
    }
    metadata?.delete(`@${name}`);
  });
  reportStrays(metadata, builder);
  builder.close();
}

/** The annotations that are left when all members have been read. */
export function reportStrays(metadata: Metadata, builder: BranchBuilder): void {
  for (const [name, stray] of metadata ?? []) {
    if (name === '@') continue;
    const message = `"${name}" annotates "${name.slice(1)}", which is not there.`;
    builder.report(attributeFault('bad-attribute', name, name.slice(1), message), stray.place());
  }
}

/** The module of a member whose name has none. */
export const inheritedModule = ({ schema }: BranchBuilder, options?: ObjectOptions) =>
  options?.isTop || schema.kind === 'root' ? undefined : schema.module;

export function findMember(
  builder: BranchBuilder,
  written: string,
  inherited?: Module,
  place?: Place,
) {
  const colon = written.indexOf(':');
  const qualifier = colon < 0 ? (inherited?.name ?? '') : written.slice(0, colon);
  return builder.find({ encoding: 'json', name: written.slice(colon + 1), qualifier }, place);
}

export function readMember(
  cursor: JsonCursor,
  builder: BranchBuilder,
  node: Member,
  place: Place,
  sibling: JsonCursor | undefined,
): void {
  if (node.kind === 'leaf') {
    return readValue(cursor, builder, node, place, readAnnotations(sibling, builder, node));
  }
  if (node.kind === 'anydata' || node.kind === 'anyxml') {
    return readAny(cursor, builder, node, place, sibling);
  }
  if (node.kind === 'leaf-list') return readLeafList(cursor, builder, node, place, sibling);
  if (sibling) {
    const message = `The annotations of "${node.name}" go inside it, in a member named "@".`;
    builder.report(attributeFault('bad-attribute', '@', node.name, message), place, node);
  }
  if (node.kind !== 'list' || isBareEntry(cursor, builder, 'object')) {
    return readBranch(cursor, builder, node as InnerSchema, place);
  }
  if (cursor.kind() !== 'array') {
    return refuseShape(cursor, builder, node, place, 'an array of objects, even for one entry');
  }
  cursor.items(() => readBranch(cursor, builder, node, cursor.place()));
}

export const isBareEntry = (
  cursor: JsonCursor,
  { decoding }: BranchBuilder,
  kind: 'object' | 'scalar',
) => decoding.options.bareEntries === true && cursor.kind() === kind;

/** One container or list entry. */
export function readBranch(
  cursor: JsonCursor,
  builder: BranchBuilder,
  node: InnerSchema,
  place: Place,
): void {
  if (cursor.kind() !== 'object') {
    if (node.kind !== 'list' && takeYamlNull(cursor, builder))
      return builder.open(node, place, undefined).close();
    const expected = node.kind === 'list' ? 'an object for each entry' : 'an object';
    return refuseShape(cursor, builder, node, place, expected);
  }
  const metadata = cursor.metadata();
  const annotations = readAnnotations(metadata?.get('@'), builder, node);
  readMembers(cursor, builder.open(node, place, annotations), metadata);
}

function readLeafList(
  cursor: JsonCursor,
  builder: BranchBuilder,
  node: LeafListSchema,
  place: Place,
  sibling: JsonCursor | undefined,
): void {
  if (!sibling && isBareEntry(cursor, builder, 'scalar')) {
    return readValue(cursor, builder, node, place, undefined);
  }
  if (cursor.kind() !== 'array') {
    return refuseShape(cursor, builder, node, place, 'an array of values, even for one');
  }
  const entries = leafListReader(builder, node, place, sibling);
  cursor.items(() => entries.read(cursor));
  entries.end();
}

/** `read` takes each value of a leaf-list in turn. */
export function leafListReader(
  builder: BranchBuilder,
  node: LeafListSchema,
  place: Place,
  sibling: JsonCursor | undefined,
) {
  const annotations: RawAnnotations[] = [];
  if (sibling?.kind() === 'array') {
    sibling.items(() => {
      const isNull = sibling.kind() === 'scalar' && sibling.fork().scalar() === null;
      annotations.push(isNull ? undefined : readAnnotations(sibling.fork(), builder, node));
      sibling.skip();
    });
  } else if (sibling) {
    refuseShape(sibling, builder, node, place, 'its annotations as an array');
  }
  let count = 0;
  return {
    read: (cursor: JsonCursor) =>
      readValue(cursor, builder, node, cursor.place(), annotations[count++]),
    end() {
      if (annotations.length <= count) return;
      const message = `"${node.name}" has ${count} entries, but annotations for ${annotations.length}.`;
      builder.report(attributeFault('bad-attribute', '@', node.name, message), place, node);
    },
  };
}

function readValue(
  cursor: JsonCursor,
  builder: BranchBuilder,
  node: LeafSchema | LeafListSchema,
  place: Place,
  annotations: RawAnnotations,
): void {
  const isScalar = cursor.kind() === 'scalar';
  let input = takeValue(cursor);
  if (input === undefined && isScalar && isYaml(builder)) input = nullInput(node.type);
  if (input === undefined) {
    const advice = isYaml(builder) ? 'leave it out, or put the text in quotes' : 'leave it out';
    const plain = isScalar ? `a value, not null: ${advice}` : 'a string, a number or a boolean';
    return reportShape(builder, node, place, node.type.kind === 'empty' ? '[null]' : plain);
  }
  const context = moduleNameContext('json', builder.decoding.schema, node.module);
  if (isYaml(builder)) {
    const typed = typedInput(node.type, input, cursor.lastNumber, context);
    return builder.value(node, typed.input, typed.context, place, annotations);
  }
  const value = typeof input === 'number' ? (cursor.lastNumber ?? '') : '';
  if (value.length <= EXACT_DIGITS) return builder.value(node, input, context, place, annotations);
  // The type would see, and quote, what a float makes of the number.
  const asText = node.type.parse(value, { ...context, encoding: 'text' });
  const message =
    asText instanceof Rejection
      ? asText.message
      : `Only an integer of up to 32 bits is a JSON number (RFC 7951 6.1): write "${value}", in quotes.`;
  builder.report(
    { tag: 'invalid-value', message, value, info: { badElement: node.name } },
    place,
    node,
  );
}

/** Undefined for what no type has. RFC 7951 6.9: `empty` is `[null]`, and a bare null is nothing. */
function takeValue(cursor: JsonCursor): Value | undefined {
  if (cursor.kind() === 'scalar') return cursor.scalar() ?? undefined;
  return cursor.text() === '[null]' ? null : undefined;
}

function readAny(
  cursor: JsonCursor,
  builder: BranchBuilder,
  node: AnySchema,
  place: Place,
  sibling: JsonCursor | undefined,
): void {
  if (node.kind === 'anydata' && cursor.kind() !== 'object') {
    return refuseShape(cursor, builder, node, place, 'an object');
  }
  const meter = new ContentMeter(builder, node);
  const { values = 0, length = 0 } = cursor.extent?.(meter.mostNodes) ?? {};
  meter.count(values, BYTES_PER_JSON_VALUE);
  meter.charge(length);
  const metadata = node.kind === 'anydata' ? (cursor.metadata()?.get('@') ?? sibling) : sibling;
  const annotations = readAnnotations(metadata, builder, node);
  builder.any(node, readAnyContent(cursor, node, meter), place, annotations);
}

export function readAnnotations(
  cursor: JsonCursor | undefined,
  builder: BranchBuilder,
  node?: Member,
): RawAnnotations {
  if (!cursor) return undefined;
  const element = node?.name ?? '';
  const refuse = (name: string, place: Place, message: string) =>
    builder.report(attributeFault('bad-attribute', name, element, message), place, node);
  if (cursor.kind() !== 'object') {
    refuse('@', cursor.place(), 'Annotations are an object: {"module:name": value}.');
    return undefined;
  }
  const { schema } = builder.decoding;
  const annotations: RawAnnotation[] = [];
  cursor.members((name, place) => {
    const input = takeValue(cursor);
    const module = schema.moduleNamed(name.split(':')[0] ?? '') ?? node?.module;
    const context = moduleNameContext('json', schema, module);
    if (input === undefined)
      return refuse(name, place, `The annotation "${name}" takes a single value.`);
    const type = isYaml(builder) && module?.annotations.get(name.split(':')[1] ?? '')?.type;
    const typed = type && typedInput(type, input, cursor.lastNumber, context);
    annotations.push({ name, input, context, ...typed });
  });
  return annotations;
}

function refuseShape(
  cursor: JsonCursor,
  builder: BranchBuilder,
  node: Member,
  place: Place,
  expected: string,
): void {
  cursor.skip();
  reportShape(builder, node, place, expected);
}

function reportShape(builder: BranchBuilder, node: Member, place: Place, expected: string): void {
  if (isYaml(builder)) {
    expected = expected
      .replace('an array', 'a sequence')
      .replace('an object', 'a mapping')
      .replace('objects', 'mappings');
  }
  const message = `The ${node.kind} "${node.name}" takes ${expected}.`;
  const info = { badElement: node.name };
  builder.report({ tag: 'invalid-value', message, expected, info }, place, node);
}
