import { attribute, Attributes } from '../netlink/attributes.js';
import type { NetlinkMessage } from '../netlink/message.js';
import { tolerating } from '../system-error.js';
import { netfilter, TABLE_FAMILY } from './netfilter.js';

const NFT_MSG_GETSETELEM = (10 << 8) | 13;
const NFGENMSG_SIZE = 4;

const LIST = { TABLE: 1, SET: 2, ELEMENTS: 3 } as const;
const ELEMENT = { KEY: 1, EXPR: 7, EXPRESSIONS: 11 } as const;
const EXPR = { NAME: 1, DATA: 2 } as const;
const COUNTER = { BYTES: 1, PACKETS: 2 } as const;
const NFTA_LIST_ELEM = 1;
const NFTA_DATA_VALUE = 1;

export interface SetName {
  readonly family: keyof typeof TABLE_FAMILY;
  readonly table: string;
  readonly set: string;
}

export interface ElementCounter {
  /** As the kernel holds it: each part of a concatenation is padded to four bytes. */
  readonly key: Buffer;
  readonly packets: bigint;
  readonly bytes: bigint;
}

/** The counters of a set's elements, over netlink: listing a large set with nft takes seconds. */
export function readSetCounters(set: SetName): ElementCounter[] {
  return netfilter().dump(requestFor(set), decodeCounters).flat();
}

export function readElementCounter(set: SetName, key: Buffer): ElementCounter | undefined {
  const element = [attribute.nested(ELEMENT.KEY, [attribute.bytes(NFTA_DATA_VALUE, key)])];
  const request = requestFor(set);
  request.attributes.push(
    attribute.nested(LIST.ELEMENTS, [attribute.nested(NFTA_LIST_ELEM, element)]),
  );
  return tolerating(['ENOENT'], () => netfilter().get(request, decodeCounters))?.[0];
}

function requestFor({ family, table, set }: SetName) {
  return {
    action: `read the nftables set ${set}`,
    type: NFT_MSG_GETSETELEM,
    header: Buffer.of(TABLE_FAMILY[family], 0, 0, 0),
    attributes: [attribute.string(LIST.TABLE, table), attribute.string(LIST.SET, set)],
  };
}

function decodeCounters({ body }: NetlinkMessage): ElementCounter[] {
  const elements = new Attributes(body.subarray(NFGENMSG_SIZE)).nested(LIST.ELEMENTS);
  return (elements?.all(NFTA_LIST_ELEM) ?? []).flatMap((element) => {
    const key = element.nested(ELEMENT.KEY)?.bytes(NFTA_DATA_VALUE);
    const expressions =
      element.nested(ELEMENT.EXPRESSIONS)?.all(NFTA_LIST_ELEM) ?? element.all(ELEMENT.EXPR);
    const counter = expressions.find((e) => e.string(EXPR.NAME) === 'counter')?.nested(EXPR.DATA);
    if (!key || !counter) return [];
    return {
      key: Buffer.from(key),
      packets: counter.be64(COUNTER.PACKETS) ?? 0n,
      bytes: counter.be64(COUNTER.BYTES) ?? 0n,
    };
  });
}
