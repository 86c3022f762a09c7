import { formatIp } from '../../system/linux/addresses.js';
import type { ErrorName } from './codes.js';

export class MalformedMessage extends Error {
  /** `answer` is the error for it while the session is opening. */
  constructor(
    message: string,
    readonly answer: ErrorName = 'invalid Open',
  ) {
    super(message);
  }
}

export interface Tlv {
  readonly type: number;
  readonly value: Buffer;
}

/** Reads fields in order, and throws `MalformedMessage` at the end of the bytes. */
export class Reader {
  #at = 0;

  constructor(private readonly bytes: Buffer) {}

  get left(): number {
    return this.bytes.length - this.#at;
  }

  take(length: number): Buffer {
    if (length < 0 || length > this.left) throw new MalformedMessage('a length does not fit');
    return this.bytes.subarray(this.#at, (this.#at += length));
  }

  uint(length: 1 | 2 | 3 | 4): number {
    return this.take(length).readUIntBE(0, length);
  }

  skip(length: number): this {
    this.take(length);
    return this;
  }

  float(): number {
    const value = this.take(4).readFloatBE();
    if (!(value >= 0)) throw new MalformedMessage('a bandwidth or metric is not 0 or more');
    return value;
  }

  ip(ipv6: boolean): string {
    return formatIp(this.take(ipv6 ? 16 : 4));
  }

  /** All that is left (RFC 5440 7.1). The values are copies, so keeping one keeps no message. */
  tlvs(): Tlv[] {
    const tlvs = [];
    while (this.left > 0) {
      const [type, length] = [this.uint(2), this.uint(2)];
      tlvs.push({ type, value: Buffer.from(this.take(length)) });
      this.skip(Math.min(-length & 3, this.left));
    }
    return tlvs;
  }
}

/** Only the first TLV of a type counts. */
export const valueOf = (tlvs: readonly Tlv[], type: number): Buffer | undefined =>
  tlvs.find((tlv) => tlv.type === type)?.value;

export function wordOf(tlvs: readonly Tlv[], type: number): number | undefined {
  const value = valueOf(tlvs, type);
  return value && new Reader(value).uint(4);
}

export const u8 = (...values: number[]): Buffer => Buffer.from(values);
export const u16 = (...values: number[]): Buffer => u8(...values.flatMap((n) => [n >> 8, n]));
export const u32 = (value: number): Buffer => u16(value >>> 16, value & 0xffff);
export const padded = (bytes: Buffer): Buffer =>
  Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3)]);

export function float(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeFloatBE(value);
  return bytes;
}

export function tlv(type: number, ...parts: Buffer[]): Buffer {
  const value = Buffer.concat(parts);
  return Buffer.concat([u16(type, value.length), padded(value)]);
}

/** The first argument is the lowest bit. */
export const flags = (...bits: (boolean | undefined)[]): number =>
  bits.reduce((word, bit, index) => (bit ? word | (1 << index) : word), 0);

export const hasBit = (word: number, index: number): boolean => ((word >>> index) & 1) === 1;
