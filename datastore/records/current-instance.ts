import { Branch, type Child, Entries, type Entry, type Instance } from '../../yang/data/tree.js';
import { YangError } from '../../yang/error.js';
import { memberName } from '../../yang/json/objects.js';
import type { DataSchema, Schema } from '../../yang/schema/schema.js';
import { holdsEntries } from './changed-records.js';
import { entryRecordKey, listKeyOf } from './record-key.js';
import { instanceFromJson, type RecordValue } from './record-value.js';

export const outdated = (): YangError =>
  new YangError({ tag: 'invalid-value', message: 'It was stored under other modules.' });

/** What a record holds. Throws a YangError unless the loaded modules would store it just so. */
export function currentInstance(
  schema: Schema,
  node: DataSchema,
  key: string,
  { json, rank }: RecordValue,
): Instance {
  const listKey = listKeyOf(key);
  const isRepeated = node.kind === 'list' || node.kind === 'leaf-list';
  if (!node.config || isRepeated !== (listKey !== undefined)) throw outdated();
  const instance = instanceFromJson(schema, node, json);
  const isVacant = node.kind === 'container' && !node.presence && (instance as Branch).isEmpty;
  if (!isAsStored(node, isVacant ? undefined : instance, json)) throw outdated();
  if (!isRepeated) return instance;
  const hasSameKey = entryRecordKey(listKey as string, instance as Entry) === key;
  if (hasSameKey && node.orderedByUser === (rank !== undefined)) return instance;
  throw outdated();
}

function isAsStored(node: DataSchema, child: Child | undefined, json: unknown): boolean {
  if (child instanceof Entries) return false;
  // A record has an empty object for a container whose lists are records of their own.
  if (child === undefined) return node.kind === 'container' && holdsEntries(node);
  if (!(child instanceof Branch)) return typeof child === 'object' || child === json;
  return child.schema.dataChildren.every((inner) => {
    const name = memberName(inner);
    if (!Object.hasOwn(json as object, name)) return true;
    return isAsStored(inner, child.get(inner), (json as Record<string, unknown>)[name]);
  });
}
