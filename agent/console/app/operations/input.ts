// The input of an operation, as the texts of its fields.
import type { JsonObject, JsonValue } from '../../../../yang/json/cursor.js';
import { childToJson, memberName } from '../../../../yang/json/objects.js';
import type { DataSchema, Schema } from '../../../../yang/schema/schema.js';
import { Rejection } from '../../../../yang/types/rejection.js';
import { parseField, parseValue } from '../data/values.js';

/**
 * By a field's place, as `a/b/0/c`. At the place of a list, a leaf-list or a presence container is
 * the number of its instances.
 */
export type Texts = ReadonlyMap<string, string>;

export const placeOf = (parent: string, step: DataSchema | number) =>
  (parent && `${parent}/`) + (typeof step === 'number' ? step : memberName(step));

export const entryPlaces = (texts: Texts, place: string) =>
  Array.from({ length: Number(texts.get(place) ?? 0) }, (_, index) => placeOf(place, index));

/** The JSON, and by place what is wrong with a field. */
export function inputFrom(schema: Schema, nodes: readonly DataSchema[], texts: Texts) {
  const faults = new Map<string, string>();
  const objectAt = (parent: string, members: readonly DataSchema[]): JsonObject =>
    Object.fromEntries(
      members.flatMap((node) => {
        const value = valueAt(placeOf(parent, node), node);
        return value === undefined ? [] : [[memberName(node), value]];
      }),
    );
  const fieldAt = (place: string, node: Exclude<DataSchema, { dataChildren: unknown }>) => {
    const text = texts.get(place);
    if (!text) return undefined;
    const value =
      node.kind === 'leaf-list' ? parseValue(schema, node, text) : parseField(schema, node, text);
    if (!(value instanceof Rejection)) return childToJson(node, value);
    faults.set(place, value.message);
    return undefined;
  };
  const valueAt = (place: string, node: DataSchema): JsonValue | undefined => {
    if (node.kind === 'container') {
      if (node.presence && entryPlaces(texts, place).length === 0) return undefined;
      const object = objectAt(node.presence ? placeOf(place, 0) : place, node.dataChildren);
      return node.presence || Object.keys(object).length > 0 ? object : undefined;
    }
    if (node.kind !== 'list' && node.kind !== 'leaf-list') return fieldAt(place, node);
    const entries = entryPlaces(texts, place)
      .map((at) => (node.kind === 'list' ? objectAt(at, node.dataChildren) : fieldAt(at, node)))
      .filter((entry) => entry !== undefined);
    return entries.length > 0 ? entries : undefined;
  };
  return { json: objectAt('', nodes), faults };
}
