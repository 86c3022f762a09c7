// RFC 6241 7.1 and 7.7, RFC 6243 4.5.1, RFC 8526 3.1.1.
import { xpathFilter } from '../../../datastore/filters/xpath.js';
import type { OriginFilter, ReadRequest, WithDefaults } from '../../../datastore/read/request.js';
import type { Branch, Entries } from '../../../yang/data/tree.js';
import type { ParametersSchema } from '../../../yang/schema/schema.js';
import { writeXml } from '../../../yang/xml/write.js';
import {
  type Call,
  CONFIGURATION,
  datastoreIn,
  type Handlers,
  type Outcome,
  parameter,
  WRITABLE,
} from './call.js';
import { pageRequestIn } from './pagination.js';

export const RETRIEVAL = {
  get: (call) => read(call, { datastore: 'running-and-state' }),

  'get-config': (call) =>
    read(call, { datastore: datastoreIn(parameter<Branch>(call.input, 'source'), WRITABLE) }),

  'get-data'(call) {
    const { input, services } = call;
    const xpath = parameter<string>(input, 'xpath-filter');
    const depth = parameter(input, 'max-depth');
    const config = parameter<boolean>(input, 'config-filter');
    return read(call, {
      datastore: datastoreIn(input, [...CONFIGURATION, 'operational', 'factory-default']),
      ...(xpath !== undefined && { filter: xpathFilter(xpath, services.schema) }),
      ...(typeof depth === 'number' && { depth }),
      ...(config !== undefined && { content: config ? 'config' : 'nonconfig' }),
      withOrigin: parameter(input, 'with-origin') !== undefined,
      originFilter: originFilterOf(input),
    });
  },
} satisfies Handlers;

async function read(call: Call, request: ReadRequest): Promise<Outcome> {
  const { services, session, input, payload, meter } = call;
  const root = await services.reader.read(session.identity, {
    meter,
    filter: payload.filter(),
    withDefaults: parameter<WithDefaults>(input, 'with-defaults'),
    ...pageRequestIn(input),
    ...request,
  });
  const { namespace } = (input.schema as ParametersSchema).module;
  return { content: writeXml(services.schema, root, { wrapper: { name: 'data', namespace } }) };
}

function originFilterOf(input: Branch): OriginFilter | undefined {
  const negated = parameter<Entries<string>>(input, 'negated-origin-filter');
  const origins = negated ?? parameter<Entries<string>>(input, 'origin-filter');
  return origins && { origins: [...origins], negated: negated !== undefined };
}
