// A persistent B+tree. An update copies one path from the root and shares all else, which is what
// lets `differences` skip everything that two versions have in common.

export type Key = string | number;

const MOST_CHILDREN = 32;

interface Leaf<V> {
  readonly height: 0;
  readonly size: number;
  readonly keys: readonly Key[];
  readonly values: readonly V[];
}

interface Inner<V> {
  readonly height: number;
  readonly size: number;
  /** The least key of each child. */
  readonly keys: readonly Key[];
  readonly values: readonly Node<V>[];
}

type Node<V> = Leaf<V> | Inner<V>;

/** Numbers sort before strings. */
export function compareKeys(a: Key, b: Key): number {
  if (a === b) return 0;
  if (typeof a !== typeof b) return typeof a === 'number' ? -1 : 1;
  return a < b ? -1 : 1;
}

/** `compareKeys(a, b) <= 0`, in one comparison that V8 can specialize for each type. */
function isAtMost(a: Key, b: Key): boolean {
  if (typeof b === 'number') return typeof a === 'number' && a <= b;
  return typeof a === 'number' || a <= b;
}

const isLeaf = <V>(node: Node<V>): node is Leaf<V> => node.height === 0;

/** An element that the tree's own invariants guarantee. */
const at = <T>(array: readonly T[], index: number): T => array[index] as T;

function leaf<V>(keys: readonly Key[], values: readonly V[]): Leaf<V> {
  return { height: 0, size: keys.length, keys, values };
}

function inner<V>(children: readonly Node<V>[]): Inner<V> {
  let size = 0;
  for (const child of children) size += child.size;
  const keys = children.map((child) => at(child.keys, 0));
  return { height: at(children, 0).height + 1, size, keys, values: children };
}

/** Unlike `inner`, it touches no other child, each of which would be a cache miss. */
function withChild<V>(node: Inner<V>, index: number, child: Node<V>): Inner<V> {
  const least = at(child.keys, 0);
  return {
    height: node.height,
    size: node.size + child.size - at(node.values, index).size,
    keys: node.keys[index] === least ? node.keys : node.keys.with(index, least),
    values: node.values.with(index, child),
  };
}

/** The index of the last key that is not above `key`, or -1. */
function floorIndex(keys: readonly Key[], key: Key): number {
  let low = 0;
  let high = keys.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isAtMost(at(keys, middle), key)) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

const childIndex = (keys: readonly Key[], key: Key) => Math.max(0, floorIndex(keys, key));

function part<V>(node: Node<V>, from: number, to?: number): Node<V> {
  return isLeaf(node)
    ? leaf(node.keys.slice(from, to), node.values.slice(from, to))
    : inner(node.values.slice(from, to));
}

function splitIfFull<V>(node: Node<V>): Node<V>[] {
  if (node.keys.length <= MOST_CHILDREN) return [node];
  const middle = node.keys.length >>> 1;
  return [part(node, 0, middle), part(node, middle)];
}

function joinSiblings<V>(left: Node<V>, right: Node<V>): Node<V> {
  return isLeaf(left)
    ? leaf([...left.keys, ...right.keys], [...left.values, ...(right as Leaf<V>).values])
    : inner([...left.values, ...(right as Inner<V>).values]);
}

function withKey<V>(node: Node<V>, key: Key, value: V): Node<V> {
  if (isLeaf(node)) {
    const index = floorIndex(node.keys, key);
    if (index < 0 || node.keys[index] !== key) {
      return leaf(
        node.keys.toSpliced(index + 1, 0, key),
        node.values.toSpliced(index + 1, 0, value),
      );
    }
    return node.values[index] === value ? node : leaf(node.keys, node.values.with(index, value));
  }
  const index = childIndex(node.keys, key);
  const child = at(node.values, index);
  const updated = withKey(child, key, value);
  if (updated === child) return node;
  if (updated.keys.length <= MOST_CHILDREN) return withChild(node, index, updated);
  return inner(node.values.toSpliced(index, 1, ...splitIfFull(updated)));
}

function withoutKey<V>(node: Node<V>, key: Key): Node<V> {
  const index = childIndex(node.keys, key);
  if (isLeaf(node)) {
    if (node.keys[index] !== key) return node;
    return leaf(node.keys.toSpliced(index, 1), node.values.toSpliced(index, 1));
  }
  const child = at(node.values, index);
  const updated = withoutKey(child, key);
  if (updated === child) return node;
  if (updated.keys.length >= MOST_CHILDREN / 4) return withChild(node, index, updated);
  const children = node.values.with(index, updated);
  const left = Math.max(0, index - 1);
  const joined = joinSiblings(at(children, left), at(children, left + 1));
  return inner(children.toSpliced(left, 2, ...splitIfFull(joined)));
}

/** Cuts `length` items into even groups, so that no node starts with a single child. */
function inGroups<T>(length: number, make: (from: number, to: number) => T): T[] {
  const count = Math.ceil(length / MOST_CHILDREN);
  const bound = (group: number) => Math.floor((group * length) / count);
  return Array.from({ length: count }, (_, group) => make(bound(group), bound(group + 1)));
}

/** A walk in key order that opens a node only when asked to. */
class Walk<V> {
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

  get key(): Key | undefined {
    return this.index < this.leaf.size ? this.leaf.keys[this.index] : undefined;
  }

  take(): V {
    return at(this.leaf.values, this.index++);
  }

  skip(): void {
    this.closed.pop();
  }

  open(): void {
    const node = this.closed.pop();
    if (!node) return;
    if (isLeaf(node)) [this.leaf, this.index] = [node, 0];
    else this.closed.push(...node.values.toReversed());
  }
}

export class SortedMap<V> {
  private static readonly EMPTY = new SortedMap<never>(leaf([], []));

  private constructor(private readonly root: Node<V>) {}

  static empty<V>(): SortedMap<V> {
    return SortedMap.EMPTY;
  }

  /** Builds in linear time from keys that are distinct and in `compareKeys` order. */
  static fromSorted<V>(keys: readonly Key[], values: readonly V[]): SortedMap<V> {
    if (keys.length === 0) return SortedMap.empty();
    let level: Node<V>[] = inGroups(keys.length, (from, to) =>
      leaf(keys.slice(from, to), values.slice(from, to)),
    );
    while (level.length > 1) {
      const children = level;
      level = inGroups(children.length, (from, to) => inner(children.slice(from, to)));
    }
    return new SortedMap(at(level, 0));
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
      const [beforeNode, afterNode] = [before.node, after.node];
      if (beforeNode && beforeNode === afterNode) {
        before.skip();
        after.skip();
      } else if (beforeNode || afterNode) {
        ((beforeNode?.height ?? -1) >= (afterNode?.height ?? -1) ? before : after).open();
      } else {
        const [a, b] = [before.key, after.key];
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
