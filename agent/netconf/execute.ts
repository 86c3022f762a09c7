import { withFilterReason } from '../../datastore/events/errors.js';
import type { Invocation } from '../../yang/codec/invocation-builder.js';
import { type Diagnostic, throwIfAny } from '../../yang/error.js';
import type { OperationSchema } from '../../yang/schema/schema.js';
import { writeXml } from '../../yang/xml/write.js';
import type { AgentServices } from '../serving/services.js';
import { namesPrivateCandidate, type Outcome } from './operations/call.js';
import { protocolOperation } from './operations/index.js';
import type { Request } from './request.js';
import type { OpenSession } from './open-session.js';

/**
 * Authorizes, validates and runs a request. Nothing is awaited before a handler starts, so a lock
 * or a subscription cannot be made for a session that has ended meanwhile.
 */
export async function execute(
  request: Request,
  session: OpenSession,
  services: AgentServices,
): Promise<Outcome> {
  const invocation = invocationOf(request);
  const { path, body: input } = invocation;
  const handler = protocolOperation(path.at(-1)?.node as OperationSchema);
  if (handler) {
    check(invocation, session, services);
    return (
      (await handler({
        services,
        session,
        input,
        payload: request.payload,
        meter: request.admission,
      })) ?? {}
    );
  }
  const output = await services.operations.invoke(session.identity, path, input);
  return output.isEmpty ? {} : { content: writeXml(services.schema, output) };
}

function check({ path, body }: Invocation, session: OpenSession, services: AgentServices): void {
  const datastore = services.datastores.snapshot('running');
  services.access.rightsOf(session.identity, datastore).checkOperation(path);
  throwIfAny(services.validator.validateOperation(body, { path, datastore }).map(asProtocolError));
  if (namesPrivateCandidate(body)) services.datastores.namingPrivateCandidate(session.identity);
}

/** The validator speaks of data. RFC 6241 Appendix A has its own tags for parameters. */
function asProtocolError(diagnostic: Diagnostic): Diagnostic {
  const { tag, appTag, path, info } = diagnostic;
  const last = path?.at(-1)?.node;
  const fault = { ...diagnostic, layer: 'protocol' } as const;
  if (tag === 'data-missing' && appTag !== 'instance-required') {
    const badElement = last?.kind === 'rpc' ? info?.missingChoice : last?.name;
    return { ...fault, tag: 'missing-element', appTag: undefined, info: { badElement } };
  }
  // RFC 8526 3.1.1: a `when` keeps the origin parameters to the operational datastore.
  if (tag === 'unknown-element' && path?.[0]?.node.name === 'get-data') {
    const message = `"${last?.name}" is only for the operational datastore.`;
    return { ...fault, tag: 'invalid-value', message };
  }
  return fault;
}

function invocationOf(request: Request) {
  try {
    return request.invocation();
  } catch (error) {
    throw withFilterReason(error);
  }
}
