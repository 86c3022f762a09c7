import { splitPrefix } from '../../system/linux/prefixes.js';

/** An address or a prefix. */
export interface Address {
  readonly prefix: string;
  readonly vrf: string;
}

/** Of a binary trie: the way to it spells a prefix. */
class TrieNode<Owner> {
  readonly owners: Owner[] = [];
  readonly children: (TrieNode<Owner> | undefined)[] = [undefined, undefined];
}

const bitAt = (bytes: Buffer, index: number) => ((bytes[index >> 3] ?? 0) >> (7 - (index & 7))) & 1;

/** Who has which address segments. */
export class SegmentIndex<Owner> {
  /** By VRF. The first step below each parts the families. */
  readonly #roots = new Map<string, TrieNode<Owner>>();

  add({ prefix, vrf }: Address, owner: Owner): void {
    const [bytes, length] = splitPrefix(prefix);
    const root = this.#roots.get(vrf) ?? new TrieNode();
    this.#roots.set(vrf, root);
    let node = (root.children[Number(bytes.length > 4)] ??= new TrieNode());
    for (let bit = 0; bit < length; bit++) {
      node = node.children[bitAt(bytes, bit)] ??= new TrieNode();
    }
    node.owners.push(owner);
  }

  /** Those of the longest segment that holds all of the address. */
  ownersOf({ prefix, vrf }: Address): readonly Owner[] {
    const [bytes, length] = splitPrefix(prefix);
    let owners: readonly Owner[] = [];
    let node = this.#roots.get(vrf)?.children[Number(bytes.length > 4)];
    for (let bit = 0; node && bit <= length; node = node.children[bitAt(bytes, bit++)]) {
      if (node.owners.length > 0) owners = node.owners;
    }
    return owners;
  }
}
