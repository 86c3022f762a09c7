import type { SessionSpec } from '../spec.js';

/**
 * The one session that serves several requests for a path (RFC 5882 2): the most demanding of
 * their timers, and every other setting from a request that has it, by preference the first.
 */
export function mergeSpecs(first: SessionSpec, second: SessionSpec): SessionSpec {
  const stated = Object.entries(first).filter(([, value]) => value !== undefined);
  return {
    ...second,
    ...Object.fromEntries(stated),
    path: { ...first.path, source: first.path.source ?? second.path.source } as SessionSpec['path'],
    multiplier: Math.min(first.multiplier, second.multiplier),
    desiredMinTx: Math.min(first.desiredMinTx, second.desiredMinTx),
    requiredMinRx: Math.min(first.requiredMinRx, second.requiredMinRx),
  };
}
