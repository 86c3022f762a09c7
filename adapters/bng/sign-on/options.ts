// Lists of type, length and value. Every protocol here has them, each with its own widths.
import { insist } from './malformed.js';

export type Option = readonly [type: number, value: Buffer];

export interface OptionFormat {
  /** Of the type, and of the length. */
  readonly width: 1 | 2;
  /** Whether the length counts the type and itself. */
  readonly isInclusive: boolean;
}

/** DHCPv4's sub-options. */
export const SHORT: OptionFormat = { width: 1, isInclusive: false };
/** PPP's options and RADIUS's attributes. */
export const INCLUSIVE: OptionFormat = { width: 1, isInclusive: true };
/** DHCPv6's options and PPPoE's tags. */
export const WIDE: OptionFormat = { width: 2, isInclusive: false };

/** The values share the memory of `bytes`. */
export function decodeOptions({ width, isInclusive }: OptionFormat, bytes: Buffer): Option[] {
  const options: Option[] = [];
  for (let at = 0; at < bytes.length;) {
    const start = at + 2 * width;
    insist(start <= bytes.length, 'an option is cut short');
    const end = (isInclusive ? at : start) + bytes.readUIntBE(at + width, width);
    insist(end >= start && end <= bytes.length, 'an option has a wrong length');
    options.push([bytes.readUIntBE(at, width), bytes.subarray(start, end)]);
    at = end;
  }
  return options;
}

export function encodeOptions(format: OptionFormat, options: readonly Option[]): Buffer {
  const { width, isInclusive } = format;
  const header = 2 * width;
  const bytes = Buffer.allocUnsafe(
    options.reduce((sum, [, { length }]) => sum + header + length, 0),
  );
  let at = 0;
  for (const [type, value] of options) {
    bytes.writeUIntBE(type, at, width);
    bytes.writeUIntBE(value.length + (isInclusive ? header : 0), at + width, width);
    at += header + value.copy(bytes, at + header);
  }
  return bytes;
}

export const valueOf = (options: readonly Option[], wanted: number): Buffer | undefined =>
  options.find(([type]) => type === wanted)?.[1];

export const valuesOf = (options: readonly Option[], wanted: number): Buffer[] =>
  options.filter(([type]) => type === wanted).map(([, value]) => value);

/** As `valueOf`, for an option that has only one size. */
export function sized(options: readonly Option[], type: number, size: number): Buffer | undefined {
  const value = valueOf(options, type);
  insist(!value || value.length === size, `option ${type} has a wrong length`);
  return value;
}

/** Leaves out those without a value. */
export const present = (...options: (readonly [number, Buffer | undefined])[]): Option[] =>
  options.filter((option): option is Option => option[1] !== undefined);

export const EMPTY = Buffer.alloc(0);
export const u16 = (value: number): Buffer => Buffer.of(value >>> 8, value);
export const u32 = (value: number): Buffer =>
  Buffer.of(value >>> 24, value >>> 16, value >>> 8, value);

/** A subscriber's bytes as text that is safe to show: as they are if printable, or else in hexadecimal. */
export function textOf(bytes: Buffer): string {
  const text = bytes.toString();
  return /[\p{C}\ufffd]/u.test(text) || HEXADECIMAL.test(text)
    ? `0x${bytes.toString('hex')}`
    : text;
}

const HEXADECIMAL = /^0x([\da-f]{2})+$/;

/** Undoes `textOf`. */
export const bytesOf = (text: string): Buffer =>
  HEXADECIMAL.test(text) ? Buffer.from(text.slice(2), 'hex') : Buffer.from(text);
