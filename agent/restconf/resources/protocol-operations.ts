// The RPCs that each protocol carries out in its own way.
import { commitOptionsOf } from '../../../datastore/commit/confirmed-commit.js';
import type { Datastores } from '../../../datastore/datastores.js';
import { PRIVATE_CANDIDATE } from '../../../datastore/names.js';
import { valueIn } from '../../../datastore/tree/named-child.js';
import type { Invocation } from '../../../datastore/operations.js';
import type { Encoding } from '../../../yang/codec/decoding.js';
import { Branch } from '../../../yang/data/tree.js';
import { branchToObject } from '../../../yang/json/objects.js';
import type { OperationSchema } from '../../../yang/schema/schema.js';
import type { AgentServices } from '../../serving/services.js';
import { badRequest } from '../errors.js';
import { establishSubscription } from './stream.js';

type Call = Invocation & { readonly encoding: Encoding };
type Handler = (services: AgentServices, call: Call) => unknown;

const HANDLERS: Readonly<Record<string, Handler>> = {
  'ietf-subscribed-notifications:establish-subscription': (services, call) =>
    establishSubscription(services, call.session, call.input, call.encoding),
  'ietf-subscribed-notifications:modify-subscription': ({ subscriptions }, { session, input }) =>
    subscriptions.modify(session, input),
  'ietf-subscribed-notifications:delete-subscription': ({ subscriptions }, { session, input }) =>
    subscriptions.delete(session, input),
  'ietf-subscribed-notifications:kill-subscription': ({ subscriptions }, { input }) =>
    subscriptions.kill(input),
  'ietf-yang-push:resync-subscription': ({ subscriptions }, { session, input }) =>
    subscriptions.resync(session, input),

  // Without these, what is written to the candidate datastore could not be used.
  'ietf-netconf:commit': commit,
  'ietf-netconf:cancel-commit': ({ datastores }, { session, input }) =>
    datastores.cancelCommit(session, valueIn<string>(input, 'persist-id')),
  'ietf-netconf:discard-changes': ({ datastores }, call) =>
    datastores.discardChanges(choosingCandidate(datastores, call)),
  'ietf-netconf:validate': validate,
};

/** Their other RPCs need a session, or do what an HTTP method does. */
const NETCONF_MODULES = [
  'ietf-netconf',
  'ietf-netconf-monitoring',
  'ietf-netconf-nmda',
  'ietf-netconf-partial-lock',
  'notifications',
];

const handlerOf = ({ kind, module, name }: OperationSchema) =>
  kind === 'rpc' ? HANDLERS[`${module.name}:${name}`] : undefined;

export function isOffered(operation: OperationSchema): boolean {
  // It is the way to break a lock. The NETCONF server registers it with `Operations`.
  if (operation.name === 'kill-session') return true;
  return handlerOf(operation) !== undefined || !NETCONF_MODULES.includes(operation.module.name);
}

/** Checks and runs any operation. Its output may be empty. */
export async function runOperation(services: AgentServices, call: Call): Promise<Branch> {
  const { session, path, input } = call;
  const operation = path.at(-1)?.node as OperationSchema;
  const handler = handlerOf(operation);
  if (!handler) return services.operations.invoke(session, path, input);
  await services.operations.check(session, path, input);
  const output = await handler(services, call);
  return output instanceof Branch ? output : new Branch(operation.output);
}

/** The status of a success without output. RFC 8650 3.3 departs from RFC 8040 3.6. */
export function emptyStatusOf({ module }: OperationSchema): number {
  return ['ietf-subscribed-notifications', 'ietf-yang-push'].includes(module.name) ? 200 : 204;
}

/** The session whose candidate the input means: the shared one, unless it says otherwise. */
const choosingCandidate = (datastores: Datastores, { session, input }: Call) =>
  valueIn(input, 'private-candidate') === undefined
    ? session
    : datastores.namingPrivateCandidate(session);

async function commit({ datastores }: AgentServices, call: Call): Promise<void> {
  const options = commitOptionsOf(call.input);
  if (options.confirmed && options.persist === undefined) {
    throw badRequest('RESTCONF has no session to tie a confirmed commit to. Add "persist".');
  }
  await datastores.commit(choosingCandidate(datastores, call), options);
}

function validate({ datastores }: AgentServices, { session, input }: Call): Promise<void> {
  if (valueIn(valueIn<Branch>(input, 'source'), 'datastore') === PRIVATE_CANDIDATE) {
    return datastores.validate(datastores.namingPrivateCandidate(session), 'candidate');
  }
  const source = branchToObject(input).source as object;
  const datastore = (['candidate', 'running', 'startup'] as const).find((name) => name in source);
  if (datastore) return datastores.validate(session, datastore);
  throw badRequest('Over RESTCONF, the source is "candidate", "running" or "startup".');
}
