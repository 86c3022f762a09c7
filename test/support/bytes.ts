import fc from 'fast-check';

/** White space is ignored. */
export const hex = (...parts: string[]) => Buffer.from(parts.join('').replace(/\s/g, ''), 'hex');

export const noise = fc
  .uint8Array({ maxLength: 120, size: 'max' })
  .map((bytes) => Buffer.from(bytes));

/** With a few octets changed, and perhaps cut short. */
export const damaged = (whole: Buffer) =>
  fc
    .tuple(
      fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { maxLength: 4 }),
      fc.oneof(fc.constant(whole.length), fc.nat(whole.length)),
    )
    .map(([edits, length]) => {
      const bytes = Buffer.from(whole);
      for (const [at, octet] of edits) bytes[at] = octet;
      return bytes.subarray(0, length);
    });
