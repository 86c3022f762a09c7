import type { Key } from '../data/sorted-map.js';

/** Unknown to clients, so that none can choose values that collide. */
const SEED = Math.floor(Math.random() * 2 ** 32);

function mix(hash: number, unit: number): number {
  const product = Math.imul(hash ^ unit, 0x5bd1e995);
  return product ^ (product >>> 15);
}

function hashOf(key: Key): number {
  if (typeof key === 'number') return mix(mix(SEED, key), key / 2 ** 32);
  let hash = SEED;
  for (let index = 0; index < key.length; index++) hash = mix(hash, key.charCodeAt(index));
  return mix(hash, key.length);
}

/**
 * Numbers distinct keys from 0, by open addressing. It is sized ahead and compares hashes before
 * keys, which for a long list makes it several times quicker to fill than a `Map`.
 */
export class HashTable {
  private readonly keys: Key[];
  /** Pairs of a hash and its key's number plus one. At least half of them are free. */
  private slots: Int32Array;
  private size = 0;

  constructor(expected: number) {
    this.keys = new Array<Key>(expected);
    this.slots = new Int32Array(4 * 2 ** Math.ceil(Math.log2(expected + 1)));
  }

  /** -1 for a key that was never added. */
  numberOf(key: Key): number {
    return (this.slots[this.slotFor(hashOf(key), key) + 1] as number) - 1;
  }

  /** Returns the key's number, which is the next one if the key is new. */
  add(key: Key): number {
    if (this.size * 4 >= this.slots.length) this.grow();
    const hash = hashOf(key);
    const slot = this.slotFor(hash, key);
    if (this.slots[slot + 1] === 0) {
      this.keys[this.size++] = key;
      this.slots[slot] = hash;
      this.slots[slot + 1] = this.size;
    }
    return (this.slots[slot + 1] as number) - 1;
  }

  private slotFor(hash: number, key?: Key): number {
    const { slots, keys } = this;
    const mask = slots.length - 2;
    for (let slot = hash & mask; ; slot = (slot + 2) & mask) {
      const taken = slots[slot + 1] as number;
      if (taken === 0 || (slots[slot] === hash && keys[taken - 1] === key)) return slot;
    }
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(old.length * 2);
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      const slot = this.slotFor(old[from] as number);
      this.slots[slot] = old[from] as number;
      this.slots[slot + 1] = old[from + 1] as number;
    }
  }
}
