import { HttpError, notFound } from './errors.js';
import type { Exchange, Method, Resource } from './exchange.js';
import { API_ROOT } from './locations.js';
import { PATCH_TYPES } from './media-types.js';
import { decodeComponent } from './query.js';
import type { Reply } from './reply.js';
import { apiResource, libraryVersionResource, operationsResource } from './resources/api.js';
import { dataResource, nmdaResource } from './resources/data.js';
import { rpcResource } from './resources/operation.js';
import { schemaResource } from './resources/schema.js';
import { streamResource, subscriptionResource } from './resources/stream.js';

type Finder = (rest: string, exchange: Exchange) => Resource | undefined;

/** By the first segment below the API's root. */
export const API_CHILDREN: ReadonlyMap<string, Finder> = new Map<string, Finder>([
  ['', (rest) => (rest ? undefined : apiResource)],
  ['yang-library-version', (rest) => (rest ? undefined : libraryVersionResource)],
  ['data', (rest, { services }) => dataResource(services, rest)],
  ['ds', (rest, { services }) => nmdaResource(services, rest)],
  ['operations', (rest, { services }) => (rest ? rpcResource(services, rest) : operationsResource)],
  ['yang', (rest, exchange) => schemaResource(exchange, decodeComponent(rest))],
  ['streams', streamResource],
  ['subscriptions', subscriptionResource],
]);

/** Finds the resource that a request below the API's root names, and runs the method on it. */
export function dispatch(exchange: Exchange): Reply | Promise<Reply> {
  const { method, path } = exchange.request;
  const resource = resolve(exchange, path);
  const handler = resource[(method === 'HEAD' ? 'GET' : method) as Method];
  if (handler) return handler(exchange);

  const methods = Object.keys(resource).map((name) => (name === 'GET' ? 'GET, HEAD' : name));
  const Allow = [...methods, 'OPTIONS'].join(', ');
  if (method === 'OPTIONS') {
    const patches = resource.PATCH && { 'Accept-Patch': PATCH_TYPES };
    return { status: 200, headers: { Allow, ...patches } };
  }
  const message = `This resource does not take ${method}, only ${Allow}.`;
  throw new HttpError(405, 'operation-not-supported', message, { Allow });
}

/** The path stays percent-encoded until it is split: a key may hold "/" and ",". */
function resolve(exchange: Exchange, path: string): Resource {
  const [, top = '', rest = ''] = /^\/([^/]*)\/?(.*)$/s.exec(path) ?? [];
  const resource = API_CHILDREN.get(top)?.(rest, exchange);
  if (resource) return resource;
  throw notFound(`There is no such resource. Data is below ${API_ROOT}/data.`);
}
