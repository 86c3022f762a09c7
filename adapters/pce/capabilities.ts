// What the PCE announces in its Open message, and what it demands of a router's.
import { BIDIRECTIONAL_TYPES } from './associations.js';
import { ALL_GROUPS, type ErrorName, SETUP_TYPE } from './packet/codes.js';
import type { PcepObject } from './packet/objects.js';
import type { Settings } from './spec.js';

type Open = PcepObject<'open'>;

export const SETUP_TYPES: readonly number[] = Object.values(SETUP_TYPE);

export function localOpen(settings: Settings, sessionId: number): Open {
  const { keepalive, deadTimer, trialGroupType, operatorRange: range } = settings;
  return {
    kind: 'open',
    keepalive,
    deadTimer: keepalive === 0 ? 0 : deadTimer,
    sessionId,
    stateful: { update: true, instantiation: true },
    setupTypes: SETUP_TYPES,
    // RFC 8664 5.1: a PCE sets the X flag.
    maxSidDepth: Infinity,
    associationTypes: [...BIDIRECTIONAL_TYPES, trialGroupType],
    operatorRanges: range && BIDIRECTIONAL_TYPES.map((type) => ({ type, ...range })),
  };
}

/** RFC 8408 5, RFC 8664 5.1 and RFC 8697 5.1. */
export function faultOfOpen(remote: Open, local: Open): ErrorName | undefined {
  const { setupTypes = [SETUP_TYPE['rsvp-te']], maxSidDepth, operatorRanges = [] } = remote;
  if (!setupTypes.some((type) => SETUP_TYPES.includes(type))) return 'mismatched path setup type';
  if (setupTypes.includes(SETUP_TYPE['segment-routing'])) {
    if (maxSidDepth === undefined) return 'SR-PCE-CAPABILITY sub-TLV missing';
    if (maxSidDepth === 0) return 'SID depth of zero';
  }
  const ascending = operatorRanges.toSorted((a, b) => a.start - b.start);
  for (const type of local.associationTypes ?? []) {
    let firstFree = 1;
    for (const { start, count } of ascending.filter((range) => range.type === type)) {
      if (start < firstFree || count === 0 || start + count > ALL_GROUPS) return 'invalid Open';
      firstFree = start + count;
    }
  }
  return undefined;
}
