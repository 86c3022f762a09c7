// Decodes a file of each type. Faults stay in the `Decoding`, so that a caller can go on with what
// could be read; only text that is not well-formed throws.
import { BranchBuilder } from '../codec/branch-builder.js';
import { Decoding } from '../codec/decoding.js';
import { EditBuilder } from '../codec/edit-builder.js';
import { InvocationBuilder, type InvocationKind } from '../codec/invocation-builder.js';
import { moduleOf, unknownNode } from '../codec/unknown-node.js';
import type { Branch } from '../data/tree.js';
import type { DataPath } from '../data/path.js';
import type { Edit } from '../edit/edit.js';
import type { OperationSchema, Schema } from '../schema/schema.js';
import { atOnce } from '../work.js';
import * as envelopes from './envelopes.js';
import { feedWrapped, wrapperFor } from './feed.js';
import type { DocumentType, TreeType } from './kinds.js';
import { YANG_PATCH } from './patch-envelope.js';
import type { SourceFile } from './source-file.js';
import { decodeYangPatch } from './yang-patch.js';

export interface TreeOptions {
  readonly type: TreeType;
  /** The RPC or action of a file that does not name it: an `<rpc-reply>`, `input` or `output`. */
  readonly operation?: DataPath | undefined;
  /** The file is a store's export: see `Rejection.isDangling`. */
  readonly isStored?: boolean;
}

/** A datastore's tree or a structure, at the empty path; or the body of what `path` ends in. */
export interface FileTree {
  readonly path: DataPath;
  readonly body: Branch;
}

const TOP = { line: 1, column: 1 };

export function readTree(
  decoding: Decoding,
  source: SourceFile,
  { type, operation }: TreeOptions,
): FileTree | undefined {
  switch (type) {
    case 'config':
    case 'state':
      return readRoot(new BranchBuilder(decoding, decoding.schema.root, [], TOP), source);
    case 'structure':
      return readStructure(decoding, source);
    case 'notification':
      return readInvocation(decoding, source, 'notification', envelopes.NOTIFICATION_ENVELOPES);
    default:
      return readOperation(decoding, source, type === 'rpc' ? 'input' : 'output', operation);
  }
}

/** Values are checked, constraints are not. Throws a YangError with every fault. */
export function readSoundTree(schema: Schema, source: SourceFile, options: TreeOptions): FileTree {
  const decoding = decodingFor(schema, source, options);
  const tree = readTree(decoding, source, options);
  decoding.throwIfFailed();
  return tree as FileTree;
}

/** The data for a document of type `use`: an edit changes configuration, all else may see state. */
export function readDatastore(schema: Schema, source: SourceFile, use: DocumentType): Branch {
  return readSoundTree(schema, source, { type: use === 'edit' ? 'config' : 'state' }).body;
}

export function decodingFor(
  schema: Schema,
  { file, origin }: SourceFile,
  { type, isStored }: TreeOptions,
): Decoding {
  return new Decoding(schema, {
    file,
    origin,
    isStored,
    configOnly: type === 'config',
    maxErrors: Infinity,
  });
}

function readRoot(builder: BranchBuilder, source: SourceFile, within = envelopes.DATA_ENVELOPES) {
  envelopes.feedFile(source.text, source.encoding, within, builder);
  return { path: builder.path, body: builder.build() };
}

function readStructure(decoding: Decoding, source: SourceFile): FileTree | undefined {
  const { schema } = decoding;
  const top = envelopes.firstName(source);
  const module = moduleOf(schema, top);
  const roots = schema.templates.map(({ root }) => root);
  const root = roots.find((each) => module && each.dataChild(module.name, top.name));
  if (root)
    return readRoot(new BranchBuilder(decoding, root, [], TOP), source, envelopes.NO_ENVELOPES);
  const candidates = roots.flatMap(({ dataChildren }) => dataChildren);
  decoding.report(unknownNode(schema, schema.root, candidates, top), TOP);
  return undefined;
}

function readInvocation(
  decoding: Decoding,
  source: SourceFile,
  kind: InvocationKind,
  within: envelopes.Envelopes,
): FileTree | undefined {
  const builder = new InvocationBuilder(decoding, kind);
  envelopes.feedFile(source.text, source.encoding, within, builder);
  return builder.partial(TOP);
}

function readOperation(
  decoding: Decoding,
  source: SourceFile,
  direction: 'input' | 'output',
  path: DataPath | undefined,
): FileTree | undefined {
  const { name } = envelopes.firstName(source);
  const isReply = direction === 'output' && name === 'rpc-reply';
  if (!isReply && name !== direction) {
    return readInvocation(decoding, source, direction, envelopes.RPC_ENVELOPES);
  }
  if (!path) {
    const message = `"${name}" does not say which RPC or action it belongs to: name the operation.`;
    decoding.report({ tag: 'missing-element', message }, TOP);
    return undefined;
  }
  const node = (path.at(-1)?.node as OperationSchema)[direction];
  const builder = new BranchBuilder(decoding, node, path, TOP);
  if (isReply) return readRoot(builder, source, envelopes.REPLY_ENVELOPES);
  atOnce(feedWrapped(source.text, source.encoding, wrapperFor(direction, node.module), builder));
  return { path, body: builder.build() };
}

const DEFAULT_OPERATIONS = ['merge', 'replace', 'none'] as const;

/** An `<edit-config>`, its `<config>`, or a YANG Patch. Throws a YangError with every fault. */
export function readEdits(schema: Schema, source: SourceFile): readonly Edit[] {
  const { text, encoding, file, origin } = source;
  const options = { encoding, file, origin, maxErrors: Infinity };
  const { name, qualifier } = envelopes.firstName(source);
  if (name === YANG_PATCH.name && [YANG_PATCH.module, YANG_PATCH.namespace].includes(qualifier)) {
    return decodeYangPatch(schema, [], text, options).edits;
  }
  const builder = EditBuilder.create(schema, options);
  const fields = envelopes.feedFile(text, encoding, envelopes.EDIT_ENVELOPES, builder);
  const field = fields.get('default-operation');
  const value = field?.text.trim() ?? 'merge';
  const operation = DEFAULT_OPERATIONS.find((each) => each === value);
  if (!operation) {
    const message = `"default-operation" is one of ${DEFAULT_OPERATIONS.join(', ')}; not "${value}".`;
    builder.report({ tag: 'invalid-value', message, value }, field);
  }
  return builder.edits(operation);
}
