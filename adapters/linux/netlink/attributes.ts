import { formatIp, formatMac, parseIp, parseMac } from '../addresses.js';

const NLA_F_NESTED = 0x8000;
const NLA_TYPE_MASK = 0x3fff;
const HEADER_SIZE = 4;

export const align = (length: number) => (length + 3) & ~3;

/** An encoded attribute, or nothing: an optional value is passed on without a test. */
export type Attribute = Buffer | undefined;

export const joinAttributes = (parts: readonly Attribute[]): Buffer =>
  Buffer.concat(parts.filter((part) => part !== undefined));

function encode(type: number, value: Uint8Array): Buffer {
  const bytes = Buffer.allocUnsafe(HEADER_SIZE + align(value.length)).fill(0);
  bytes.writeUInt16LE(HEADER_SIZE + value.length);
  bytes.writeUInt16LE(type, 2);
  bytes.set(value, HEADER_SIZE);
  return bytes;
}

const encoder =
  <T>(toBytes: (value: T) => Uint8Array) =>
  (type: number, value: T | undefined): Attribute =>
    value === undefined ? undefined : encode(type, toBytes(value));

const littleEndian = (value: number) => Buffer.of(value, value >> 8, value >> 16, value >> 24);

export const attribute = {
  bytes: encoder((value: Uint8Array) => value),
  u8: encoder((value: number) => Buffer.of(value)),
  u16: encoder((value: number) => Buffer.of(value, value >> 8)),
  u32: encoder(littleEndian),
  u64: encoder((value: bigint) => new Uint8Array(BigUint64Array.of(value).buffer)),
  be16: encoder((value: number) => Buffer.of(value >> 8, value)),
  be32: encoder((value: number) => littleEndian(value).reverse()),
  be64: encoder((value: number) =>
    new Uint8Array(BigUint64Array.of(BigInt(value)).buffer).reverse(),
  ),
  string: encoder((value: string) => Buffer.from(`${value}\0`)),
  ip: encoder(parseIp),
  mac: encoder(parseMac),
  nested: (type: number, children: readonly Attribute[]): Attribute =>
    encode(type | NLA_F_NESTED, joinAttributes(children)),
};

/** The attributes of a received message. A getter gives undefined for one that is absent. */
export class Attributes {
  constructor(private readonly data: Buffer) {}

  bytes(type: number): Buffer | undefined {
    const at = this.#find(type, 0);
    return at === undefined ? undefined : this.#valueAt(at);
  }

  /** Every attribute of one type, for a list. */
  all(type: number): Attributes[] {
    const items: Attributes[] = [];
    for (let at = this.#find(type, 0); at !== undefined; at = this.#find(type, this.#next(at))) {
      items.push(new Attributes(this.#valueAt(at)));
    }
    return items;
  }

  nested(type: number): Attributes | undefined {
    return this.#decode(type, (bytes) => new Attributes(bytes));
  }

  u8(type: number): number | undefined {
    return this.bytes(type)?.readUInt8();
  }

  u16(type: number): number | undefined {
    return this.bytes(type)?.readUInt16LE();
  }

  u32(type: number): number | undefined {
    return this.bytes(type)?.readUInt32LE();
  }

  be32(type: number): number | undefined {
    return this.bytes(type)?.readUInt32BE();
  }

  be64(type: number): bigint | undefined {
    return this.bytes(type)?.readBigUInt64BE();
  }

  string(type: number): string | undefined {
    return this.bytes(type)?.toString().replace(/\0+$/, '');
  }

  ip(type: number): string | undefined {
    return this.#decode(type, formatIp);
  }

  mac(type: number): string | undefined {
    return this.#decode(type, formatMac);
  }

  #decode<T>(type: number, decode: (bytes: Buffer) => T): T | undefined {
    const bytes = this.bytes(type);
    return bytes && decode(bytes);
  }

  #find(type: number, from: number): number | undefined {
    for (let at = from; at + HEADER_SIZE <= this.data.length; at = this.#next(at)) {
      if ((this.data.readUInt16LE(at + 2) & NLA_TYPE_MASK) === type) return at;
    }
    return undefined;
  }

  #next(at: number): number {
    return at + Math.max(HEADER_SIZE, align(this.data.readUInt16LE(at)));
  }

  #valueAt(at: number): Buffer {
    return this.data.subarray(at + HEADER_SIZE, at + this.data.readUInt16LE(at));
  }
}
