import type { OperationSchema } from '../../../yang/schema/schema.js';
import type { Handlers } from './call.js';
import { CONFIGURING } from './configuration.js';
import { GET_SCHEMA } from './get-schema.js';
import { PARTIAL_LOCKING } from './partial-lock.js';
import { RETRIEVAL } from './retrieval.js';
import { SUBSCRIBING } from './subscription.js';
import { TERMINATION } from './termination.js';

/** No two of these share the name of an operation, but a user's module may have its own "commit". */
const PROTOCOL_MODULES = new Set([
  'ietf-netconf',
  'ietf-netconf-monitoring',
  'ietf-netconf-nmda',
  'ietf-netconf-partial-lock',
  'ietf-subscribed-notifications',
  'ietf-yang-push',
  'notifications',
]);

const HANDLERS: Handlers = {
  ...CONFIGURING,
  ...GET_SCHEMA,
  ...PARTIAL_LOCKING,
  ...RETRIEVAL,
  ...SUBSCRIBING,
  ...TERMINATION,
};

/** The handler of an operation that belongs to NETCONF. All others go to `Operations`. */
export function protocolOperation({ module, name }: OperationSchema) {
  return PROTOCOL_MODULES.has(module.name) ? HANDLERS[name] : undefined;
}
