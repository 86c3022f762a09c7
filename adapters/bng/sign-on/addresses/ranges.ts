// Addresses as numbers. IPv6 lies above all of IPv4, so one order serves both.
import { formatIp } from '../../../system/linux/addresses.js';
import { splitPrefix } from '../../../system/linux/prefixes.js';

const IPV6_BASE = 1n << 128n;

export interface Range {
  readonly first: bigint;
  readonly last: bigint;
}

/** Of a prefix, or of one address. */
export function rangeOf(prefix: string): Range {
  const [bytes, length] = splitPrefix(prefix);
  const number =
    bytes.length === 4
      ? BigInt(bytes.readUInt32BE())
      : IPV6_BASE | (bytes.readBigUInt64BE() << 64n) | bytes.readBigUInt64BE(8);
  const hostBits = (1n << BigInt(8 * bytes.length - length)) - 1n;
  return { first: number & ~hostBits, last: number | hostBits };
}

export function addressAt(number: bigint): string {
  const digits =
    number < IPV6_BASE ? number.toString(16).padStart(8, '0') : number.toString(16).slice(1);
  return formatIp(Buffer.from(digits, 'hex'));
}

export const overlap = (a: Range, b: Range): boolean => a.first <= b.last && b.first <= a.last;

export const contains = (outer: Range, inner: Range): boolean =>
  outer.first <= inner.first && inner.last <= outer.last;

/** Ranges that do not overlap, in order. */
export class Ranges<Entry extends Range> {
  readonly #entries: Entry[] = [];

  /** The first that overlaps it. */
  find(range: Range): Entry | undefined {
    const entry = this.#entries[this.#indexOf(range.first)];
    return entry && entry.first <= range.last ? entry : undefined;
  }

  /** False if it overlaps another. */
  add(entry: Entry): boolean {
    if (this.find(entry)) return false;
    this.#entries.splice(this.#indexOf(entry.first), 0, entry);
    return true;
  }

  delete(entry: Entry): void {
    const index = this.#indexOf(entry.first);
    if (this.#entries[index] === entry) this.#entries.splice(index, 1);
  }

  [Symbol.iterator](): Iterator<Entry> {
    return this.#entries.values();
  }

  /** Of the first entry that does not end before `number`. */
  #indexOf(number: bigint): number {
    let [low, high] = [0, this.#entries.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.#entries[middle] as Entry).last < number) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
