import { type ErrorTag, YangError } from '../../yang/error.js';
import { SUBSCRIBED_NOTIFICATIONS, YANG_PUSH } from './notification.js';

/** The module of each identity, and its `error-tag` (RFC 8640 7, RFC 8650 3.3). */
const REASONS = {
  'encoding-unsupported': [SUBSCRIBED_NOTIFICATIONS, 'invalid-value'],
  'filter-unsupported': [SUBSCRIBED_NOTIFICATIONS, 'invalid-value'],
  'insufficient-resources': [SUBSCRIBED_NOTIFICATIONS, 'resource-denied'],
  'no-such-subscription': [SUBSCRIBED_NOTIFICATIONS, 'invalid-value'],
  'datastore-not-subscribable': [YANG_PUSH, 'invalid-value'],
  'no-such-subscription-resync': [YANG_PUSH, 'invalid-value'],
  'on-change-sync-unsupported': [YANG_PUSH, 'operation-not-supported'],
  'on-change-unsupported': [YANG_PUSH, 'operation-not-supported'],
  'period-unsupported': [YANG_PUSH, 'invalid-value'],
} as const satisfies Record<string, readonly [string, ErrorTag]>;

export function subscriptionError(reason: keyof typeof REASONS, message: string): YangError {
  const [module, tag] = REASONS[reason];
  return new YangError({ tag, appTag: `${module}:${reason}`, message });
}

/** For a parameter that no identity covers. */
export function parameterError(tag: ErrorTag, badElement: string, message: string): YangError {
  return new YangError({ tag, layer: 'protocol', message, info: { badElement } });
}

/** The type of an XPath filter refuses a bad one as the RPC is decoded, and knows no identity. */
export function withFilterReason(error: unknown): unknown {
  if (!(error instanceof YangError)) return error;
  const [{ tag, path = [], message }] = error.diagnostics;
  const [operation, parameter] = path;
  const isFilter =
    operation?.node.kind === 'rpc' &&
    operation.node.module.name === SUBSCRIBED_NOTIFICATIONS &&
    parameter?.node.name.endsWith('-xpath-filter');
  return isFilter && tag === 'invalid-value'
    ? subscriptionError('filter-unsupported', message)
    : error;
}
