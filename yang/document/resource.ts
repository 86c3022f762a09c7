// The bodies of RESTCONF requests and replies (RFC 8040 3.5, 3.6, 4). Decoders throw a YangError.
import { BranchBuilder } from '../codec/branch-builder.js';
import { type DecodeOptions, Decoding, type Encoding } from '../codec/decoding.js';
import { type Resource, ResourceBuilder } from '../codec/resource-builder.js';
import {
  type Annotations,
  annotationTarget,
  Branch,
  type Child,
  emptySlots,
  Entries,
  type Entry,
} from '../data/tree.js';
import { type DataPath, entryKeyOf, type PathStep } from '../data/path.js';
import { writeJson } from '../json/write.js';
import type { DataSchema, OperationSchema, ParametersSchema, Schema } from '../schema/schema.js';
import type { Work } from '../work.js';
import { RESTCONF_NAMESPACE } from '../xml/namespaces.js';
import { writeXml } from '../xml/write.js';
import { feed, feedWrapped, type Wrapper, wrapperFor } from './feed.js';

export interface BodyOptions extends DecodeOptions {
  readonly encoding: Encoding;
}

export interface EncodeOptions {
  readonly encoding: Encoding;
  readonly pretty?: boolean;
}

const DATASTORE: Wrapper = { name: 'data', module: 'ietf-restconf', namespace: RESTCONF_NAMESPACE };

/** The one child of `parentPath` that a POST creates. Configuration, unless the options differ. */
export function* decodeChild(
  schema: Schema,
  parentPath: DataPath,
  text: string,
  options: BodyOptions,
): Work<Resource> {
  const decoding = new Decoding(schema, { configOnly: true, ...options });
  const builder = new ResourceBuilder(decoding, parentPath);
  yield* feed(text, options.encoding, builder);
  return builder.resource();
}

/**
 * The content that a PUT or a PATCH gives the node at `path`; for the datastore, the content of
 * `ietf-restconf:data`. With `keysOptional`, a list entry may leave out the keys that the path has.
 */
export function* decodeTarget(
  schema: Schema,
  path: DataPath,
  text: string,
  options: BodyOptions & { readonly keysOptional?: boolean },
): Work<Resource> {
  const decoding = new Decoding(schema, { configOnly: true, ...options });
  if (path.length === 0) {
    const root = new BranchBuilder(decoding, schema.root);
    return { path, content: yield* decodeWrapped(root, DATASTORE, text, options) };
  }
  const keys = options.keysOptional ? path.at(-1)?.keys : undefined;
  const builder = new ResourceBuilder(decoding, path.slice(0, -1), keys);
  yield* feed(text, options.encoding, builder);
  return { ...builder.resource(path), path };
}

/** The `input` or `output` of the operation that `path` ends in. */
export function decodeParameters(
  schema: Schema,
  path: DataPath,
  direction: 'input' | 'output',
  text: string,
  options: BodyOptions,
): Work<Branch> {
  const node = (path.at(-1)?.node as OperationSchema)[direction];
  const builder = new BranchBuilder(new Decoding(schema, options), node, path);
  return decodeWrapped(builder, wrapperFor(direction, node.module), text, options);
}

function* decodeWrapped(
  builder: BranchBuilder,
  wrapper: Wrapper,
  text: string,
  options: BodyOptions,
): Work<Branch> {
  yield* feedWrapped(text, options.encoding, wrapper, builder);
  builder.decoding.throwIfFailed();
  return builder.build();
}

/** The children of a branch as a document, in pieces. */
export function encodeBranch(
  schema: Schema,
  branch: Branch,
  options: EncodeOptions & { readonly wrapper?: Wrapper },
): Generator<string, void> {
  return (options.encoding === 'xml' ? writeXml : writeJson)(schema, branch, options);
}

/**
 * `content`, which is at `path`, as the reply to a GET. `annotations` are those of a leaf, a
 * leaf-list entry or an anydata node, which their parent holds.
 */
export function encodeResource(
  schema: Schema,
  path: DataPath,
  content: Child,
  options: EncodeOptions & { readonly annotations?: Annotations },
): Generator<string, void> {
  const step = path.at(-1);
  if (!step) return encodeBranch(schema, content as Branch, { ...options, wrapper: DATASTORE });
  return encodeBranch(schema, parentOf(step, content, options.annotations), options);
}

/** A branch that holds `content` and nothing else, even if that is an empty container. */
export function parentOf(step: PathStep, content: Child, annotations?: Annotations): Branch {
  const node = step.node as DataSchema;
  const key = entryKeyOf(step);
  const slots = emptySlots(node.dataParent);
  const isEntry = key !== undefined && (node.kind === 'list' || node.kind === 'leaf-list');
  slots[node.slot] = isEntry ? new Entries(node).set(key, content as Entry) : content;
  const table = annotations && new Map([[annotationTarget(node, key), annotations]]);
  return new Branch(node.dataParent, slots, table);
}

/** An operation's body inside `input` or `output`. */
export function encodeParameters(
  schema: Schema,
  body: Branch,
  options: EncodeOptions,
): Generator<string, void> {
  const { kind, module } = body.schema as ParametersSchema;
  return encodeBranch(schema, body, { ...options, wrapper: wrapperFor(kind, module) });
}
