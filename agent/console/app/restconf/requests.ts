// The requests that the console makes, as values that can be sent or copied.
import { joinPieces } from '../../../../yang/codec/print.js';
import { writeYangPatch } from '../../../../yang/document/write-yang-patch.js';
import type { Edit } from '../../../../yang/edit/edit.js';
import type { Schema } from '../../../../yang/schema/schema.js';

export interface Request {
  readonly method: 'GET' | 'POST' | 'PATCH';
  /** From the server's root, percent-encoded, with its query. */
  readonly path: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string;
  /** It may change the configuration. */
  readonly isWrite?: boolean;
}

const RESOURCES = {
  config: '/restconf/ds/ietf-datastores:running',
  state: '/restconf/ds/ietf-datastores:operational',
  both: '/restconf/data',
};

/** The values need no encoding: they are numbers, or made of YANG identifiers. */
type Query = Readonly<Partial<Record<'fields' | 'depth' | 'limit' | 'offset', string | number>>>;

export function readRequest(
  from: keyof typeof RESOURCES,
  path: string,
  query: Query = {},
): Request {
  const parameters = Object.entries(query)
    .filter(([, value]) => value)
    .map(([name, value]) => `${name}=${value}`);
  const search = parameters.length > 0 ? `?${parameters.join('&')}` : '';
  return { method: 'GET', path: RESOURCES[from] + path.replace(/^\/$/, '') + search };
}

export function historyRequest(rpc: string, input: object): Request {
  return {
    method: 'POST',
    path: `/restconf/operations/yangway-history:${rpc}`,
    headers: { 'Content-Type': 'application/yang-data+json' },
    body: JSON.stringify({ 'yangway-history:input': input }),
    isWrite: rpc === 'rollback',
  };
}

/** The id of each edit is its index. */
export function patchRequest(schema: Schema, edits: readonly Edit[], comment: string): Request {
  const patch = {
    patchId: 'console',
    comment: comment.trim() || undefined,
    edits: edits.map((edit, index) => ({ ...edit, editId: String(index) })),
  };
  return {
    method: 'PATCH',
    path: RESOURCES.both,
    headers: { 'Content-Type': 'application/yang-patch+json' },
    body: joinPieces(writeYangPatch(schema, patch, { encoding: 'json' })),
    isWrite: true,
  };
}

export function streamRequest(since: string): Request {
  return {
    method: 'GET',
    path: `/restconf/streams/NETCONF/json?start-time=${encodeURIComponent(since)}`,
    headers: { Accept: 'text/event-stream' },
  };
}
