import {
  at,
  childIndex,
  compareKeys,
  floorIndex,
  inner,
  isLeaf,
  type Key,
  type Leaf,
  leaf,
  leavesOf,
  type Node,
  rootAbove,
  splitIfFull,
  withBatch,
  withKey,
  withoutKey,
} from './b-tree.js';

export { compareKeys, type Key };

/** Fewer keys than this are quicker set one by one. */
const LEAST_BATCH = 8;

/** A walk in key order that opens a node only when asked to. */
class Walk<V> {
  /** Of the entry that comes next, if the walk is inside a leaf. */
  key: Key | undefined;
  private readonly closed: Node<V>[];
  private leaf: Leaf<V> = leaf([], []);
  private index = 0;

  constructor(root: Node<V>) {
    this.closed = [root];
  }

  /** The node that comes next, unless the walk is inside a leaf. */
  get node(): Node<V> | undefined {
    return this.key === undefined ? this.closed.at(-1) : undefined;
  }

  take(): V {
    const value = at(this.leaf.values, this.index);
    this.moveTo(this.leaf, this.index + 1);
    return value;
  }

  skip(): void {
    this.closed.pop();
  }

  open(): void {
    const node = this.closed.pop();
    if (!node) return;
    if (isLeaf(node)) return this.moveTo(node, 0);
    for (let index = node.values.length - 1; index >= 0; index--) {
      this.closed.push(at(node.values, index));
    }
  }

  private moveTo(node: Leaf<V>, index: number): void {
    this.leaf = node;
    this.index = index;
    this.key = index < node.size ? node.keys[index] : undefined;
  }
}

/** Immutable. Versions share their nodes, so `differences` skips all that they have in common. */
export class SortedMap<V> {
  private static readonly EMPTY = new SortedMap<never>(leaf([], []));

  private constructor(private readonly root: Node<V>) {}

  static empty<V>(): SortedMap<V> {
    return SortedMap.EMPTY;
  }

  /** Builds in linear time from keys that are distinct and in `compareKeys` order. */
  static fromSorted<V>(keys: readonly Key[], values: readonly V[]): SortedMap<V> {
    return keys.length === 0 ? SortedMap.empty() : new SortedMap(rootAbove(leavesOf(keys, values)));
  }

  get size(): number {
    return this.root.size;
  }

  get(key: Key): V | undefined {
    let node = this.root;
    while (!isLeaf(node)) node = at(node.values, childIndex(node.keys, key));
    const index = childIndex(node.keys, key);
    return node.keys[index] === key ? node.values[index] : undefined;
  }

  set(key: Key, value: V): SortedMap<V> {
    const root = withKey(this.root, key, value);
    if (root === this.root) return this;
    const parts = splitIfFull(root);
    return new SortedMap(parts.length === 1 ? root : inner(parts));
  }

  /** Takes keys as `fromSorted` does, and copies no node twice. */
  setAll(keys: readonly Key[], values: readonly V[]): SortedMap<V> {
    if (keys.length < LEAST_BATCH) {
      return keys.reduce<SortedMap<V>>((map, key, index) => map.set(key, at(values, index)), this);
    }
    return new SortedMap(rootAbove(withBatch(this.root, { keys, values, taken: 0 })));
  }

  delete(key: Key): SortedMap<V> {
    const root = withoutKey(this.root, key);
    if (root === this.root) return this;
    return new SortedMap(!isLeaf(root) && root.keys.length === 1 ? at(root.values, 0) : root);
  }

  /** How many keys are below `key`, which need not be in the map. */
  countBelow(key: Key): number {
    let count = 0;
    let node = this.root;
    while (!isLeaf(node)) {
      const index = childIndex(node.keys, key);
      for (let before = 0; before < index; before++) count += at(node.values, before).size;
      node = at(node.values, index);
    }
    const index = floorIndex(node.keys, key);
    return count + (index >= 0 && node.keys[index] === key ? index : index + 1);
  }

  /** In key order, from the entry at index `start`. */
  *entries(start = 0): Generator<[Key, V], void> {
    for (let position = Math.max(0, start); position < this.size;) {
      const [{ keys, values }, first] = this.leafAt(position);
      for (let index = first; index < keys.length; index++, position++) {
        yield [at(keys, index), at(values, index)];
      }
    }
  }

  entryAt(index: number): [Key, V] | undefined {
    if (index < 0 || index >= this.size) return undefined;
    const [{ keys, values }, offset] = this.leafAt(index);
    return [at(keys, offset), at(values, offset)];
  }

  /** The keys whose values are not `===` in the two maps, in order, with both values. */
  *differences(newer: SortedMap<V>): Generator<[Key, V | undefined, V | undefined], void> {
    const before = new Walk(this.root);
    const after = new Walk(newer.root);
    for (;;) {
      const beforeNode = before.node;
      const afterNode = after.node;
      if (beforeNode && beforeNode === afterNode) {
        before.skip();
        after.skip();
      } else if (beforeNode || afterNode) {
        ((beforeNode?.height ?? -1) >= (afterNode?.height ?? -1) ? before : after).open();
      } else {
        const a = before.key;
        const b = after.key;
        const key = a === undefined || (b !== undefined && compareKeys(b, a) < 0) ? b : a;
        if (key === undefined) return;
        const was = a === key ? before.take() : undefined;
        const is = b === key ? after.take() : undefined;
        if (was !== is) yield [key, was, is];
      }
    }
  }

  private leafAt(position: number): [Leaf<V>, number] {
    let node = this.root;
    while (!isLeaf(node)) {
      let index = 0;
      while (position >= at(node.values, index).size) position -= at(node.values, index++).size;
      node = at(node.values, index);
    }
    return [node, position];
  }
}
