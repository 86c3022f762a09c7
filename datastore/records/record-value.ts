// A record holds the RFC 7951 value of a list entry or a top-level node, without the lists and
// leaf-lists inside it: their entries are records of their own.
import type { Instance } from '../../yang/data/tree.js';
import { YangError } from '../../yang/error.js';
import { readAnyContent } from '../../yang/json/any-content.js';
import { ObjectCursor } from '../../yang/json/object-cursor.js';
import { branchFromObject, childToJson } from '../../yang/json/objects.js';
import type { DataSchema, Schema } from '../../yang/schema/schema.js';
import { moduleNameContext } from '../../yang/types/context.js';
import { Rejection } from '../../yang/types/rejection.js';
import type { Value } from '../../yang/types/value.js';

export interface RecordValue {
  readonly json: unknown;
  /** Orders an entry of a user-ordered list among the others. */
  readonly rank?: number;
}

const RANKED = /^(-?\d+) /;

const isRepeated = ({ kind }: DataSchema) => kind === 'list' || kind === 'leaf-list';

export const shallowJson = (node: DataSchema, instance: Instance): unknown =>
  childToJson(node, instance, isRepeated);

export function formatRecord(node: DataSchema, instance: Instance, rank?: number): string {
  const text = JSON.stringify(shallowJson(node, instance));
  return rank === undefined ? text : `${rank} ${text}`;
}

export function rankOf(record: string): number | undefined {
  const rank = RANKED.exec(record)?.[1];
  return rank === undefined ? undefined : Number(rank);
}

export function parseRecord(record: string): RecordValue {
  const [head, rank] = RANKED.exec(record) ?? [];
  if (head === undefined) return { json: JSON.parse(record) };
  return { json: JSON.parse(record.slice(head.length)), rank: Number(rank) };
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
