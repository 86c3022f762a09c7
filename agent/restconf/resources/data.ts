// Which methods a datastore or data resource has: RFC 8040 3.4 to 3.6, RFC 8527 3.
import { identityOf, PRIVATE_CANDIDATE } from '../../../datastore/names.js';
import type { DataPath } from '../../../yang/data/path.js';
import type { AgentServices } from '../../serving/services.js';
import { badRequest, notFound } from '../errors.js';
import type { Exchange, Resource } from '../exchange.js';
import { decodeComponent } from '../query.js';
import { readData } from './data-read.js';
import { createChild, deleteData, patchData, replaceData } from './data-write.js';
import { operationResource } from './operation.js';
import { isWholeList, resolvePath, type Target } from './target.js';

export function dataResource({ schema }: AgentServices, apiPath: string): Resource {
  const path = resolvePath(schema, apiPath);
  return resourceAt({ datastore: 'running-and-state', base: '/data', path });
}

/** `rest` is the datastore's identity and then the path in it. */
export function nmdaResource({ schema, datastores }: AgentServices, rest: string): Resource {
  const [written = '', ...steps] = rest.split('/');
  if (decodeComponent(written) === PRIVATE_CANDIDATE) {
    return privateCandidateResource(resolvePath(schema, steps.join('/')));
  }
  const { names } = datastores;
  const datastore = names.find((name) => identityOf(name) === decodeComponent(written));
  if (!datastore) throw notFound(`The datastores are ${names.map(identityOf).join(', ')}.`);
  const path = resolvePath(schema, steps.join('/'));
  return resourceAt({ datastore, base: `/ds/${identityOf(datastore)}`, path });
}

/** That of the user who asks. */
function privateCandidateResource(path: DataPath): Resource {
  const resource = resourceAt({ datastore: 'candidate', base: `/ds/${PRIVATE_CANDIDATE}`, path });
  const methods = Object.entries(resource).map(([method, handle]) => [
    method,
    (exchange: Exchange) => {
      const session = exchange.services.datastores.namingPrivateCandidate(exchange.session);
      return handle({ ...exchange, session });
    },
  ]);
  return Object.fromEntries(methods) as Resource;
}

function resourceAt(target: Target): Resource {
  const { datastore, path } = target;
  const node = path.at(-1)?.node;
  if (node?.kind === 'notification') throw notFound(`"${node.name}" is a notification, not data.`);
  if (node?.kind === 'rpc') {
    throw notFound(`"${node.name}" is an RPC: it is below /restconf/operations.`);
  }
  if (node?.kind === 'action') {
    if (datastore === 'running-and-state' || datastore === 'operational') {
      return operationResource(path);
    }
    throw badRequest('Actions are below /restconf/data and ietf-datastores:operational only.');
  }

  const GET: Resource['GET'] = (exchange) => readData(exchange, target);
  if (
    ['intended', 'operational', 'factory-default'].includes(datastore) ||
    node?.config === false
  ) {
    return { GET };
  }
  const holdsNodes = !node || node.kind === 'container' || node.kind === 'list';
  const isSingle = !isWholeList(path.at(-1));
  return {
    GET,
    ...(holdsNodes && isSingle && { POST: (exchange) => createChild(exchange, target) }),
    PUT: (exchange) => replaceData(exchange, target),
    PATCH: (exchange) => patchData(exchange, target),
    ...(node && { DELETE: (exchange) => deleteData(exchange, target) }),
  };
}
