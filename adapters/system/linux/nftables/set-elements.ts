// Elements in bulk, over netlink: libnftables would spend most of the time on their text.
import {
  attribute,
  type Attributes,
  encodeAll,
  NLA_F_NESTED,
  type Part,
  writeHeader,
} from '../netlink/attributes.js';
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

/** So that one set's elements fit an attribute, and a transaction the default send buffer. */
const ELEMENTS_PER_MESSAGE = 512;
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
  for (let start = 0; start < changes.length; start += CHANGES_PER_TRANSACTION) {
    const [removals, additions] = [new Messages('delete'), new Messages('add')];
    for (const { remove, add } of changes.slice(start, start + CHANGES_PER_TRANSACTION)) {
      if (remove) removals.take({ set: remove.set, key: remove.key });
      if (add) additions.take(add);
    }
    const requests = [...removals.requests(), ...additions.requests()];
    netfilter().transact([boundary('begin'), ...requests, boundary('end')]);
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

const boundary = (which: keyof typeof NFNL_MSG_BATCH): NetlinkRequest => ({
  action: 'commit to nftables',
  type: NFNL_MSG_BATCH[which],
  header: netfilterHeader(undefined, NFNL_SUBSYS_NFTABLES),
});

/** Sorts the elements of one transaction into messages, each for one set. */
class Messages {
  readonly #lists: ElementList[] = [];
  readonly #open = new Map<SetName, ElementList>();

  constructor(private readonly verb: 'add' | 'delete') {}

  take(element: SetElement): void {
    let list = this.#open.get(element.set);
    if (!list || list.isFull) {
      this.#lists.push((list = new ElementList(element.set)));
      this.#open.set(element.set, list);
    }
    list.add(element);
  }

  requests(): NetlinkRequest[] {
    const flags = this.verb === 'add' ? NLM_F_CREATE : 0;
    return this.#lists.map((list) => ({ ...elementsRequest(this.verb, list.set, [list]), flags }));
  }
}

/** Laid out by hand: `attribute` would make five objects for each element. */
class ElementList implements Part {
  size = 0;
  readonly #elements: SetElement[] = [];

  constructor(readonly set: SetName) {}

  get isFull(): boolean {
    return this.#elements.length === ELEMENTS_PER_MESSAGE;
  }

  add(element: SetElement): void {
    this.#elements.push(element);
    this.size += 4 + lengthOf(element);
  }

  write(bytes: Buffer, at: number): void {
    for (const element of this.#elements) {
      const { key, mark, limit } = element;
      at = writeHeader(NFTA_LIST_ELEM | NLA_F_NESTED, lengthOf(element), bytes, at);
      at = append(key, bytes, writeDataHeaders(ELEMENT.KEY, key.length, bytes, at));
      if (mark !== undefined) {
        at = bytes.writeUInt32LE(mark, writeDataHeaders(ELEMENT.DATA, 4, bytes, at));
      }
      if (limit) at = append(encodeLimit(limit), bytes, at);
    }
  }
}

const lengthOf = ({ key, mark, limit }: SetElement) =>
  8 + key.length + (mark === undefined ? 0 : 12) + (limit ? encodeLimit(limit).length : 0);

function writeDataHeaders(type: number, length: number, bytes: Buffer, at: number): number {
  const inner = writeHeader(type | NLA_F_NESTED, 4 + length, bytes, at);
  return writeHeader(NFTA_DATA_VALUE, length, bytes, inner);
}

function append(part: Buffer, bytes: Buffer, at: number): number {
  bytes.set(part, at);
  return at + part.length;
}

const encodedLimits = new WeakMap<ByteLimit, Buffer>();

function encodeLimit(limit: ByteLimit): Buffer {
  let encoded = encodedLimits.get(limit);
  if (encoded) return encoded;
  const data = attribute.nested(EXPR.DATA, [
    attribute.be64(LIMIT.RATE, limit.rate),
    attribute.be64(LIMIT.UNIT, 1),
    attribute.be32(LIMIT.BURST, limit.burst),
    attribute.be32(LIMIT.TYPE, NFT_LIMIT_PKT_BYTES),
    attribute.be32(LIMIT.FLAGS, limit.over ? NFT_LIMIT_F_INV : 0),
  ]);
  encoded = encodeAll([
    attribute.nested(ELEMENT.EXPR, [attribute.string(EXPR.NAME, 'limit'), data]),
  ]);
  encodedLimits.set(limit, encoded);
  return encoded;
}

const decodeLimit = (limit?: Attributes): ByteLimit | undefined =>
  limit && {
    rate: Number(limit.be64(LIMIT.RATE)),
    burst: limit.be32(LIMIT.BURST) ?? 0,
    over: limit.be32(LIMIT.FLAGS) === NFT_LIMIT_F_INV,
  };
