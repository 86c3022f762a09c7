import { type Branch, Entries } from '../../../../yang/data/tree.js';
import type { DataPath } from '../../../../yang/data/path.js';
import { formatApiPath } from '../../../../yang/document/api-path.js';
import type { JsonObject } from '../../../../yang/json/cursor.js';
import { memberName } from '../../../../yang/json/objects.js';
import type { LeafSchema } from '../../../../yang/schema/schema.js';
import { lineageOf } from '../../../../yang/schema/navigate.js';
import { textOf, type Value } from '../../../../yang/types/value.js';
import { readRequest } from '../restconf/requests.js';
import type { Session } from '../session.js';

const MOST_SUGGESTIONS = 200;

/** Values that a leafref at `from` may take: those of the first entries, and of the staged ones. */
export async function suggestionsFor(
  { client, staging }: Session,
  from: DataPath,
  target: LeafSchema,
): Promise<string[]> {
  const list = listHolding(target, from);
  if (!list) return [];
  const name = memberName(target);
  const query = { fields: name, limit: MOST_SUGGESTIONS };
  const stored = await client.read<JsonObject[]>(readRequest('config', formatApiPath(list), query));
  const added = staging.draft.value.added(list);
  const values = [
    ...(added instanceof Entries ? [...added].map((entry) => (entry as Branch).get(target)) : []),
    ...(stored ?? []).map((entry) => entry[name] as Value | undefined),
  ];
  return [...new Set(values.flatMap((value) => (value === undefined ? [] : textOf(value))))];
}

/** Any list above it must be one that `from` is in too, which gives its keys. */
function listHolding(target: LeafSchema, from: DataPath): DataPath | undefined {
  const node = target.dataParent;
  if (node.kind !== 'list') return undefined;
  const above = lineageOf(node)
    .filter((each) => 'slot' in each)
    .slice(0, -1)
    .map((each) => from.find((step) => step.node === each) ?? { node: each });
  const isNamed = above.every((step) => step.node.kind !== 'list' || 'keys' in step);
  return isNamed ? [...above, { node }] : undefined;
}
