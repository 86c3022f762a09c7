import type { DataPath } from '../../../../yang/data/path.js';
import type { Branch } from '../../../../yang/data/tree.js';
import { formatApiPath } from '../../../../yang/document/api-path.js';
import type { JsonObject, JsonValue } from '../../../../yang/json/cursor.js';
import { branchFromObject, childToJson, memberName } from '../../../../yang/json/objects.js';
import type { DataSchema } from '../../../../yang/schema/schema.js';
import type { Value } from '../../../../yang/types/value.js';
import type { DataView } from '../route.js';
import { readRequest } from '../restconf/requests.js';
import type { Session } from '../session.js';

/** From the root, with all that is at `path` and nothing else but the keys on the way. */
export async function readTree(
  { client, schema }: Session,
  view: DataView,
  path: DataPath,
  fields?: string,
): Promise<Branch> {
  const json = await client.read<JsonValue>(readRequest(view, formatApiPath(path), { fields }));
  const wrap = (inner: JsonValue, { node, keys = [] }: DataPath[number], depth: number) => {
    const name = memberName(node as DataSchema);
    if (node.kind !== 'list' || depth === path.length - 1) return { [name]: inner };
    const named = node.keys.map((key, at) => [key.name, childToJson(key, keys[at] as Value)]);
    return { [name]: [{ ...Object.fromEntries(named), ...(inner as JsonObject) } as JsonObject] };
  };
  const root = json === undefined ? {} : path.reduceRight<JsonValue>(wrap, json);
  return branchFromObject(schema, schema.root, root);
}
