import { splitPrefix } from '../linux/prefixes.js';

/** An address or a prefix. */
export interface Address {
  readonly prefix: string;
  readonly vrf: string;
}

function keyOf(vrf: string, bytes: Buffer, length: number): string {
  const whole = length >> 3;
  const rest = (bytes[whole] ?? 0) >> (8 - (length & 7));
  return `${bytes.length} ${length} ${bytes.toString('hex', 0, whole)} ${rest} ${vrf}`;
}

/** Who has which address segments. A look-up costs as much as there are prefix lengths in use. */
export class SegmentIndex<Owner> {
  readonly #owners = new Map<string, Owner[]>();
  #lengths: number[] = [];

  add({ prefix, vrf }: Address, owner: Owner): void {
    const [bytes, length] = splitPrefix(prefix);
    const key = keyOf(vrf, bytes, length);
    this.#owners.set(key, [...(this.#owners.get(key) ?? []), owner]);
    if (!this.#lengths.includes(length))
      this.#lengths = [...this.#lengths, length].sort((a, b) => b - a);
  }

  /** Those of the longest segment that holds all of the address. */
  ownersOf({ prefix, vrf }: Address): readonly Owner[] {
    const [bytes, most] = splitPrefix(prefix);
    for (const length of this.#lengths) {
      const owners = length <= most && this.#owners.get(keyOf(vrf, bytes, length));
      if (owners) return owners;
    }
    return [];
  }
}
