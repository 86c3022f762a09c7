import type { JsonObject, JsonValue } from '../../../../yang/json/cursor.js';
import type { Client } from '../restconf/client.js';
import { readRequest, type Request } from '../restconf/requests.js';
import { pageOf, pageQuery } from '../widgets/pager.js';
import { pick } from './pick.js';
import type { Meter } from './traffic.js';

export interface LiveRow {
  /** As in a URL. */
  readonly path: string;
  readonly name: string;
  readonly entry: JsonObject;
}

/** A heading, and the path of a leaf in the entry or a way to make the text. */
export type LiveColumn = readonly [title: string, cell: string | ((entry: JsonObject) => string)];

export interface LiveTable {
  readonly title: string;
  /** The list, as in a URL, if the table is just one. */
  readonly list?: string;
  request(offset: number): Request;
  /** In place of the request, where there is a cheaper way to its reply. */
  readonly read?: (
    client: Client,
    offset: number,
    signal: AbortSignal,
  ) => Promise<JsonValue | undefined>;
  pageFrom(reply: JsonValue | undefined, offset: number): { entries: LiveRow[]; more: boolean };
  /** The first links to the entry. One with the title `State` is shown as a badge. */
  readonly columns: readonly LiveColumn[];
  /** For a state that no notification tells of: the timeline notes when it changes. */
  readonly watched?: (entry: JsonObject) => string;
  readonly meter?: (row: LiveRow) => Meter;
}

export interface LiveView {
  readonly title: string;
  /** What the timeline calls it. */
  readonly source: string;
  /** It is shown if the agent implements this module. */
  readonly module: string;
  /** It has state only if one of these runs. */
  readonly adapters: readonly string[];
  tables(client: Client, signal: AbortSignal): LiveTable[] | Promise<LiveTable[]>;
}

export const keysIn = (entry: JsonValue, keys: readonly string[]) =>
  keys.map((key) => encodeURIComponent(pick(entry, key))).join();

/** For a table that is one list, which the agent pages. Its last key names an entry. */
export function pagedList(
  list: string,
  keys: readonly string[],
): Pick<LiveTable, 'list' | 'request' | 'pageFrom'> {
  const rowOf = (entry: JsonObject) => ({
    path: `${list}=${keysIn(entry, keys)}`,
    name: pick(entry, keys.at(-1) ?? ''),
    entry,
  });
  return {
    list,
    request: (offset) => readRequest('both', list, pageQuery(offset)),
    pageFrom: (reply) => pageOf((reply as JsonObject[] | undefined)?.map(rowOf)),
  };
}
