// A record holds the RFC 7951 value of a list entry or a top-level node, without the lists and
// leaf-lists inside it: their entries are records of their own.
import { emptyParent } from '../../yang/compiler/branch-children.js';
import type { Annotations, Instance } from '../../yang/data/tree.js';
import { YangError } from '../../yang/error.js';
import { readAnyContent } from '../../yang/json/any-content.js';
import { ObjectCursor } from '../../yang/json/object-cursor.js';
import { branchFromObject, childToJson, metadataObject } from '../../yang/json/objects.js';
import type { DataSchema, RootSchema, Schema } from '../../yang/schema/schema.js';
import { moduleNameContext } from '../../yang/types/context.js';
import { Rejection } from '../../yang/types/rejection.js';
import type { Value } from '../../yang/types/value.js';

export interface RecordValue {
  readonly json: unknown;
  /** Orders an entry of a user-ordered list among the others. */
  readonly rank?: number;
  /** The RFC 7952 metadata object of a node that is no branch, which its JSON has no room for. */
  readonly metadata?: unknown;
}

const RANKED = /^(-?\d+) /;

const ANNOTATED = /^(-?\d+ )?@/;
const NO_CHILDREN: RootSchema = { kind: 'root', ...emptyParent() };

const isRepeated = ({ kind }: DataSchema) => kind === 'list' || kind === 'leaf-list';

export const shallowJson = (node: DataSchema, instance: Instance): unknown =>
  childToJson(node, instance, isRepeated);

export function formatRecord(
  node: DataSchema,
  instance: Instance,
  rank?: number,
  annotations?: Annotations,
): string {
  const text = JSON.stringify(shallowJson(node, instance));
  return joinRecord(text, rank, annotations && metadataObject(annotations));
}

/** `RANK @METADATA`, each if there is one, come before the JSON text. A line break ends the metadata. */
export function joinRecord(json: string, rank?: number, metadata?: unknown): string {
  const text = metadata === undefined ? json : `@${JSON.stringify(metadata)}\n${json}`;
  return rank === undefined ? text : `${rank} ${text}`;
}

export const hasMetadata = (record: string): boolean => ANNOTATED.test(record);

export function rankOf(record: string): number | undefined {
  const rank = RANKED.exec(record)?.[1];
  return rank === undefined ? undefined : Number(rank);
}

export function parseRecord(record: string): RecordValue {
  const [head = '', digits] = RANKED.exec(record) ?? [];
  const rank = digits === undefined ? undefined : Number(digits);
  if (record[head.length] !== '@') return { json: JSON.parse(record.slice(head.length)), rank };
  const end = record.indexOf('\n');
  const metadata: unknown = JSON.parse(record.slice(head.length + 1, end));
  return { json: JSON.parse(record.slice(end)), rank, metadata };
}

/** Reads a stored metadata object, perhaps under other modules. Throws a YangError. */
export function annotationsFromJson(schema: Schema, metadata: unknown): Annotations | undefined {
  if (metadata === undefined) return undefined;
  return branchFromObject(schema, NO_CHILDREN, { '@': metadata }).annotationsOf();
}

/** Reads what `shallowJson` gave, perhaps under other revisions. Throws a YangError. */
export function instanceFromJson(schema: Schema, node: DataSchema, json: unknown): Instance {
  if (node.kind === 'container' || node.kind === 'list') {
    return branchFromObject(schema, node, json, { configOnly: true, isStored: true });
  }
  if (node.kind !== 'leaf' && node.kind !== 'leaf-list') {
    return readAnyContent(new ObjectCursor(json), node);
  }
  const refusal = (message: string) => new YangError({ tag: 'invalid-value', message });
  if (typeof json === 'object' && !Array.isArray(json)) throw refusal('It is a leaf now.');
  const stored = Array.isArray(json) ? null : (json as Value);
  const value = node.type.parse(stored, moduleNameContext('json', schema, node.module));
  if (!(value instanceof Rejection)) return value;
  if (value.isDangling) return stored;
  throw refusal(value.message);
}
