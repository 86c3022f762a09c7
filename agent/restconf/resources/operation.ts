// RFC 8040 3.6, 4.4.2.
import { withFilterReason } from '../../../datastore/events/errors.js';
import { inSlices } from '../../../datastore/pacing/slices.js';
import { Branch } from '../../../yang/data/tree.js';
import type { DataPath } from '../../../yang/data/path.js';
import { decodeParameters, encodeParameters } from '../../../yang/document/resource.js';
import { YangError } from '../../../yang/error.js';
import type { OperationSchema } from '../../../yang/schema/schema.js';
import type { AgentServices } from '../../serving/services.js';
import { optionalBody } from '../body.js';
import { HttpError, notFound } from '../errors.js';
import type { Exchange, Resource } from '../exchange.js';
import { replyEncoding } from '../media-types.js';
import { refuseQuery } from '../query.js';
import { dataReply, type Reply } from '../reply.js';
import { emptyStatusOf, isOffered, runOperation } from './protocol-operations.js';
import { missing, resolvePath } from './target.js';

export function rpcResource({ schema }: AgentServices, name: string): Resource {
  const path = resolvePath(schema, name);
  if (path.at(-1)?.node.kind === 'rpc') return operationResource(path);
  throw notFound('This is not an RPC. Data and actions are below /restconf/data.');
}

/** `path` ends in an RPC or an action. */
export const operationResource = (path: DataPath): Resource => ({
  POST: (exchange) => invoke(exchange, path),
});

async function invoke(exchange: Exchange, path: DataPath): Promise<Reply> {
  const { services, session, request } = exchange;
  const { schema } = services;
  const operation = path.at(-1)?.node as OperationSchema;
  const encoding = replyEncoding(request);
  refuseQuery(request);
  if (!isOffered(operation)) {
    const message = `"${operation.name}" is only for NETCONF sessions.`;
    throw new HttpError(501, 'operation-not-supported', message);
  }
  exchange.admission.checkOperation(path);
  const body = await optionalBody(exchange);
  const input = body
    ? await inSlices(decodeParameters(schema, path, 'input', body.text, body.options)).catch(
        (error: unknown) => {
          throw withFilterReason(error);
        },
      )
    : new Branch(operation.input);

  const call = { session, path, input, encoding: body?.options.encoding ?? encoding };
  const output = await runOperation(services, call).catch((error: unknown) => {
    throw absentParentAs404(error, path);
  });
  if (output.isEmpty) return { status: emptyStatusOf(operation) };
  return dataReply(200, encoding, encodeParameters(schema, output, { encoding, pretty: true }));
}

/** The URL of an action on an entry that does not exist names no resource. */
function absentParentAs404(error: unknown, operationPath: DataPath): unknown {
  if (!(error instanceof YangError)) return error;
  const [{ tag, path }] = error.diagnostics;
  const isAbove = path?.length && path.every((step, index) => step === operationPath[index]);
  return tag === 'data-missing' && isAbove && path.length < operationPath.length
    ? missing(path)
    : error;
}
