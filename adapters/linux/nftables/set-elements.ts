// Elements in bulk, over netlink: libnftables would spend most of the time on their text.
import { groupBy } from '../group-by.js';
import { attribute, type Attributes } from '../netlink/attributes.js';
import { type NetlinkRequest, NLM_F_CREATE } from '../netlink/message.js';
import { netfilter, netfilterHeader, NFNL_SUBSYS_NFTABLES } from './netfilter.js';
import {
  ELEMENT,
  elementsIn,
  elementsRequest,
  EXPR,
  expressionOf,
  keyOf,
  NFTA_DATA_VALUE,
  NFTA_LIST_ELEM,
  type SetName,
} from './set-messages.js';

const LIMIT = { RATE: 1, UNIT: 2, BURST: 3, TYPE: 4, FLAGS: 5 } as const;
const NFT_LIMIT_PKT_BYTES = 1;
const NFT_LIMIT_F_INV = 1;
const NFNL_MSG_BATCH = { begin: 16, end: 17 } as const;
const NESTED = 0x8000;

/** So that one set's elements fit an attribute, and a transaction the default send buffer. */
const CHANGES_PER_MESSAGE = 512;
const CHANGES_PER_TRANSACTION = 1024;

/** A token bucket that holds `rate + burst` bytes. */
export interface ByteLimit {
  /** Bytes a second. */
  readonly rate: number;
  readonly burst: number;
  /** The element matches the packets beyond the limit, and not those within it. */
  readonly over: boolean;
}

export interface SetElement<Set extends SetName = SetName> {
  /** Elements of one set share this object. */
  readonly set: Set;
  /** Each part of a concatenation is padded to four bytes. */
  readonly key: Buffer;
  /** The value, in a map to marks. */
  readonly mark?: number;
  readonly limit?: ByteLimit;
}

/** Adding an element again would keep its old limit, so a change is both, and they are never parted. */
export interface ElementChange<Set extends SetName = SetName> {
  readonly remove?: SetElement<Set>;
  readonly add?: SetElement<Set>;
}

/** In order, in as many transactions as it takes. In each, the removals come first. */
export function changeElements(changes: readonly ElementChange[]): void {
  for (const some of chunks(changes, CHANGES_PER_TRANSACTION)) {
    netfilter().transact([
      boundary('begin'),
      ...requestsTo(
        'delete',
        some.map(({ remove }) => remove),
      ),
      ...requestsTo(
        'add',
        some.map(({ add }) => add),
      ),
      boundary('end'),
    ]);
  }
}

export function readElements<Set extends SetName>(set: Set): SetElement<Set>[] {
  const decode = (element: Attributes) => ({
    set,
    key: keyOf(element),
    mark: element.nested(ELEMENT.DATA)?.u32(NFTA_DATA_VALUE),
    limit: decodeLimit(expressionOf(element, 'limit')),
  });
  return netfilter()
    .dump(elementsRequest('read', set), (message) => elementsIn(message).map(decode))
    .flat();
}

function* chunks<T>(items: readonly T[], size: number): Generator<T[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
}

const boundary = (which: keyof typeof NFNL_MSG_BATCH): NetlinkRequest => ({
  action: 'commit to nftables',
  type: NFNL_MSG_BATCH[which],
  header: netfilterHeader(undefined, NFNL_SUBSYS_NFTABLES),
});

function* requestsTo(verb: 'add' | 'delete', elements: readonly (SetElement | undefined)[]) {
  const present = elements.filter((element) => element !== undefined);
  for (const [set, all] of groupBy(present, (element) => element.set)) {
    for (const some of chunks(all, CHANGES_PER_MESSAGE)) {
      let length = 0;
      for (const element of some)
        length = encodeElement(verb === 'add' ? element : { set, key: element.key }, length);
      const request = elementsRequest(verb, set, [scratch.subarray(0, length)]);
      yield { ...request, flags: verb === 'add' ? NLM_F_CREATE : 0 };
    }
  }
}

/** Elements are laid out here: `attribute.nested` would copy each key at three levels. */
const scratch = Buffer.allocUnsafeSlow(1 << 16);

const putHeader = (at: number, end: number, type: number) =>
  scratch.writeUInt16LE(type, scratch.writeUInt16LE(end - at, at));

/** Returns where it ends. */
function encodeElement({ key, mark, limit }: SetElement, at: number): number {
  const expression = limit && encodeLimit(limit);
  const keyEnd = at + 12 + key.length;
  const markEnd = keyEnd + (mark === undefined ? 0 : 12);
  const end = markEnd + (expression?.length ?? 0);
  putHeader(at, end, NFTA_LIST_ELEM | NESTED);
  putHeader(at + 4, keyEnd, ELEMENT.KEY | NESTED);
  scratch.set(key, putHeader(at + 8, keyEnd, NFTA_DATA_VALUE));
  if (mark !== undefined) {
    putHeader(keyEnd, markEnd, ELEMENT.DATA | NESTED);
    scratch.writeUInt32LE(mark, putHeader(keyEnd + 4, markEnd, NFTA_DATA_VALUE));
  }
  if (expression) scratch.set(expression, markEnd);
  return end;
}

const encodedLimits = new WeakMap<ByteLimit, Buffer | undefined>();

function encodeLimit(limit: ByteLimit): Buffer | undefined {
  if (!encodedLimits.has(limit)) {
    const data = attribute.nested(EXPR.DATA, [
      attribute.be64(LIMIT.RATE, limit.rate),
      attribute.be64(LIMIT.UNIT, 1),
      attribute.be32(LIMIT.BURST, limit.burst),
      attribute.be32(LIMIT.TYPE, NFT_LIMIT_PKT_BYTES),
      attribute.be32(LIMIT.FLAGS, limit.over ? NFT_LIMIT_F_INV : 0),
    ]);
    encodedLimits.set(
      limit,
      attribute.nested(ELEMENT.EXPR, [attribute.string(EXPR.NAME, 'limit'), data]),
    );
  }
  return encodedLimits.get(limit);
}

const decodeLimit = (limit?: Attributes): ByteLimit | undefined =>
  limit && {
    rate: Number(limit.be64(LIMIT.RATE)),
    burst: limit.be32(LIMIT.BURST) ?? 0,
    over: limit.be32(LIMIT.FLAGS) === NFT_LIMIT_F_INV,
  };
