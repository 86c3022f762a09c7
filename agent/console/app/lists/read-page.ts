import type { Entry, RepeatedSchema } from '../../../../yang/data/tree.js';
import { formatApiPath } from '../../../../yang/document/api-path.js';
import type { JsonObject, JsonValue } from '../../../../yang/json/cursor.js';
import { branchFromObject } from '../../../../yang/json/objects.js';
import { valueType } from '../../../../yang/types/describe.js';
import type { Value } from '../../../../yang/types/value.js';
import { lastPageOf, PAGE_SIZE } from '../../replies.js';
import { targetOf } from '../data/paths.js';
import type { Place } from '../data/use-draft.js';
import type { Client } from '../restconf/client.js';
import { Refusal } from '../restconf/refusal.js';
import { readRequest, type Request } from '../restconf/requests.js';
import type { Session } from '../session.js';
import { affordable, type ListQuery, type Operand, whereOf } from './list-query.js';

export interface ListPage {
  readonly request?: Request;
  readonly entries: readonly Entry[];
  readonly offset: number;
  readonly more: boolean;
  readonly total: number;
  /** Undefined if the agent has stopped counting. */
  readonly matches?: number;
  /** If the list is too long for a search of all its leaves. */
  readonly searched?: readonly Operand[];
}

export const EMPTY_PAGE: ListPage = { entries: [], offset: 0, more: false, total: 0, matches: 0 };

/** To sort a list of state takes all of it from its adapter, so a longer one is sorted on request. */
export const LONGEST_SCANNED_STATE = 10_000;
const NATURAL_ORDER = 'en-u-kn';

/** `operands` are the leaves to read and to search. */
export async function readPage(
  { client, schema }: Session,
  { view, path }: Place,
  query: ListQuery,
  operands: readonly Operand[],
  signal: AbortSignal,
): Promise<ListPage> {
  const node = targetOf(path) as RepeatedSchema;
  const fieldsOf = (some: readonly Operand[]) =>
    node.kind === 'list' ? some.map((each) => each.path).join(';') : undefined;

  const total = await countOf(
    client,
    { view, path },
    { fields: fieldsOf(operands.slice(0, 1)) },
    signal,
  );
  if (!total) return EMPTY_PAGE;

  const searched = affordable(query, operands, total);
  const where = whereOf(query, searched ?? operands);
  const isSorted = total > 1 && (view === 'config' || total <= LONGEST_SCANNED_STATE);
  const sortBy = query.sort?.by ?? (isSorted ? namingLeaf(node) : undefined);
  const pageAt = async (offset: number): Promise<ListPage> => {
    const request = readRequest(view, formatApiPath(path), {
      fields: fieldsOf(operands),
      'with-defaults': view === 'config' && node.kind === 'list' ? 'report-all' : undefined,
      where,
      'sort-by': sortBy,
      locale: sortBy && !node.orderedByUser ? NATURAL_ORDER : undefined,
      direction: query.sort?.isBackwards ? 'backwards' : undefined,
      offset,
      limit: PAGE_SIZE,
    });
    const { items, remaining } = entriesIn(await client.readWhole(request, signal));
    const entries = items.map((json) =>
      node.kind === 'list' ? branchFromObject(schema, node, json) : (json as Value),
    );
    const matches = remaining === 'unknown' ? undefined : offset + items.length + remaining;
    return { request, entries, offset, more: remaining !== 0, total, matches, searched };
  };
  // The list may have shrunk, or the user may have asked for a row beyond its end.
  return pageAt(query.offset < total ? query.offset : lastPageOf(total)).catch(async (error) => {
    if (!(error instanceof Refusal) || error.status !== 416) throw error;
    return pageAt(lastPageOf((await pageAt(0)).matches ?? 0));
  });
}

/** Undefined if the agent has stopped counting, which it does only with `where`. */
export async function countOf(
  client: Client,
  { view, path }: Place,
  query: { where?: string; fields?: string },
  signal: AbortSignal,
): Promise<number | undefined> {
  const request = readRequest(view, formatApiPath(path), { ...query, limit: 1 });
  const { items, remaining } = entriesIn(await client.readWhole(request, signal));
  return remaining === 'unknown' ? undefined : items.length + remaining;
}

/** Undefined where the list's own order is the natural one. */
function namingLeaf(node: RepeatedSchema): string | undefined {
  const [key, second] = node.kind === 'list' ? node.keys : [node];
  if (!key || node.orderedByUser) return undefined;
  if (!second && /^u?int(8|16|32)$/.test(valueType(key.type).kind)) return undefined;
  return node.kind === 'list' ? key.name : '.';
}

/** The first entry's metadata tells how many follow the page. A leaf-list has it beside it. */
function entriesIn(reply: JsonObject = {}) {
  const name = Object.keys(reply).find((member) => !member.startsWith('@')) ?? '';
  const items = (reply[name] ?? []) as JsonValue[];
  const marks =
    (reply[`@${name}`] as JsonValue[] | undefined)?.[0] ??
    (items[0] as JsonObject | undefined)?.['@'];
  const remaining = (marks as JsonObject | undefined)?.['ietf-list-pagination:remaining'] ?? 0;
  return { items, remaining: remaining as number | 'unknown' };
}
