/** A frame or a packet breaks its format. Whoever received it counts it and drops it. */
export class Malformed extends Error {}

export function insist(condition: unknown, what: string): asserts condition {
  if (!condition) throw new Malformed(what);
}
