import { formatIp, formatMac, sizeOfIp, sizeOfMac, writeIp, writeMac } from '../addresses.js';

export const NLA_F_NESTED = 0x8000;
const NLA_TYPE_MASK = 0x3fff;
const HEADER_SIZE = 4;

export const align = (length: number) => (length + 3) & ~3;

/** A part of a message. It is written once, where it belongs, so nesting copies nothing. */
export interface Part {
  /** With its padding. */
  readonly size: number;
  /** The bytes are zeroed. */
  write(bytes: Buffer, at: number): void;
}

/** An attribute, or nothing: an optional value is passed on without a test. */
export type Attribute = Part | undefined;

type Put<T> = (value: T, bytes: Buffer, at: number) => void;

class Field<T> implements Part {
  readonly size: number;

  constructor(
    private readonly type: number,
    private readonly value: T,
    private readonly length: number,
    private readonly put: Put<T>,
  ) {
    this.size = HEADER_SIZE + align(length);
  }

  write(bytes: Buffer, at: number): void {
    this.put(this.value, bytes, writeHeader(this.type, this.length, bytes, at));
  }
}

/** Returns where the value, of this length, starts. */
export const writeHeader = (type: number, length: number, bytes: Buffer, at: number): number =>
  bytes.writeUInt16LE(type, bytes.writeUInt16LE(HEADER_SIZE + length, at));

export function sizeOfAll(parts: readonly Attribute[]): number {
  let size = 0;
  for (const part of parts) size += part?.size ?? 0;
  return size;
}

export function writeAll(parts: readonly Attribute[], bytes: Buffer, at: number): void {
  for (const part of parts) {
    part?.write(bytes, at);
    at += part?.size ?? 0;
  }
}

/** The parts, after `blank` zero bytes. */
export function encodeAll(parts: readonly Attribute[], blank = 0): Buffer {
  const bytes = Buffer.alloc(blank + sizeOfAll(parts));
  writeAll(parts, bytes, blank);
  return bytes;
}

const field =
  <T>(lengthOf: (value: T) => number, put: Put<T>) =>
  (type: number, value: T | undefined): Attribute =>
    value === undefined ? undefined : new Field(type, value, lengthOf(value), put);

const fixed = <T = number>(length: number, put: Put<T>) => field(() => length, put);

export const attribute = {
  bytes: field<Uint8Array>(
    (value) => value.length,
    (value, bytes, at) => bytes.set(value, at),
  ),
  u8: fixed(1, (value, bytes, at) => bytes.writeUInt8(value, at)),
  u16: fixed(2, (value, bytes, at) => bytes.writeUInt16LE(value, at)),
  u32: fixed(4, (value, bytes, at) => bytes.writeUInt32LE(value >>> 0, at)),
  u64: fixed<bigint>(8, (value, bytes, at) => bytes.writeBigUInt64LE(value, at)),
  be16: fixed(2, (value, bytes, at) => bytes.writeUInt16BE(value, at)),
  be32: fixed(4, (value, bytes, at) => bytes.writeUInt32BE(value >>> 0, at)),
  be64: fixed(8, (value, bytes, at) => bytes.writeBigUInt64BE(BigInt(value), at)),
  string: field<string>(
    (value) => Buffer.byteLength(value) + 1,
    (value, bytes, at) => bytes.write(value, at),
  ),
  ip: field(sizeOfIp, writeIp),
  mac: field(sizeOfMac, writeMac),
  nested: (type: number, children: readonly Attribute[]): Attribute =>
    new Field(type | NLA_F_NESTED, children, sizeOfAll(children), writeAll),
};

export const ipIn = (bytes: Buffer): string | undefined =>
  bytes.length === 4 || bytes.length === 16 ? formatIp(bytes) : undefined;

/** The attributes of a received message. A getter gives undefined for one that is absent or too short. */
export class Attributes {
  constructor(private readonly data: Buffer) {}

  bytes(type: number, shortest = 0): Buffer | undefined {
    const at = this.#find(type, 0);
    const value = at === undefined ? undefined : this.#valueAt(at);
    return value && value.length >= shortest ? value : undefined;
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
    return this.bytes(type, 1)?.readUInt8();
  }

  u16(type: number): number | undefined {
    return this.bytes(type, 2)?.readUInt16LE();
  }

  u32(type: number): number | undefined {
    return this.bytes(type, 4)?.readUInt32LE();
  }

  be32(type: number): number | undefined {
    return this.bytes(type, 4)?.readUInt32BE();
  }

  be64(type: number): bigint | undefined {
    return this.bytes(type, 8)?.readBigUInt64BE();
  }

  string(type: number): string | undefined {
    return this.bytes(type)?.toString().replace(/\0+$/, '');
  }

  ip(type: number): string | undefined {
    return this.#decode(type, ipIn);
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
