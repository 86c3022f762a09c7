import { attribute } from '../netlink/attributes.js';
import type { NetlinkMessage } from '../netlink/message.js';
import { tolerating } from '../system-error.js';
import { netfilter } from './netfilter.js';
import {
  ELEMENT,
  elementsIn,
  elementsRequest,
  expressionOf,
  keyOf,
  NFTA_DATA_VALUE,
  NFTA_LIST_ELEM,
  type SetName,
} from './set-messages.js';

const COUNTER = { BYTES: 1, PACKETS: 2 } as const;

export interface ElementCounter {
  /** As the kernel holds it: each part of a concatenation is padded to four bytes. */
  readonly key: Buffer;
  readonly packets: bigint;
  readonly bytes: bigint;
}

/** The counters of a set's elements, over netlink: listing a large set with nft takes seconds. */
export function readSetCounters(set: SetName): ElementCounter[] {
  return netfilter().dump(elementsRequest('read', set), decodeCounters).flat();
}

export function readElementCounter(set: SetName, key: Buffer): ElementCounter | undefined {
  const element = [attribute.nested(ELEMENT.KEY, [attribute.bytes(NFTA_DATA_VALUE, key)])];
  const request = elementsRequest('read', set, [attribute.nested(NFTA_LIST_ELEM, element)]);
  return tolerating(['ENOENT'], () => netfilter().get(request, decodeCounters))?.[0];
}

function decodeCounters(message: NetlinkMessage): ElementCounter[] {
  return elementsIn(message).flatMap((element) => {
    const counter = expressionOf(element, 'counter');
    if (!counter) return [];
    return {
      key: keyOf(element),
      packets: counter.be64(COUNTER.PACKETS) ?? 0n,
      bytes: counter.be64(COUNTER.BYTES) ?? 0n,
    };
  });
}
