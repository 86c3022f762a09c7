// RFC 8040 3.5.3: the path of a resource below {+restconf}/data.
import { parseKeys } from '../codec/edit-attributes.js';
import { unknownNode } from '../codec/unknown-node.js';
import type { DataPath, PathStep } from '../data/path.js';
import type { Placement } from '../edit/edit.js';
import { type Diagnostic, YangError } from '../error.js';
import type { Module, Schema } from '../schema/schema.js';
import { moduleNameContext } from '../types/context.js';
import { Rejection } from '../types/rejection.js';
import { textOf, type Value } from '../types/value.js';

interface PathOptions {
  /** A list on the way may stand for any of its entries. */
  readonly keysOptional?: boolean;
}

/**
 * Takes the text as it stands in the URL, still percent-encoded, and appends its steps to `base`.
 * Only the last may be an operation, a notification or a whole list. Throws a YangError.
 */
export function parseApiPath(
  schema: Schema,
  text: string,
  base: DataPath = [],
  options: PathOptions = {},
): DataPath {
  const path = [...base];
  const segments = text.replace(/^\//, '').replace(/\/$/, '');
  if (segments === '') return path;
  for (const segment of segments.split('/')) {
    const last = path.at(-1);
    if (last?.node.kind === 'list' && !last.keys && !options.keysOptional) {
      refuse(path, `Name an entry of "${last.node.name}" by its keys before going below it.`);
    }
    path.push(parseStep(schema, path, segment));
  }
  return path;
}

/** Like `parseApiPath`, for the path of an RPC or action. */
export function parseOperationPath(schema: Schema, text: string, options?: PathOptions): DataPath {
  const path = parseApiPath(schema, text, [], options);
  const kind = path.at(-1)?.node.kind;
  return kind === 'rpc' || kind === 'action'
    ? path
    : refuse(path, `"${text}" is no RPC or action.`);
}

/** With a leading slash. `from` leaves out that many steps, for a path below another resource. */
export function formatApiPath(path: DataPath, from = 0): string {
  let text = '';
  let module: Module | undefined;
  for (let index = from; index < path.length; index++) {
    const { node, keys } = path[index] as PathStep;
    text += node.module === module ? `/${node.name}` : `/${node.module.name}:${node.name}`;
    if (keys?.length) text += `=${keys.map(encodeKey).join()}`;
    module = node.module;
  }
  return text || '/';
}

/** The members with which a YANG Patch edit names a node and its place (RFC 8072 2.5). */
export function patchTargetOf(path: DataPath, placement: Placement | undefined) {
  const step = path.at(-1);
  const keys = placement && 'point' in placement ? placement.point : undefined;
  const point = step && keys && formatApiPath(path.with(-1, { node: step.node, keys }));
  return { target: formatApiPath(path), point, where: placement?.where };
}

const UNRESERVED = /^[\w.~-]*$/;

/** `encodeURIComponent` spares five characters that RFC 3986 reserves. */
function encodeKey(key: Value): string {
  const text = textOf(key);
  if (UNRESERVED.test(text)) return text;
  const escape = (character: string) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
  return encodeURIComponent(text).replace(/[!'()*]/g, escape);
}

function refuse(path: DataPath, message: string, more?: Partial<Diagnostic>): never {
  throw new YangError({ tag: 'invalid-value', message, ...(path.length > 0 && { path }), ...more });
}

function decode(path: DataPath, text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return refuse(path, `"${text}" is not percent-encoded UTF-8. Write "%" as "%25".`);
  }
}

function parseStep(schema: Schema, path: DataPath, segment: string): PathStep {
  const equals = segment.indexOf('=');
  const node = findNode(
    schema,
    path,
    decode(path, equals < 0 ? segment : segment.slice(0, equals)),
  );
  if (equals < 0) return { node };
  const here = [...path, { node }];
  if (node.kind !== 'leaf-list' && (node.kind !== 'list' || node.keys.length === 0)) {
    refuse(here, `"${node.name}" has no keys, so it takes no "=".`);
  }
  const texts = segment.slice(equals + 1).split(',');
  const names = node.kind === 'list' ? node.keys.map(({ name }) => name) : ['value'];
  if (texts.length !== names.length) {
    const advice = texts.length > names.length ? ' Write a comma inside a key as "%2C".' : '';
    refuse(
      here,
      `An entry of "${node.name}" is named ${node.name}=<${names.join('>,<')}>.${advice}`,
    );
  }
  const keys = parseKeys(
    node,
    texts.map((each) => decode(here, each)),
    (leaf) => moduleNameContext('text', schema, leaf.module),
  );
  return keys instanceof Rejection ? refuse(here, keys.message, keys.details) : { node, keys };
}

function findNode(schema: Schema, path: DataPath, written: string): PathStep['node'] {
  const last = path.at(-1);
  const parent = last?.node ?? schema.root;
  if (parent.kind !== 'root' && parent.kind !== 'container' && parent.kind !== 'list') {
    refuse(path, `Nothing can follow the ${parent.kind} "${parent.name}" in a path.`);
  }
  const colon = written.indexOf(':');
  const name = written.slice(colon + 1);
  const qualifier = colon < 0 ? (last?.node.module.name ?? '') : written.slice(0, colon);
  const others = [...parent.operations, ...parent.notifications];
  const node =
    parent.dataChild(qualifier, name) ??
    others.find((other) => other.name === name && other.module.name === qualifier);
  if (node) return node;
  const candidates = [...parent.dataChildren, ...others];
  const fault = unknownNode(schema, parent, candidates, { encoding: 'json', name, qualifier });
  return refuse(path, fault.message, fault);
}
