// RFC 8040 3.3.
import type { Schema } from '../../../yang/schema/schema.js';
import { badRequest } from '../errors.js';
import type { Exchange, Resource } from '../exchange.js';
import { replyEncoding } from '../media-types.js';
import { type Outline, writeOutline } from '../outline.js';
import { Query, refuseQuery } from '../query.js';
import { dataReply, type Reply } from '../reply.js';
import { isOffered } from './protocol-operations.js';

export const apiResource: Resource = {
  GET(exchange) {
    const query = new Query(exchange.request, ['depth', 'fields']);
    const version = libraryVersion(exchange.services.schema);
    const children: Outline = { data: {}, operations: {}, 'yang-library-version': version };
    const byDepth = query.bound('depth', 65535) === 1 ? [] : Object.keys(children);
    const names = query.text('fields')?.replaceAll('ietf-restconf:', '').split(';') ?? byDepth;
    if (names.some((name) => !Object.hasOwn(children, name))) {
      throw badRequest(`Here "fields" selects among ${Object.keys(children).join(', ')}.`);
    }
    const selected = Object.fromEntries(names.map((name) => [name, children[name]]));
    return outlineReply(exchange, { 'ietf-restconf:restconf': selected });
  },
};

export const libraryVersionResource: Resource = {
  GET(exchange) {
    refuseQuery(exchange.request);
    const version = libraryVersion(exchange.services.schema);
    return outlineReply(exchange, { 'ietf-restconf:yang-library-version': version });
  },
};

export const operationsResource: Resource = {
  GET(exchange) {
    const { services, session, request } = exchange;
    refuseQuery(request);
    const rights = services.access.rightsOf(session, services.datastores.snapshot('running'));
    const names = services.schema.root.operations
      .filter(isOffered)
      .map(({ module, name }) => `${module.name}:${name}` as const)
      .filter((name) => rights.verdictOn(name).permits);
    const leaves = Object.fromEntries(names.sort().map((name) => [name, null]));
    return outlineReply(exchange, { 'ietf-restconf:operations': leaves });
  },
};

const libraryVersion = (schema: Schema) => schema.moduleNamed('ietf-yang-library')?.revision;

function outlineReply({ services, request }: Exchange, outline: Outline): Reply {
  const encoding = replyEncoding(request);
  return dataReply(200, encoding, writeOutline(services.schema, outline, encoding));
}
