// The payload of section 2.2, whose layout the draft leaves open. It follows the octets that the
// BFD Length counts, and service 0 is the most significant bit of its first octet.

/** For 1024 services. With the longest Authentication Section it still fits a receive buffer. */
const LONGEST_BITMAP = 128;

const maskOf = (id: number) => 0x80 >> (id % 8);

/** As short as it can be. */
export function encodeBitmap(ids: readonly number[]): Buffer {
  const bitmap = Buffer.alloc((Math.max(0, ...ids) >> 3) + 1);
  for (const id of ids) bitmap[id >> 3] = bitmap.readUInt8(id >> 3) | maskOf(id);
  return bitmap;
}

/** The non-revertive services that a node says it holds: all, or those of a bitmap. */
export type Claim = 'none' | 'all' | Buffer;

/** Says outright that the sender holds nothing, which the lack of the diagnostic does not. */
export const NOTHING_HELD = encodeBitmap([]);

export const covers = (claim: Claim, id: number): boolean =>
  typeof claim === 'string' ? claim === 'all' : ((claim[id >> 3] ?? 0) & maskOf(id)) !== 0;

export const isSameClaim = (a: Claim, b: Claim): boolean =>
  typeof a === 'string' || typeof b === 'string' ? a === b : a.equals(b);

/** Of a packet that has the diagnostic. A bitmap is a view of `datagram`. Undefined if too long. */
export function decodeClaim(datagram: Buffer, bfdLength: number): Claim | undefined {
  const size = datagram.length - bfdLength;
  if (size > LONGEST_BITMAP) return undefined;
  return size > 0 ? datagram.subarray(bfdLength) : 'all';
}
