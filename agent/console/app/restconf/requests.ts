// The requests that the console makes, as values that can be sent or copied.
import { joinPieces } from '../../../../yang/codec/print.js';
import type { DataPath } from '../../../../yang/data/path.js';
import { formatApiPath } from '../../../../yang/document/api-path.js';
import { writeYangPatch } from '../../../../yang/document/write-yang-patch.js';
import type { Edit } from '../../../../yang/edit/edit.js';
import type { Schema } from '../../../../yang/schema/schema.js';

export interface Request {
  readonly method: 'GET' | 'POST' | 'PATCH' | 'DELETE';
  /** From the server's root, percent-encoded, with its query. */
  readonly path: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string;
  /** It may change the configuration. */
  readonly isWrite?: boolean;
}

export const PRIVATE_CANDIDATE = 'yangway-private-candidate:private-candidate';

const RESOURCES = {
  config: '/restconf/ds/ietf-datastores:running',
  state: '/restconf/ds/ietf-datastores:operational',
  both: '/restconf/data',
  candidate: `/restconf/ds/${PRIVATE_CANDIDATE}`,
};

type Query = Readonly<Record<string, string | number | undefined>>;

/** Empty values are left out, and the separators of `fields` stay readable. */
function searchOf(query: Query): string {
  const encode = (value = '') =>
    encodeURIComponent(value).replace(/%2F|%3A|%3B/g, decodeURIComponent);
  const parameters = Object.entries(query)
    .filter(([, value]) => value)
    .map(([name, value]) => `${name}=${encode(String(value))}`);
  return parameters.length > 0 ? `?${parameters.join('&')}` : '';
}

export function readRequest(
  from: keyof typeof RESOURCES,
  path: string,
  query: Query = {},
): Request {
  return { method: 'GET', path: RESOURCES[from] + path.replace(/^\/$/, '') + searchOf(query) };
}

export function consoleRequest(name: string, query: Query = {}): Request {
  return { method: 'GET', path: `/console/${name}${searchOf(query)}` };
}

function invocation(path: string, module: string, input: object): Request {
  if (Object.keys(input).length === 0) return { method: 'POST', path };
  const headers = { 'Content-Type': 'application/yang-data+json' };
  return { method: 'POST', path, headers, body: JSON.stringify({ [`${module}:input`]: input }) };
}

export const rpcRequest = (name: `${string}:${string}`, input: object = {}): Request =>
  invocation(`/restconf/operations/${name}`, name.replace(/:.*/, ''), input);

/** `path` ends in an RPC or an action. */
export function operationRequest(path: DataPath, input: object): Request {
  const base = path.length > 1 ? RESOURCES.both : '/restconf/operations';
  return invocation(base + formatApiPath(path), path.at(-1)?.node.module.name ?? '', input);
}

export function historyRequest(rpc: string, input: object): Request {
  return { ...rpcRequest(`yangway-history:${rpc}`, input), isWrite: rpc === 'rollback' };
}

/** A YANG Patch. The id of each edit is its index. */
export function patchText(schema: Schema, edits: readonly Edit[], comment = ''): string {
  const patch = {
    patchId: 'console',
    comment: comment.trim() || undefined,
    edits: edits.map((edit, index) => ({ ...edit, editId: String(index) })),
  };
  return joinPieces(writeYangPatch(schema, patch, { encoding: 'json' }));
}

export function patchRequest(
  schema: Schema,
  edits: readonly Edit[],
  { to = 'both', comment }: { to?: 'both' | 'candidate'; comment?: string } = {},
): Request {
  return {
    method: 'PATCH',
    path: RESOURCES[to],
    headers: { 'Content-Type': 'application/yang-patch+json' },
    body: patchText(schema, edits, comment),
    isWrite: to === 'both',
  };
}

export function streamRequest(since: string): Request {
  return {
    method: 'GET',
    path: `/restconf/streams/NETCONF/json?start-time=${encodeURIComponent(since)}`,
    headers: { Accept: 'text/event-stream' },
  };
}
