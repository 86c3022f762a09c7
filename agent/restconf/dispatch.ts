import type { AgentServices } from '../serving/services.js';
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

/** Finds the resource that a request below the API's root names, and runs the method on it. */
export function dispatch(exchange: Exchange): Reply | Promise<Reply> {
  const { method, path } = exchange.request;
  const resource = resolve(exchange.services, path);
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
function resolve(services: AgentServices, path: string): Resource {
  const [, top = '', rest = ''] = /^\/([^/]*)\/?(.*)$/s.exec(path) ?? [];
  const resource = childOfApi(services, top, rest);
  if (resource) return resource;
  throw notFound(`There is no such resource. Data is below ${API_ROOT}/data.`);
}

function childOfApi(services: AgentServices, top: string, rest: string): Resource | undefined {
  switch (top) {
    case '':
      return rest ? undefined : apiResource;
    case 'yang-library-version':
      return rest ? undefined : libraryVersionResource;
    case 'data':
      return dataResource(services, rest);
    case 'ds':
      return nmdaResource(services, rest);
    case 'operations':
      return rest ? rpcResource(services, rest) : operationsResource;
    case 'yang':
      return schemaResource(services, decodeComponent(rest));
    case 'streams':
      return streamResource(rest);
    case 'subscriptions':
      return subscriptionResource(rest);
  }
  return undefined;
}
