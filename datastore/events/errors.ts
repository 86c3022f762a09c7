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
  'unchanging-selection': [YANG_PUSH, 'operation-failed'],
} as const satisfies Record<string, readonly [string, ErrorTag]>;

type Hints = { readonly 'period-hint': number } | { readonly 'filter-failure-hint': string };

export class SubscriptionError extends YangError {
  constructor(
    reason: keyof typeof REASONS,
    message: string,
    private readonly hints?: Hints,
  ) {
    const [module, tag] = REASONS[reason];
    super({ tag, appTag: `${module}:${reason}`, message });
  }

  /** RFC 8640 7: the hints go in a container that is named after the RPC and its target. */
  inReplyTo(rpc: string, target: 'stream' | 'datastore'): YangError {
    if (!this.hints) return this;
    const module = target === 'stream' ? SUBSCRIBED_NOTIFICATIONS : YANG_PUSH;
    const structure = { module, name: `${rpc}-${target}-error-info`, leaves: this.hints };
    return new YangError({ ...this.diagnostics[0], info: { structure } });
  }
}

export const filterError = (message: string): SubscriptionError =>
  new SubscriptionError('filter-unsupported', message, { 'filter-failure-hint': message });

/** For a parameter that no identity covers. */
export function parameterError(tag: ErrorTag, badElement: string, message: string): YangError {
  return new YangError({ tag, layer: 'protocol', message, info: { badElement } });
}

/** The type of an XPath filter refuses a bad one as the RPC is decoded, and knows no identity. */
export function withFilterReason(error: unknown): unknown {
  if (!(error instanceof YangError)) return error;
  const [{ tag, path = [], message }] = error.diagnostics;
  const [operation, parameter] = path;
  const target = /^(stream|datastore)-xpath-filter$/.exec(parameter?.node.name ?? '')?.[1];
  const rpc = operation?.node.module.name === SUBSCRIBED_NOTIFICATIONS && operation.node;
  if (tag !== 'invalid-value' || !target || !rpc || rpc.kind !== 'rpc') return error;
  return filterError(message).inReplyTo(rpc.name, target as 'stream' | 'datastore');
}
