// Branches as the plain objects that JSON.parse gives for RFC 7951 text. A member names its module
// where that is not the branch's own, so always at the root.
import { BranchBuilder } from '../codec/branch-builder.js';
import { type DecodeOptions, Decoding } from '../codec/decoding.js';
import {
  type Annotations,
  type AnyContent,
  type Branch,
  type Child,
  Entries,
  type Instance,
} from '../data/tree.js';
import type { DataPath } from '../data/path.js';
import type { BranchSchema, DataSchema, Schema } from '../schema/schema.js';
import type { Value } from '../types/value.js';
import type { JsonObject, JsonValue } from './cursor.js';
import { readObject } from './decode.js';
import { ObjectCursor } from './object-cursor.js';

export interface FromObjectOptions extends DecodeOptions {
  /** Of the branch, for the paths of diagnostics. */
  readonly path?: DataPath;
}

/**
 * The root, a container, one list entry, or the body of an operation or notification. Values are
 * checked and made canonical; members that are `undefined` are absent. Throws a YangError.
 */
export function branchFromObject(
  schema: Schema,
  node: BranchSchema,
  object: unknown,
  options: FromObjectOptions = {},
): Branch {
  const decoding = new Decoding(schema, options);
  const builder = new BranchBuilder(decoding, node, options.path);
  readObject(new ObjectCursor(object), builder);
  builder.checkKeys();
  decoding.throwIfFailed();
  return builder.build();
}

/** Like `branchFromObject`, but it leaves out the members that are unknown or invalid. */
export function branchOfWhatFits(
  schema: Schema,
  node: BranchSchema,
  object: unknown,
  options: FromObjectOptions = {},
): Branch {
  const builder = new BranchBuilder(
    new Decoding(schema, { ...options, maxErrors: 0 }),
    node,
    options.path,
  );
  readObject(new ObjectCursor(object), builder);
  return builder.build();
}

/** `omit` leaves out nodes at any depth, such as the lists that are stored apart. */
export function branchToObject(branch: Branch, omit?: (node: DataSchema) => boolean): JsonObject {
  const object: Record<string, JsonValue> = {};
  const { dataChildren } = branch.schema;
  const own = branch.annotationsOf();
  if (own) object['@'] = metadataObject(own);
  for (const node of dataChildren) {
    const child = branch.get(node);
    if (child === undefined || omit?.(node)) continue;
    const name = memberName(node);
    const value = childToJson(node, child, omit);
    // To assign this one name would set the prototype.
    if (name !== '__proto__') object[name] = value;
    else Object.defineProperty(object, name, { value, ...ORDINARY });
    const metadata = branch.annotations && siblingMetadata(branch, node, child);
    if (metadata) object[`@${name}`] = metadata;
  }
  return object;
}

const ORDINARY = { enumerable: true, writable: true, configurable: true };

/** RFC 7951 4: the name of a node within its parent's object. */
export function memberName({ name, module, dataParent }: DataSchema): string {
  const inherits = dataParent.kind !== 'root' && dataParent.module === module;
  return inherits ? name : `${module.name}:${name}`;
}

/** A whole list or leaf-list gives an array; one entry of it gives its object or value. */
export function childToJson(
  node: DataSchema,
  child: Child,
  omit?: (node: DataSchema) => boolean,
): JsonValue {
  if (typeof child !== 'object' || child === null) return valueToJson(child);
  if (child instanceof Entries) {
    return Array.from(child, (entry: Instance) => childToJson(node, entry, omit));
  }
  return 'slots' in child ? branchToObject(child, omit) : anyToJson(child);
}

const valueToJson = (value: Value): JsonValue => (value === null ? [null] : value);

/** XML, and JSON with a number that a float would round, stay text, which is read back as it was. */
function anyToJson({ source }: AnyContent): JsonValue {
  if (source.encoding === 'tree') return branchToObject(source.tree);
  if (source.encoding === 'xml') return { '@xml': source.text };
  const value = JSON.parse(source.text) as JsonValue;
  return JSON.stringify(value) === source.text ? value : { '@json': source.text };
}

export function metadataObject(annotations: Annotations): JsonObject {
  return Object.fromEntries(Array.from(annotations, ([name, value]) => [name, valueToJson(value)]));
}

function siblingMetadata(parent: Branch, node: DataSchema, child: Child): JsonValue | undefined {
  if (!(child instanceof Entries)) {
    const annotations = parent.annotationsOf(node);
    return annotations && metadataObject(annotations);
  }
  const all = Array.from(child.entries(), ([key]) => parent.annotationsOf(node, key));
  return all.some(Boolean) ? all.map((each) => (each ? metadataObject(each) : null)) : undefined;
}
